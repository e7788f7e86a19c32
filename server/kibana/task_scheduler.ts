import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type {
  TaskManagerSetupContract,
  TaskManagerStartContract,
} from '@kbn/task-manager-plugin/server';
import partition from 'lodash/partition';
import range from 'lodash/range';
import { SECOND } from '../../common/duration';
import { messageOf } from '../../common/errors';
import { JobTimers, TURN_MS } from '../jobs/job_timers';
import { keyOf } from '../jobs/runtime';
import type { Turn } from '../jobs/worker';
import type { JobRef, Logger, Scheduler } from '../ports';
import type { Product } from '../product';
import { statusOf } from './kibana_errors';

export const MAX_WORKERS = 16;

const TASK_TYPE = 'tidemark:worker';
/** The longest that a worker rests, and so the longest that any job can go unnoticed. */
const REST_MS = 30 * SECOND;
/** A worker starts no new turn after this long, and hands its place back to Task Manager. */
const SHIFT_MS = 30 * SECOND;
/** Short, since the tasks of a node that has died stay claimed for this long. */
const TASK_TIMEOUT_MS = 60 * SECOND;
/** A step that is still waiting for the cluster then finishes outside the task, under its lease. */
const HAND_BACK_MS = 50 * SECOND;
const RETRY_MS = SECOND;
/** A message cannot wait for a task to finish its round. */
const URGENT_KINDS = ['alert', 'courier'];

type Runner = Pick<Product, 'runJob' | 'runningJobs' | 'holds'>;

const taskId = (worker: number) => `${TASK_TYPE}:${worker}`;

/**
 * Runs jobs in a fixed number of Task Manager tasks, each of which takes whatever is due. However
 * many jobs there are, they leave the other workers to alerting. The store alone says what is due,
 * so waking a task only saves time, and no job depends on it.
 *
 * Task Manager cannot aim a task at a node. So once a task has left a job's model here, this node's
 * own timers give the job its turns, and the tasks take it up again only if those are missed.
 */
export class TaskScheduler implements Scheduler {
  private readonly shutdown = new AbortController();
  private readonly shifts = new Set<Promise<number>>();
  private services?: { tasks: TaskManagerStartContract; runner: Runner };
  private readonly residents: JobTimers;
  private readonly urgent: JobTimers;
  /** A node that only serves pages may hold a model for a request, but runs no job. */
  private runsTasks = false;
  private isWaking = false;
  private wakeUntil = 0;
  private lastWarning?: string;

  constructor(
    private readonly logger: Logger,
    private readonly workers: number,
  ) {
    setMaxListeners(0, this.shutdown.signal);
    this.residents = new JobTimers(this.runHere, workers, this.shutdown.signal);
    this.urgent = new JobTimers(this.runHere, workers, this.shutdown.signal);
  }

  register(tasks: TaskManagerSetupContract): void {
    tasks.registerTaskDefinitions({
      [TASK_TYPE]: {
        title: 'Tidemark jobs',
        timeout: `${TASK_TIMEOUT_MS / SECOND}s`,
        createTaskRunner: () => ({
          run: async () => ({ state: {}, runAt: new Date(await this.runTask()) }),
        }),
      },
    });
  }

  start(tasks: TaskManagerStartContract, runner: Runner): void {
    this.services = { tasks, runner };
    for (const surplus of range(Math.ceil(this.workers), MAX_WORKERS, 1)) {
      tasks.removeIfExists(taskId(surplus)).catch((error: unknown) => this.warn(error));
    }
    void this.wake();
  }

  async stop(): Promise<void> {
    this.shutdown.abort();
    await Promise.all([...this.shifts, this.residents.settle(), this.urgent.settle()]);
  }

  /** Returns at once, so that starting many jobs costs one round of the tasks and not many. */
  async wake(job?: JobRef): Promise<void> {
    if (job && this.runsTasks) {
      if (URGENT_KINDS.includes(job.kind)) this.urgent.wake(job);
      else if (this.services?.runner.holds(job)) this.residents.wake(job);
    }
    this.wakeUntil = Date.now() + REST_MS;
    if (!this.isWaking) void this.keepWaking();
  }

