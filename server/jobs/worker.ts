import { SECOND } from '../../common/duration';
import { messageOf, TidemarkError } from '../../common/errors';
import type { Cluster } from '../cluster/cluster';
import { isNoRoom } from '../threads/threads';
import { finishChore } from './held_job';
import type { JobKind, StepResult } from './job_kind';
import { isActive } from './job_record';
import type { JobRecord, Run } from './job_record';
import type { Lease } from './lease';
import { MessageLog } from './messages';
import type { Note } from './messages';
import { isDue, nextRunOf } from './placement';
import { afterFailure, afterNoRoom, halvedPage, MAX_FAILURES } from './retry';
import { keyOf } from './runtime';
import type { Runtime } from './runtime';

/** How long to stand back for a request that wants the job. It wakes the job when it is done. */
const STAND_BACK_MS = SECOND;

export interface Turn {
  /** No new step starts after this time, so that other jobs get theirs. */
  until: number;
  signal: AbortSignal;
}

function afterStep(run: Run, before: Run, next: StepResult<unknown>['next']): Run {
  if (!isActive({ run })) return { ...run, placement: undefined };
  if (next === 'done') return { state: 'stopped' };
  const triggered_at = run.triggered_at === before.triggered_at ? undefined : run.triggered_at;
  const unseenRequest = triggered_at !== undefined || run.state !== before.state;
  const goesOn = next === 'now' || unseenRequest;
  return {
    state: run.state,
    credentials: run.credentials,
    triggered_at,
    next_run_at: goesOn ? Date.now() : next,
    page_halvings: goesOn ? run.page_halvings : undefined,
    placement: run.placement,
  };
}

/** Runs the steps of one job for one turn, under a lease. */
export class Worker {
  private readonly key: string;
  private readonly messages: MessageLog;
  private hurried = false;
  private canShrink = false;
  private rested = false;

  constructor(
    private readonly runtime: Runtime,
    private readonly kind: JobKind,
    private readonly lease: Lease<JobRecord>,
    private readonly turn: Turn,
  ) {
    this.key = keyOf({ kind: kind.name, id: lease.job.id });
    this.messages = new MessageLog(runtime.host, kind.name);
  }

  async work(): Promise<number | undefined> {
    const { lease, runtime, turn } = this;
    const abort = () => lease.abort();
    turn.signal.addEventListener('abort', abort);
    runtime.hurry.set(this.key, () => (this.hurried = true));
    lease.onRenewal = this.watchForWaiters();
    try {
      while (this.mayContinue()) await this.attemptStep();
      const awaited = this.isAwaited();
      const next = nextRunOf(await lease.release(), runtime);
      return awaited && next !== undefined ? Math.max(next, Date.now() + STAND_BACK_MS) : next;
    } finally {
      turn.signal.removeEventListener('abort', abort);
      runtime.hurry.delete(this.key);
      await lease.release().catch(() => undefined);
    }
  }

  private get placement(): Run['placement'] {
    const { threads, id: server } = this.runtime;
    return threads.holds(this.key) ? { server } : undefined;
  }

  private isAwaited(): boolean {
    const { job } = this.lease;
    return this.hurried || !isActive(job) || job.lease?.wanted === true;
  }

  private mayContinue(): boolean {
    const interrupted = this.rested || this.lease.signal.aborted || this.turn.signal.aborted;
    return (
      isDue(this.lease.job, this.runtime) &&
      !interrupted &&
      !this.isAwaited() &&
      Date.now() < this.turn.until
    );
  }

  /** A step that keeps someone waiting from one renewal to the next is stuck, and is cut off. */
  private watchForWaiters(): () => void {
    let wasAwaited = false;
    return () => {
      if (wasAwaited) this.lease.abort();
      wasAwaited = this.isAwaited();
    };
  }

  private async attemptStep(): Promise<void> {
    const { run } = this.lease.job;
    const notes: Note[] = [];
    let result: StepResult<unknown, unknown>;
    try {
      const transport = await this.runtime.host.credentials.transportFor(run.credentials);
      const cluster = this.runtime.cluster(transport, this.lease.signal);
      await finishChore(this.runtime, this.kind, this.lease, cluster);
      result = await this.step(cluster, notes);
    } catch (error) {
      if (this.lease.signal.aborted) return;
      return isNoRoom(error) ? this.recordNoRoom(error) : this.recordFailure(error);
    }
    if (run.failures) {
      const message = run.failures.waiting ? 'Has room again.' : 'Recovered from the failure.';
      notes.unshift({ level: 'info', message });
    }
    await this.recordSuccess(run, result, notes);
  }

