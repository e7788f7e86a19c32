import isEqual from 'lodash/isEqual';
import { nextRun } from '../../common/cron';
import { HOUR, parseDuration } from '../../common/duration';
import { conflict, hasStatus } from '../../common/errors';
import { idTaken } from '../../common/jobs';
import { refuseUnknown } from '../../common/newer_options';
import { rollupConfigSchema } from '../../common/rollup/job_config';
import type { RollupConfig, RollupUpdate } from '../../common/rollup/job_config';
import type { RepairOutcome, RetentionPreview, RollupJob } from '../../common/rollup/types';
import { isActive } from '../jobs/job_record';
import type { Jobs } from '../jobs/jobs';
import type { RequestContext } from '../request_context';
import { describeTakeOver, hasEarlierRows, takeOverRows } from './audit/earlier_rows';
import type { EarlierRows } from './audit/earlier_rows';
import { noteRepairs, withRecomputed } from './audit/late_data';
import { auditable, toBuckets } from './audit/range';
import type { RepairRequest } from './audit/range';
import { countMissed, describeRepair, Repair } from './audit/repair';
import { findBelow, findReadable } from './indexer/feed';
import { rollupKind } from './kind';
import { findTiersAbove, previewRetention } from './retention/expiry';
import { mustBeStopped } from './runner';
import type { RollupRunner, StopRequest } from './runner';
import { FIRST_CHECKPOINT } from './state/checkpoint';
import type { RollupCheckpoint, RollupChore } from './state/checkpoint';
import { describeJob } from './state/describe_job';
import { ALL_TIME, logRepair, placeIn } from './state/repair_log';
import type { JobSource } from './storage/job_source';
import { deleteRows, describeInIndex, prepareIndex } from './storage/rollup_index';

/** After this long, the part that an interrupted repair had done deserves another look. */
const REPAIR_RESUMES_FOR = HOUR;

export const alreadyExists = (id: string) =>
  conflict(
    `Cannot create rollup job [${id}] because a job with this id already exists`,
  ).withProblems(idTaken());

function updated(
  job: RollupConfig,
  { delay, groups, repair_window, retention, ...rest }: RollupUpdate,
) {
  const { date_histogram: dates } = job.groups;
  const orKept = <T>(given: T | null | undefined, kept: T | undefined) =>
    given === undefined ? kept : (given ?? undefined);
  const nested = orKept(groups?.date_histogram.delay, dates.delay);
  return {
    ...job,
    ...rest,
    repair_window: orKept(repair_window, job.repair_window),
    retention: orKept(retention, job.retention),
    groups: { ...job.groups, date_histogram: { ...dates, delay: orKept(delay, nested) } },
  };
}

/** Runs rollup jobs in Tidemark itself. */
export class BuiltInRunner implements RollupRunner {
  readonly name = 'tidemark';
  readonly jobs: Jobs<RollupConfig, RollupCheckpoint, RollupChore>;

  constructor(private readonly context: RequestContext) {
    this.jobs = context.jobs(rollupKind);
  }

  has(id: string): Promise<boolean> {
    return this.jobs.exists(id);
  }

  async list(patterns: string[]): Promise<RollupJob[]> {
    return (await this.jobs.matching(patterns)).map(describeJob);
  }

  validate(config: RollupConfig): Promise<void> {
    refuseUnknown(rollupConfigSchema, config);
    const { access, settings } = this.context;
    return access.require(rollupKind.footprint(config, settings), `rollup job [${config.id}]`);
  }

  async create(config: RollupConfig, source: JobSource): Promise<void> {
    await prepareIndex(this.context.cluster, config, source);
    await this.store(config, FIRST_CHECKPOINT);
  }

