import { HOUR, SECOND } from '../../common/duration';
import type { JobRef } from '../ports';
import { keyOf } from './runtime';
import type { Turn } from './worker';

export const TURN_MS = 10 * SECOND;
/** Timers overflow after 24 days, and drift while a laptop sleeps. */
const LONGEST_TIMER_MS = HOUR;

/** Gives jobs their turns in this process, a few at a time and in the order in which they fall due. */
export class JobTimers {
  private readonly timers = new Map<string, { timer: NodeJS.Timeout; runAt: number }>();
  private readonly queue = new Map<string, JobRef>();
  private readonly running = new Map<string, Promise<void>>();

  constructor(
    /** Says when to come back, if at all, and never throws. */
    private readonly runJob: (job: JobRef, turn: Turn) => Promise<number | undefined>,
    private readonly concurrency: number,
    private readonly shutdown: AbortSignal,
  ) {
    shutdown.addEventListener('abort', () =>
      this.timers.forEach(({ timer }) => clearTimeout(timer)),
    );
  }

  /** Resolves once the turns in hand have ended. */
  async settle(): Promise<void> {
    await Promise.all(this.running.values());
  }

  wake(job: JobRef): void {
    const key = keyOf(job);
    clearTimeout(this.timers.get(key)?.timer);
    this.timers.delete(key);
    this.queue.set(key, job);
    this.startQueued();
  }

  wakeAt(job: JobRef, runAt: number): void {
    const key = keyOf(job);
    const planned = this.timers.get(key);
    const isPending = this.queue.has(key) || this.running.has(key);
    if (this.shutdown.aborted || isPending || (planned && planned.runAt <= runAt)) return;
    clearTimeout(planned?.timer);
    const delay = Math.min(Math.max(runAt - Date.now(), 0), LONGEST_TIMER_MS);
    this.timers.set(key, { runAt, timer: setTimeout(() => this.wake(job), delay) });
  }

  private startQueued(): void {
    if (this.shutdown.aborted) return;
    for (const [key, job] of this.queue) {
      if (this.running.size >= this.concurrency) return;
      if (this.running.has(key)) continue;
      this.queue.delete(key);
      this.running.set(key, this.run(job));
    }
  }

  private async run(job: JobRef): Promise<void> {
    const runAt = await this.runJob(job, { until: Date.now() + TURN_MS, signal: this.shutdown });
    this.running.delete(keyOf(job));
    if (runAt !== undefined) this.wakeAt(job, runAt);
    this.startQueued();
  }
}
