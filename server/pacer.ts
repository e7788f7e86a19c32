import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 15;

/** Keeps a long loop from holding the event loop: `if (pacer.isDue()) await pacer.pause()`. */
export class Pacer {
  private sliceStart = performance.now();

  constructor(private readonly signal?: AbortSignal) {}

  isDue(): boolean {
    return performance.now() - this.sliceStart > SLICE_MS;
  }

  async pause(): Promise<void> {
    await setImmediate();
    this.signal?.throwIfAborted();
    this.sliceStart = performance.now();
  }
}