  /** A running task may have had its last look at the store, so try until one is yet to start. */
  private async keepWaking(): Promise<void> {
    this.isWaking = true;
    while (Date.now() < this.wakeUntil && !this.shutdown.signal.aborted) {
      const until = this.wakeUntil;
      this.wakeUntil = 0;
      const woken = await Promise.all(range(this.workers).map((worker) => this.wakeTask(worker)));
      if (woken.includes(true)) continue;
      this.wakeUntil ||= until;
      await sleep(RETRY_MS, undefined, { ref: false });
    }
    this.isWaking = false;
  }

  /** True if the task is sure to look at the store again soon. */
  private async wakeTask(worker: number): Promise<boolean> {
    if (!this.services) return false;
    const { tasks } = this.services;
    const id = taskId(worker);
    try {
      const { status, runAt } = await tasks.get(id);
      // Writing to a task that is due would only spoil a node's attempt to claim it.
      if (status === 'idle' && runAt.getTime() > Date.now()) await tasks.runSoon(id);
      return status !== 'running';
    } catch (error) {
      if (statusOf(error) !== 404) return false;
      return this.createTask(tasks, id);
    }
  }

  private async createTask(tasks: TaskManagerStartContract, id: string): Promise<boolean> {
    const schedule = { interval: `${REST_MS / SECOND}s` };
    try {
      await tasks.ensureScheduled({ id, taskType: TASK_TYPE, params: {}, state: {}, schedule });
      return true;
    } catch (error) {
      this.warn(error);
      return false;
    }
  }

  /** Returns when the task should run again. */
  private async runTask(): Promise<number> {
    this.runsTasks = true;
    const shift = this.workShift().catch(this.retryLater);
    this.shifts.add(shift);
    void shift.then(() => this.shifts.delete(shift));
    let timer: NodeJS.Timeout | undefined;
    const handBack = new Promise<number>((resolve) => {
      timer = setTimeout(() => resolve(Date.now()), HAND_BACK_MS);
    });
    return Promise.race([shift, handBack]).finally(() => clearTimeout(timer));
  }

  private async workShift(): Promise<number> {
    const { signal } = this.shutdown;
    const endsAt = Date.now() + SHIFT_MS;
    const isOver = () => signal.aborted || Date.now() >= endsAt;
    // A job may ask to be left alone for longer than its record says.
    const notBefore = new Map<string, number>();
    while (this.services && !isOver()) {
      const { runner } = this.services;
      const [held, others] = partition(await runner.runningJobs(), (job) => runner.holds(job));
      for (const { runAt, ...job } of held) this.residents.wakeAt(job, runAt);
      const jobs = others
        .map((job) => ({ ...job, runAt: Math.max(job.runAt, notBefore.get(keyOf(job)) ?? 0) }))
        .sort((a, b) => a.runAt - b.runAt);
      this.lastWarning = undefined;
      const due = jobs.filter(({ runAt }) => runAt <= Date.now());
      if (due.length === 0) return Math.min(jobs[0]?.runAt ?? Infinity, Date.now() + REST_MS);
      for (const job of due) {
        if (isOver()) break;
        const runAt = await runner
          .runJob(job, { until: Date.now() + TURN_MS, signal })
          .catch(this.retryLater);
        if (runAt !== undefined && runner.holds(job)) this.residents.wakeAt(job, runAt);
        notBefore.set(keyOf(job), Math.min(runAt ?? 0, Date.now() + RETRY_MS));
      }
    }
    return Date.now();
  }

  private readonly runHere = async (job: JobRef, turn: Turn) => {
    const runner = this.services?.runner;
    const runAt = await runner?.runJob(job, turn).catch(this.retryLater);
    if (runAt === undefined || runner?.holds(job)) return runAt;
    // With no model here, any node may have the job.
    void this.wake();
    return undefined;
  };

  private readonly retryLater = (error: unknown): number => {
    this.warn(error);
    return Date.now() + RETRY_MS;
  };

  /** Says it once: with the cluster down, every worker would repeat it every few seconds. */
  private warn(error: unknown): void {
    const warning = `Jobs are waiting: ${messageOf(error)}`;
    if (warning !== this.lastWarning && !this.shutdown.signal.aborted) this.logger.warn(warning);
    this.lastWarning = warning;
  }
}
