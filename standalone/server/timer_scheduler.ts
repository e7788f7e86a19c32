import { setMaxListeners } from 'node:events';
import { messageOf } from '../../common/errors';
import { JobTimers } from '../../server/jobs/job_timers';
import type { Turn } from '../../server/jobs/worker';
import type { JobRef, Logger, Scheduler } from '../../server/ports';
import type { Product } from '../../server/product';
import type { Settings } from '../../server/settings';

const CONCURRENT_JOBS = 8;

type Runner = Pick<Product, 'runJob' | 'runningJobs'>;

/** Gives jobs their turns in this process. A sweep finds those that other processes left. */
export class TimerScheduler implements Scheduler {
  private readonly shutdown = new AbortController();
  private timers?: JobTimers;
  private sweeper?: NodeJS.Timeout;
  private lastWarning?: string;

  constructor(
    private readonly logger: Logger,
    private readonly settings: Settings,
  ) {
    setMaxListeners(0, this.shutdown.signal);
  }

  start(runner: Runner): void {
    const runJob = (job: JobRef, turn: Turn) =>
      runner.runJob(job, turn).catch((error: unknown) => {
        this.warn(error);
        return Date.now() + this.settings.retryDelayMs;
      });
    this.timers = new JobTimers(runJob, CONCURRENT_JOBS, this.shutdown.signal);
    void this.sweep(runner);
  }

  async stop(): Promise<void> {
    this.shutdown.abort();
    clearTimeout(this.sweeper);
    await this.timers?.settle();
  }

  async wake(job: JobRef): Promise<void> {
    this.timers?.wake(job);
  }

  private async sweep(runner: Runner): Promise<void> {
    try {
      for (const { runAt, ...job } of await runner.runningJobs()) this.timers?.wakeAt(job, runAt);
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
