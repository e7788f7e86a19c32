import { parseDuration } from '../../common/duration';
import { badRequest, conflict } from '../../common/errors';
import { isWildcard, matchesWildcard } from '../../common/id_patterns';
import type {
  Transform,
  TransformConfig,
  TransformDraft,
  TransformUpdate,
} from '../../common/transform/config';
import type { Cluster } from '../cluster/cluster';
import { isActive } from '../jobs/job_record';
import type { JobRecord } from '../jobs/job_record';
import type { HeldJob, Jobs } from '../jobs/jobs';
import type { RequestContext } from '../request_context';
import { applyAliases, deleteDestination, prepareDestination, wasCreatedBy } from './destination';
import { NO_PROGRESS } from './indexer/progress';
import type { Progress } from './indexer/progress';
import { advanceRepair, describeRepair } from './indexer/repair';
import { sourcesOf, transformKind } from './kind';
import type { StoredTransform } from './kind';
import { previewRows } from './preview';
import { alreadyExists, noCheckpoint, notStarted } from './refusals';
import { planRows } from './rows/plan';
import type { Checking, Forcing, Saving, Starting, Stopping, TransformRunner } from './runner';
import { resolveFrom } from './start_time';
import { statsOf } from './stats';
import { applyUpdate, normalise, progressAfterUpdate } from './updates';
import { checkAgainstCluster } from './validation';
import { Reconciler, startingPosition } from './verify/reconciler';
import type { Findings } from './verify/report';

type Job = JobRecord<StoredTransform, Progress>;

const NO_DEADLINE = { hasPassed: () => false };

/** The version of the definition's format, where Elasticsearch gives its own. */
const VERSION = '1';

const configOf = ({ earlier_sources: _, ...config }: StoredTransform): TransformConfig => config;

const toTransform = ({ id, definition, created_at }: Job): Transform => ({
  id,
  runner: 'tidemark',
  version: VERSION,
  create_time: created_at,
  ...configOf(definition),
});

const failed = (verb: string, { id, run }: Job) =>
  conflict(
    `Unable to ${verb} transform [${id}] as it is in a failed state. Use [force=true] once the cause is resolved: ${run.failures?.reason}`,
  );

function refuseUnsupported({ settings }: TransformConfig): void {
  if (settings?.use_point_in_time) {
    throw badRequest(
      '[settings.use_point_in_time] cannot be true: the built-in runner reads each page afresh',
    );
  }
}

export class BuiltInRunner implements TransformRunner {
  readonly name = 'tidemark';
  private readonly jobs: Jobs<StoredTransform, Progress>;
  private readonly cluster: Cluster;

  constructor(context: RequestContext) {
    this.jobs = context.jobs(transformKind);
    this.cluster = context.cluster;
  }

  has(id: string) {
    return this.jobs.exists(id);
  }

  async list(pattern: string) {
    return (await this.matching(pattern)).map(toTransform);
  }

  async stats(pattern: string) {
    return (await this.matching(pattern)).map(statsOf);
  }

  preview(config: TransformDraft) {
    return previewRows(this.cluster, config);
  }

  async create(id: string, config: TransformConfig, options: Saving, warnings: string[]) {
    refuseUnsupported(config);
    if (!options.defer_validation) await checkAgainstCluster(this.cluster, config);
    if (!(await this.jobs.create(id, normalise(config), NO_PROGRESS))) throw alreadyExists(id);
    for (const warning of warnings) await this.jobs.note(id, 'warning', warning);
  }

  update(id: string, update: TransformUpdate, options: Saving) {
    return this.jobs.hold(id, async (held) => {
      const before = held.job.definition;
      const definition = applyUpdate(configOf(before), update);
      refuseUnsupported(definition);
      if (isActive(held.job) && Boolean(before.sync) !== Boolean(definition.sync)) {
        throw conflict(`Cannot make transform [${id}] continuous while it runs. Stop it first`);
      }
      if (!options.defer_validation) await checkAgainstCluster(this.cluster, definition);
      if (update.dest && isActive(held.job)) await this.prepare(id, definition);
      const checkpoint = progressAfterUpdate(held.job.checkpoint, before, definition);
      const current = sourcesOf(definition);
      const earlier_sources = sourcesOf(before).filter((name) => !current.includes(name));
      await held.save({ definition: { ...definition, earlier_sources }, checkpoint });
      await this.jobs.note(id, 'info', `Updated [${Object.keys(update).join(', ')}].`);
      return toTransform(held.job);
    });
  }

