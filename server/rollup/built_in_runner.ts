import { nextRun } from '../../common/cron';
import { parseDuration } from '../../common/duration';
import { conflict, hasStatus } from '../../common/errors';
import type { RollupConfig, RollupUpdate } from '../../common/rollup/job_config';
import type { RepairOutcome, RollupJob } from '../../common/rollup/types';
import { ignoreMissing } from '../cluster/errors';
import { refresh } from '../cluster/indices';
import { isActive } from '../jobs/job_record';
import type { HeldJob, Jobs } from '../jobs/jobs';
import type { RequestContext } from '../request_context';
import { countMissed, describeRepair, Repair } from './audit/repair';
import type { AuditRange } from './audit/verify';
import { describeJob } from './describe_job';
import { sampleArrayFields } from './indexer/array_probe';
import { Boundaries } from './indexer/boundaries';
import { FIRST_CHECKPOINT, rollupKind } from './job_state';
import type { RollupCheckpoint } from './job_state';
import { documentsOf, findFirstDocument, findRowEdges, SOURCE_MAY_BE_GONE } from './queries';
import { deleteRows, describeInIndex, prepareIndex } from './rollup_index';
import type { SourceFields } from './rollup_index';
import type { RollupRunner, StopRequest } from './runner';

type Held = HeldJob<RollupConfig, RollupCheckpoint>;

export const alreadyExists = (id: string) =>
  conflict(`Cannot create rollup job [${id}] because a job with this id already exists`);

export const mustBeStopped = (verb: string, id: string, state: string) =>
  conflict(
    `Could not ${verb} job [${id}] because indexer state is [${state.toUpperCase()}]. Job must be [STOPPED] first.`,
  );

function updated(job: RollupConfig, { delay, groups, repair_window, ...rest }: RollupUpdate) {
  const { date_histogram: dates } = job.groups;
  const orKept = <T>(given: T | null | undefined, kept: T | undefined) =>
    given === undefined ? kept : (given ?? undefined);
  const nested = orKept(groups?.date_histogram.delay, dates.delay);
  return {
    ...job,
    ...rest,
    repair_window: orKept(repair_window, job.repair_window),
    groups: { ...job.groups, date_histogram: { ...dates, delay: orKept(delay, nested) } },
  };
}

/** Runs rollup jobs in Tidemark itself. */
export class BuiltInRunner implements RollupRunner {
  readonly jobs: Jobs<RollupConfig, RollupCheckpoint>;

  constructor(private readonly context: RequestContext) {
    this.jobs = context.jobs<RollupConfig, RollupCheckpoint>(rollupKind);
  }

  async list(): Promise<RollupJob[]> {
    return (await this.jobs.list()).map(describeJob);
  }

  async find(id: string): Promise<RollupJob | undefined> {
    const job = await this.jobs.find(id);
    return job && describeJob(job);
  }

  create(config: RollupConfig, source: SourceFields): Promise<void> {
    return this.claim(config, () => prepareIndex(this.context.cluster, config, source));
  }

  /** Creates a job that goes on from the rows which an earlier one left under its id. */
  takeOver(
    config: RollupConfig,
    source: SourceFields,
    earlier: { hasNativeRows: boolean; job?: RollupJob; retire?(): Promise<void> },
  ): Promise<void> {
    const { cluster } = this.context;
    return this.claim(config, () =>
      this.jobs.hold(config.id, async (held) => {
        await prepareIndex(cluster, config, source);
        const checkpoint = await this.finishLastBucket(config, earlier.hasNativeRows);
        const stats = {
          ...checkpoint.stats,
          ...earlier.job?.stats,
          search_failures: 0,
          index_failures: 0,
        };
        const position = earlier.job?.status.current_position;
        await held.save({ checkpoint: { ...checkpoint, stats, position } });
        await earlier.retire?.();
        await this.jobs.note(
          config.id,
          'info',
          `Continues from the rows in [${config.rollup_index}].`,
        );
      }),
    );
  }

  async start(id: string): Promise<void> {
    if (isActive(await this.jobs.getForChange(id))) return;
    await this.jobs.hold(id, async ({ job, start }) => {
      if (isActive(job)) return;
      const due_at = nextRun(job.definition.cron, Date.now());
      await start({ checkpoint: { ...job.checkpoint, due_at } });
    });
  }