  /** Creates a job that goes on from the rows under its id, in the place of any `native` job. */
  async takeOver(
    config: RollupConfig,
    source: JobSource,
    { native, ...earlier }: EarlierRows & { native?: RollupJob },
  ): Promise<void> {
    const { cluster } = this.context;
    await prepareIndex(cluster, config, source);
    const stats = {
      ...FIRST_CHECKPOINT.stats,
      ...native?.stats,
      search_failures: 0,
      index_failures: 0,
    };
    const first = { ...FIRST_CHECKPOINT, stats, position: native?.status.current_position };
    const checkpoint = await takeOverRows(cluster, config, first, earlier);
    await this.store(config, checkpoint, native && 'delete_native_job');
    await this.jobs.note(config.id, 'info', describeTakeOver(config));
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

  delete({ id }: RollupConfig, withRows: boolean): Promise<void> {
    return this.jobs.hold(
      id,
      async (held) => {
        const { definition, checkpoint, run, deleting } = held.job;
        if (isActive(held.job)) throw mustBeStopped('delete', id, run.state);
        if (deleting) return held.delete();
        try {
          await held.finishChore();
          // Without its checkpoint, nobody could tell a half-written bucket from a whole one.
          const hasWritten = checkpoint.rolled_from !== undefined || checkpoint.run;
          if (hasWritten && !(await hasEarlierRows(held.cluster, definition, checkpoint))) {
            await deleteRows(held.cluster, definition, checkpoint.rolled_until);
          }
          const { expired_until } = checkpoint;
          if (!withRows) await describeInIndex(held.cluster, definition, { expired_until });
        } catch (error) {
          const isHalfWritten = checkpoint.run && checkpoint.rolled_from !== undefined;
          if (isHalfWritten || !hasStatus(error, 400, 403)) throw error;
        }
        await held.delete(withRows ? 'leave_index' : undefined);
      },
      { toDelete: true },
    );
  }

  /** Deletes a stopped job's rows, so that it starts again from its source's oldest data. */
  reset(id: string): Promise<void> {
    return this.jobs.hold(id, async ({ job, save }) => {
      if (isActive(job)) throw mustBeStopped('reset', id, job.run.state);
      const repairs = logRepair(job.checkpoint, ALL_TIME);
      await save({ checkpoint: { ...FIRST_CHECKPOINT, repairs }, chore: 'delete_rows' });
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

  async previewRetention(id: string, retention?: string): Promise<RetentionPreview> {
    return previewRetention(this.context, await this.jobs.get(id), retention);
  }

  async repair(id: string, request: RepairRequest): Promise<RepairOutcome> {
    const { store } = this.context;
    const { definition, checkpoint: before } = await this.jobs.getForChange(id);
    const { from, until = Infinity } = await toBuckets(this.context.cluster, definition, request);
    const range = `${from ?? -Infinity} to ${until}`;
    const saved = before.repairing;
    const resumes = saved?.range === range && Date.now() < saved.at + REPAIR_RESUMES_FOR;
    let repairing = resumes ? saved : undefined;
    const belowAtFirst = resumes ? undefined : await findBelow(store, definition);
    const result = await this.jobs.holdInSteps(id, async (held) => {
      const { cluster, job } = held;
      const isThorough = job.definition.source_job !== undefined;
      const repair = new Repair(cluster, job.definition, job.checkpoint, { isThorough });
      const outcome = Object.assign(repair.outcome, repairing?.outcome);
      if (job.checkpoint.rolled_until === undefined) return outcome;
      const below = await findBelow(store, job.definition);
      const readable = await findReadable({ cluster, store }, job.definition, below);
      const left = auditable({ from: repairing?.from ?? from, until }, job.checkpoint, readable);
      const next = await repair.run(left, held.deadline());
      if (next !== undefined) {
        repairing = { range, from: next, outcome, at: Date.now() };
        await held.save({ checkpoint: { ...repair.checkpoint, repairing } });
        return undefined;
      }
      const all = auditable({}, job.checkpoint, readable);
      const missed_documents = all ? await countMissed(cluster, job.definition, all) : 0;
      let checkpoint: RollupCheckpoint = {
        ...repair.checkpoint,
        repairing: undefined,
        missed_documents,
      };
      if (below && belowAtFirst && isEqual(placeIn(below), placeIn(belowAtFirst))) {
        checkpoint = withRecomputed(
          noteRepairs(checkpoint, below),
          from,
          Math.min(until, all?.until ?? -Infinity),
        );
      }
      await held.save({ checkpoint });
      await this.jobs.note(id, 'info', describeRepair(outcome));
      return outcome;
    });
    if (result.rows_written > 0) await this.hurryTiers(definition);
    return result;
  }

  /** Those that the caller may not run, or that cannot be reached now, follow a little later. */
  private async hurryTiers(job: RollupConfig): Promise<void> {
    const above = await findTiersAbove(this.context.store, job).catch(() => undefined);
    await Promise.allSettled(above?.tiers.map(({ id }) => this.jobs.trigger(id)) ?? []);
  }

  private async store(config: RollupConfig, checkpoint: RollupCheckpoint, chore?: RollupChore) {
    if (!(await this.jobs.create(config.id, config, checkpoint, chore)))
      throw alreadyExists(config.id);
  }
}
