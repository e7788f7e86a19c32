import { setMaxListeners } from 'node:events';
import { HOUR, SECOND } from '../../common/duration';
import { messageOf } from '../../common/errors';
import { keyOf } from '../../server/jobs/runtime';
import type { JobRef, Logger, Scheduler } from '../../server/ports';
import type { Product } from '../../server/product';
import type { Settings } from '../../server/settings';

const CONCURRENT_JOBS = 8;
const TURN_MS = 10 * SECOND;
/** Timers overflow after 24 days, and drift while a laptop sleeps. */
const LONGEST_TIMER_MS = HOUR;

type Runner = Pick<Product, 'runJob' | 'runningJobs'>;

/** Gives jobs their turns in this process. A sweep finds those that other processes left. */
export class TimerScheduler implements Scheduler {
  private readonly timers = new Map<string, { timer: NodeJS.Timeout; runAt: number }>();
  private readonly queue = new Map<string, JobRef>();
  private readonly running = new Map<string, Promise<void>>();
  private readonly shutdown = new AbortController();
  private runner?: Runner;
  private sweeper?: NodeJS.Timeout;
  private lastWarning?: string;

  constructor(
    private readonly logger: Logger,
    private readonly settings: Settings,
  ) {
    setMaxListeners(0, this.shutdown.signal);
  }

  start(runner: Runner): void {
    this.runner = runner;
    void this.sweep(runner);
  }

  async stop(): Promise<void> {
    this.shutdown.abort();
    clearTimeout(this.sweeper);
    this.timers.forEach(({ timer }) => clearTimeout(timer));
    await Promise.all(this.running.values());
  }

  async wake(job: JobRef): Promise<void> {
    const key = keyOf(job);
    clearTimeout(this.timers.get(key)?.timer);
    this.timers.delete(key);
    this.queue.set(key, job);
    this.startQueued();
  }

  private startQueued(): void {
    const { runner } = this;
    if (!runner || this.shutdown.signal.aborted) return;
    for (const [key, job] of this.queue) {
      if (this.running.size >= CONCURRENT_JOBS) return;
      if (this.running.has(key)) continue;
      this.queue.delete(key);
      this.running.set(key, this.run(runner, job));
    }
  }

  private async run(runner: Runner, job: JobRef): Promise<void> {
    const turn = { until: Date.now() + TURN_MS, signal: this.shutdown.signal };
    const runAt = await runner.runJob(job, turn).catch((error: unknown) => {
      this.warn(error);
      return Date.now() + this.settings.retryDelayMs;
    });
    this.running.delete(keyOf(job));
    if (runAt !== undefined) this.wakeAt(job, runAt);
    this.startQueued();
  }

  private wakeAt(job: JobRef, runAt: number): void {
    const key = keyOf(job);
    const planned = this.timers.get(key);
    const isPending = this.queue.has(key) || this.running.has(key);
    if (this.shutdown.signal.aborted || isPending || (planned && planned.runAt <= runAt)) return;
    clearTimeout(planned?.timer);
    const delay = Math.min(Math.max(runAt - Date.now(), 0), LONGEST_TIMER_MS);
    this.timers.set(key, { runAt, timer: setTimeout(() => void this.wake(job), delay) });
  }

  private async sweep(runner: Runner): Promise<void> {
    try {
      for (const { runAt, ...job } of await runner.runningJobs()) this.wakeAt(job, runAt);
      this.lastWarning = undefined;
    } catch (error) {
      this.warn(error);
    }
    if (this.shutdown.signal.aborted) return;
    this.sweeper = setTimeout(() => void this.sweep(runner), this.settings.leaseMs);
  }

  /** Says it once: with the cluster down, every job would repeat it every second. */
  private warn(error: unknown): void {
    const warning = `Jobs are waiting: ${messageOf(error)}`;
    if (warning !== this.lastWarning && !this.shutdown.signal.aborted) this.logger.warn(warning);
    this.lastWarning = warning;
  }
}