  private step(cluster: Cluster, notes: Note[]) {
    const { id, uid, definition, checkpoint, revision, run } = this.lease.job;
    const { store, settings } = this.runtime.host;
    // A step may change what it was handed, so after a failure that is of no use.
    const kept = this.runtime.carried.get(this.key);
    this.runtime.carried.delete(this.key);
    const endsAt = Date.now() + settings.stepMs;
    this.canShrink = false;
    return this.kind.step({
      id,
      uid,
      definition,
      checkpoint,
      cluster,
      store,
      settings,
      threads: this.runtime.threads,
      pageHalvings: run.page_halvings ?? 0,
      signal: this.lease.signal,
      deadline: { hasPassed: () => Date.now() >= endsAt || this.isAwaited() },
      carried: kept?.uid === uid && kept.revision === revision ? kept.value : undefined,
      triggered: run.triggered_at !== undefined,
      stopping: run.state === 'stopping',
      note: (level, message) => notes.push({ level, message }),
      pageSize: (wanted) => {
        const size = halvedPage(wanted, run.page_halvings);
        this.canShrink ||= halvedPage(size, 1) < size;
        return size;
      },
    });
  }

  private async recordSuccess(before: Run, result: StepResult<unknown, unknown>, notes: Note[]) {
    const keepLease = result.next === 'now' || result.afterCommit !== undefined;
    const job = await this.store(keepLease, (current) => ({
      ...current,
      checkpoint: result.checkpoint,
      revision: current.revision + 1,
      run: afterStep({ ...current.run, placement: this.placement }, before, result.next),
    }));
    if (result.carried !== undefined && isActive(job)) {
      this.runtime.carried.set(this.key, {
        uid: job.uid,
        revision: job.revision,
        value: result.carried,
      });
    }
    if (!isActive(job)) this.runtime.threads.rest(this.key);
    await this.messages.add(job.id, notes);
    await result.afterCommit?.().catch((error: unknown) => {
      this.runtime.host.logger.warn(`Clean-up of [${this.key}] failed: ${messageOf(error)}`);
    });
    if (!isActive(job)) await this.runtime.revoke(before.credentials);
  }

  private async recordNoRoom(error: unknown): Promise<void> {
    const { id, run: before } = this.lease.job;
    const reason = messageOf(error);
    await this.store(false, (job) =>
      isActive(job) ? { ...job, run: afterNoRoom(job.run, reason, this.runtime.id) } : job,
    );
    if (before.failures?.waiting) return;
    await this.messages.add(id, [{ level: 'warning', message: `Waiting for memory. ${reason}` }]);
  }

  private async recordFailure(error: unknown): Promise<void> {
    const { logger, settings } = this.runtime.host;
    if (!(error instanceof TidemarkError)) {
      logger.error(`[${this.key}] ${(error as Error).stack ?? messageOf(error)}`);
    }
    const { credentials } = this.lease.job.run;
    const maxFailures = this.kind.maxFailures?.(this.lease.job.definition) ?? MAX_FAILURES;
    const { retryDelayMs } = settings;
    const { placement } = this;
    const failure = { error, canShrink: this.canShrink, maxFailures, retryDelayMs };
    const { id, run } = await this.store(false, (job) =>
      isActive(job)
        ? { ...job, run: afterFailure({ ...job.run, placement }, { ...failure, now: Date.now() }) }
        : job,
    );
    if (!run.failures) return;
    const { count, reason } = run.failures;
    if (run.state === 'failed') {
      await this.messages.add(id, [{ level: 'error', message: `Failed: ${reason}` }]);
      await this.runtime.revoke(credentials);
    } else {
      const message = `Attempt ${count} failed and will be retried: ${reason}`;
      await this.messages.add(id, [{ level: 'warning', message }]);
    }
  }

  /** One write both stores the outcome and, when the job is about to rest, frees it. */
  private async store(keepLease: boolean, change: (job: JobRecord) => JobRecord) {
    if (keepLease) return this.lease.commit(change);
    this.rested = true;
    return this.lease.release(change);
  }
}