  stop(id: string, { wait_for_completion = false, timeout = '30s' }: StopRequest): Promise<void> {
    return this.jobs.stop(id, { wait: wait_for_completion, timeoutMs: parseDuration(timeout) });
  }

  delete(id: string): Promise<void> {
    return this.holdStopped(id, 'delete', async (held) => {
      // Without its checkpoint, nobody could tell a half-written bucket from a whole one.
      const { definition, checkpoint } = held.job;
      await deleteRows(this.context.cluster, definition, checkpoint.rolled_until).catch(
        (error: unknown) => {
          if (checkpoint.run || !hasStatus(error, 400, 403)) throw error;
        },
      );
      await held.delete();
    });
  }

  /** Deletes a stopped job's rows, so that it starts again from its source's oldest data. */
  reset(id: string): Promise<void> {
    return this.holdStopped(id, 'reset', async (held) => {
      await held.save({ checkpoint: FIRST_CHECKPOINT });
      await deleteRows(this.context.cluster, held.job.definition);
      await this.jobs.note(id, 'info', 'Reset: its rows were deleted.');
    });
  }

  update(id: string, update: RollupUpdate): Promise<RollupConfig> {
    return this.jobs.hold(id, async ({ job, save }) => {
      const definition = updated(job.definition, update);
      const due_at = update.cron ? nextRun(update.cron, Date.now()) : job.checkpoint.due_at;
      await describeInIndex(this.context.cluster, definition);
      await save({ definition, checkpoint: { ...job.checkpoint, due_at } });
      await this.jobs.note(id, 'info', 'Updated.');
      return definition;
    });
  }

  async runNow(id: string): Promise<void> {
    if (await this.jobs.trigger(id)) return;
    throw conflict(`Cannot run rollup job [${id}] now because it is not started`);
  }

  repair(id: string, within: Partial<AuditRange>): Promise<RepairOutcome> {
    return this.jobs.hold(id, async ({ job: { definition, checkpoint }, signal, save }) => {
      const cluster = this.context.cluster.withSignal(signal);
      const repair = new Repair(cluster, definition, checkpoint);
      const { rolled_until: end } = checkpoint;
      if (end === undefined) return repair.outcome;
      await repair.run({ from: within.from, until: Math.min(within.until ?? end, end) });
      const missed_documents = await countMissed(cluster, definition, end);
      await save({ checkpoint: { ...repair.checkpoint, missed_documents } });
      await this.jobs.note(id, 'info', describeRepair(repair.outcome));
      return repair.outcome;
    });
  }

  /** Takes the id first, so that of two requests only one goes on to touch the index. */
  private async claim(config: RollupConfig, prepare: () => Promise<void>): Promise<void> {
    if (!(await this.jobs.create(config.id, config, FIRST_CHECKPOINT))) {
      throw alreadyExists(config.id);
    }
    try {
      await prepare();
    } catch (error) {
      await this.jobs.hold(config.id, (held) => held.delete());
      throw error;
    }
  }

  /** A job can be stopped in the middle of a bucket, and its rows do not tell whether it was. */
  private async finishLastBucket(job: RollupConfig, isNative: boolean): Promise<RollupCheckpoint> {
    const { cluster } = this.context;
    await refresh(cluster, job.rollup_index);
    const edges = await findRowEdges(cluster, job);
    if (!edges) return FIRST_CHECKPOINT;
    const until = await new Boundaries(cluster, job).after(edges.last);
    const repair = new Repair(cluster, job, {
      ...FIRST_CHECKPOINT,
      set_fields: (await sampleArrayFields(cluster, job).catch(ignoreMissing)) ?? [],
      rolled_from: edges.first,
      rolled_until: until,
      native_until: isNative ? until : undefined,
    });
    const remaining = documentsOf(job, edges.last, until);
    if ((await findFirstDocument(cluster, job, remaining, SOURCE_MAY_BE_GONE)) !== undefined) {
      await repair.recompute({ from: edges.last, until });
      await refresh(cluster, job.rollup_index);
    }
    return repair.checkpoint;
  }

  private holdStopped(id: string, verb: string, work: (held: Held) => Promise<void>) {
    return this.jobs.hold(id, (held) => {
      if (isActive(held.job)) throw mustBeStopped(verb, id, held.job.run.state);
      return work(held);
    });
  }
}
