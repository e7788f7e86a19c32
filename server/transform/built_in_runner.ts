import { isDeepStrictEqual } from 'node:util';
import { HOUR, parseDuration } from '../../common/duration';
import { badRequest, conflict, hasStatus } from '../../common/errors';
import { refuseUnknown } from '../../common/newer_options';
import { transformDraftSchema, transformUpdateSchema } from '../../common/transform/config';
import type {
  Transform,
  TransformConfig,
  TransformDraft,
  TransformUpdate,
} from '../../common/transform/config';
import type { Cluster } from '../cluster/cluster';
import { isActive } from '../jobs/job_record';
import type { JobRecord } from '../jobs/job_record';
import type { HeldJob } from '../jobs/held_job';
import type { Jobs } from '../jobs/jobs';
import type { RequestContext } from '../request_context';
import { applyAliases, prepareDestination, wasCreatedBy } from './destination/destination_index';
import { progressAfterUpdate } from './indexer/after_update';
import { NO_PROGRESS } from './indexer/progress';
import type { Progress } from './indexer/progress';
import { advanceRepair, describeRepair } from './indexer/repair';
import { sourcesOf, transformKind } from './kind';
import type { Chore, StoredTransform } from './kind';
import { previewRows } from './definition/preview';
import { alreadyExists, noCheckpoint, notStarted } from './refusals';
import { planRows } from './rows/plan';
import type { Checking, Forcing, Saving, Starting, Stopping, TransformRunner } from './runner';
import { resolveFrom } from './definition/start_time';
import { statsOf } from './indexer/stats';
import { applyUpdate, normalise } from './definition/updates';
import { checkAgainstCluster } from './definition/validation';
import { Reconciler, startingPosition } from './verify/reconciler';
import type { Findings } from './verify/report';

type Job = JobRecord<StoredTransform, Progress>;
type Held = HeldJob<StoredTransform, Progress, Chore>;

/** After longer than this, what a repair has already passed may have gone wrong again. */
const RESUMABLE_MS = HOUR;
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
  private readonly jobs: Jobs<StoredTransform, Progress, Chore>;
  private readonly cluster: Cluster;

  constructor(context: RequestContext) {
    this.jobs = context.jobs(transformKind);
    this.cluster = context.cluster;
  }

  has(id: string) {
    return this.jobs.exists(id);
  }

  async list(patterns: string[]) {
    return (await this.jobs.matching(patterns)).map(toTransform);
  }

  async stats(patterns: string[]) {
    return (await this.jobs.matching(patterns)).map(statsOf);
  }

  preview(config: TransformDraft) {
    refuseUnknown(transformDraftSchema, config);
    return previewRows(this.cluster, config);
  }

  async create(id: string, config: TransformConfig, options: Saving, warnings: string[]) {
    refuseUnknown(transformDraftSchema, config);
    refuseUnsupported(config);
    if (!options.defer_validation) await checkAgainstCluster(this.cluster, config);
    if (!(await this.jobs.create(id, normalise(config), NO_PROGRESS))) throw alreadyExists(id);
    for (const warning of warnings) await this.jobs.note(id, 'warning', warning);
  }

  update(id: string, update: TransformUpdate, options: Saving) {
    refuseUnknown(transformUpdateSchema, update);
    return this.jobs.hold(id, async (held) => {
      const before = held.job.definition;
      const definition = applyUpdate(configOf(before), update);
      refuseUnsupported(definition);
      if (isActive(held.job) && Boolean(before.sync) !== Boolean(definition.sync)) {
        throw conflict(`Cannot make transform [${id}] continuous while it runs. Stop it first`);
      }
      if (!options.defer_validation) await checkAgainstCluster(this.cluster, definition);
      const writes = isActive(held.job) && !held.job.checkpoint.awaits_source;
      if (update.dest && writes) await this.prepare(held.job, definition);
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
      const hasSource = await checkAgainstCluster(this.cluster, definition);
      const since =
        from === undefined ? checkpoint.from : await resolveFrom(this.cluster, definition, from);
      // The destination is mapped after the source, so it must wait for that.
      const { uuid } = hasSource
        ? await this.prepare(job, definition)
        : { uuid: checkpoint.destination_uuid };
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
    return this.whileStopped(
      id,
      'reset',
      options,
      async ({ job: { definition, checkpoint }, save }) => {
        const messages_from = definition.earlier_sources?.length
          ? Date.now()
          : checkpoint.messages_from;
        await save({
          definition: configOf(definition),
          checkpoint: { ...NO_PROGRESS, messages_from },
          chore: 'delete_own_destination',
        });
        await this.jobs.note(id, 'info', 'Reset.');
      },
    );
  }

  delete(id: string, options: Forcing & { delete_dest_index?: boolean }) {
    return this.whileStopped(id, 'delete', options, (held) =>
      held.delete(options.delete_dest_index ? 'delete_destination' : undefined),
    );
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

  repair(id: string, { size, ignoreFields }: Checking) {
    const examples: Findings['differences'] = [];
    return this.jobs.holdInSteps(id, async (held) => {
      const { definition: config, checkpoint } = held.job;
      if (!checkpoint.last) throw noCheckpoint(id);
      const progress = structuredClone(checkpoint);
      const { at = 0, ignore_fields } = progress.repair?.asked ?? {};
      const resumes =
        Date.now() - at < RESUMABLE_MS && isDeepStrictEqual(ignore_fields, ignoreFields);
      if (!resumes) progress.repair = undefined;
      const findings = await advanceRepair(
        { cluster: held.cluster, id, config, progress },
        { size, ignoreFields, examples, deadline: held.deadline() },
      );
      if (progress.repair) progress.repair.asked = { at: Date.now(), ignore_fields: ignoreFields };
      await held.save({ checkpoint: progress });
      if (findings) await this.jobs.note(id, 'info', describeRepair(findings));
      return findings;
    });
  }

  private async prepare({ id, checkpoint }: Job, config: TransformConfig) {
    const { cluster } = this;
    const { dest } = config;
    const found = await prepareDestination(cluster, id, dest, () => planRows(cluster, config));
    // An earlier request may have created the index and been cut short before it moved aliases.
    const isUnused = dest.aliases !== undefined && found.uuid !== checkpoint.destination_uuid;
    await applyAliases(cluster, dest, isUnused && (await wasCreatedBy(cluster, dest.index, id)));
    return found;
  }

  private async whileStopped(
    id: string,
    verb: string,
    { force, timeout }: Forcing,
    work: (held: Held) => Promise<void>,
  ) {
    if (force) await this.stop(id, { force, timeout });
    await this.jobs.hold(
      id,
      async (held) => {
        if (held.job.run.state === 'failed') throw failed(verb, held.job);
        if (isActive(held.job)) {
          throw conflict(
            `Cannot ${verb} transform [${id}] as the task is running. Stop the task first`,
          );
        }
        const { definition, checkpoint } = held.job;
        await work(held).catch(async (error: unknown) => {
          // The cluster has refused to touch the destination, so the transform can stay as it was.
          if (hasStatus(error, 400, 403)) await held.save({ definition, checkpoint, chore: null });
          throw error;
        });
      },
      { toDelete: true },
    );
  }
}