  start(id: string, { force, from }: Starting) {
    return this.jobs.hold(id, async ({ job, start }) => {
      const { definition, checkpoint } = job;
      if (isActive(job)) throw conflict(`Cannot start transform [${id}] as it is already started.`);
      if (job.run.state === 'failed' && !force) throw failed('start', job);
      if (from !== undefined && (checkpoint.last || checkpoint.open)) {
        throw badRequest(`[from] applies only to a first start. Reset transform [${id}] to use it`);
      }
      await checkAgainstCluster(this.cluster, definition);
      const since =
        from === undefined ? checkpoint.from : await resolveFrom(this.cluster, definition, from);
      const { uuid } = await this.prepare(id, definition);
      const isReplaced = uuid !== (checkpoint.destination_uuid ?? uuid);
      await start({
        checkpoint: {
          ...checkpoint,
          ...(isReplaced && { ledger: undefined, open: undefined, repair: undefined }),
          ...(definition.schedule && { next_scheduled_at: undefined }),
          from: since,
        },
      });
    });
  }

  async stop(id: string, { force, wait_for_checkpoint, wait_for_completion, timeout }: Stopping) {
    const job = await this.jobs.getForChange(id);
    if (job.run.state === 'failed' && !force) throw failed('stop', job);
    await this.jobs.stop(id, {
      gently: wait_for_checkpoint,
      wait: wait_for_completion === true,
      timeoutMs: timeout === undefined ? undefined : parseDuration(timeout),
    });
  }

  async scheduleNow(id: string) {
    if (!(await this.jobs.trigger(id))) throw notStarted(id);
  }

  reset(id: string, options: Forcing) {
    return this.whileStopped(id, 'reset', options, async ({ job, save }) => {
      const { index } = job.definition.dest;
      if (await wasCreatedBy(this.cluster, index, id)) await deleteDestination(this.cluster, index);
      const hidesMessages = Boolean(job.definition.earlier_sources?.length);
      const messages_from = hidesMessages ? Date.now() : job.checkpoint.messages_from;
      await save({
        definition: configOf(job.definition),
        checkpoint: { ...NO_PROGRESS, messages_from },
      });
      await this.jobs.note(id, 'info', 'Reset.');
    });
  }

  delete(id: string, options: Forcing & { delete_dest_index?: boolean }) {
    return this.whileStopped(id, 'delete', options, async (held) => {
      if (options.delete_dest_index)
        await deleteDestination(this.cluster, held.job.definition.dest.index);
      await held.delete();
    });
  }

  async messages(id: string) {
    const { messages_from = 0 } = (await this.jobs.get(id)).checkpoint;
    const all = await this.jobs.messages(id);
    const messages = all.messages.filter(({ timestamp }) => timestamp >= messages_from);
    return { count: messages.length, messages };
  }

  async verify(id: string, options: Checking) {
    const { definition: config, checkpoint } = await this.jobs.get(id);
    if (!checkpoint.last) throw noCheckpoint(id);
    const subject = { id, config, bound: checkpoint.last.upper_bound, from: checkpoint.from };
    const check = await Reconciler.create(this.cluster, subject, startingPosition(), {
      ...options,
      mends: false,
    });
    await check.advance({ deadline: NO_DEADLINE });
    return check.findings();
  }

  repair(id: string, options: Checking) {
    return this.jobs.hold(id, async ({ job, signal, save }) => {
      if (!job.checkpoint.last) throw noCheckpoint(id);
      const progress: Progress = { ...structuredClone(job.checkpoint), repair: undefined };
      const repaired = {
        cluster: this.cluster.withSignal(signal),
        id,
        config: job.definition,
        progress,
      };
      const findings = (await advanceRepair(repaired, {
        ...options,
        deadline: NO_DEADLINE,
      })) as Findings;
      await save({ checkpoint: progress });
      await this.jobs.note(id, 'info', describeRepair(findings));
      return findings;
    });
  }

  private async matching(pattern: string): Promise<Job[]> {
    if (!isWildcard(pattern)) return [(await this.jobs.find(pattern)) ?? []].flat();
    return (await this.jobs.list()).filter(({ id }) => matchesWildcard(pattern, id));
  }

  private async prepare(id: string, config: TransformConfig) {
    const { cluster } = this;
    const found = await prepareDestination(cluster, id, config.dest, () =>
      planRows(cluster, config),
    );
    await applyAliases(cluster, config.dest, false);
    return found;
  }

  private async whileStopped(
    id: string,
    verb: string,
    { force, timeout }: Forcing,
    work: (held: HeldJob<StoredTransform, Progress>) => Promise<void>,
  ) {
    if (force) await this.stop(id, { force, timeout });
    await this.jobs.hold(id, async (held) => {
      if (held.job.run.state === 'failed') throw failed(verb, held.job);
      if (isActive(held.job)) {
        throw conflict(
          `Cannot ${verb} transform [${id}] as the task is running. Stop the task first`,
        );
      }
      await work(held);
    });
  }
}
