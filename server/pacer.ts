import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 15;

/** Lets timers and requests run. After I/O, the first immediate comes before any of them. */
export async function letOthersRun(): Promise<void> {
  await setImmediate();
  await setImmediate();
}

/** Keeps a long loop from holding the event loop: `if (pacer.isDue()) await pacer.pause()`. */
export class Pacer {
  private sliceStart = performance.now();

  constructor(private readonly signal?: AbortSignal) {}

  isDue(): boolean {
    return performance.now() - this.sliceStart > SLICE_MS;
  }

  async pause(): Promise<void> {
    await letOthersRun();
    this.signal?.throwIfAborted();
    this.sliceStart = performance.now();
  }
}
