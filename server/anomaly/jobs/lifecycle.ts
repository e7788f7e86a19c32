import union from 'lodash/union';
import { parseDuration } from '../../../common/duration';
import { badRequest, conflict } from '../../../common/errors';
import { isActive } from '../../jobs/job_record';
import type { RequestContext } from '../../request_context';
import { bucketSpanOf, checkSourceFitsJob } from '../datafeed/datafeed_rules';
import { sourceOf } from '../datafeed/source';
import type { Period, RemoveOptions, StopOptions } from '../job_driver';
import { requireFilters } from '../lists/live_settings';
import { Snapshots } from '../model/snapshots';
import { ensureJobIndices, JobDocuments, ofType } from '../results/job_documents';
import { ceilTo, floorTo } from '../../../common/anomaly/explorer_grid';
import { datafeedOf } from './configuration';
import { builtInJobs, sourcesOf } from './footprint';
import { holdJob, requireState, requireStoppedDatafeed } from './held_job';
import type { Held } from './held_job';
import { NEW_CHECKPOINT } from './job_types';
import type { Checkpoint, FeedRun } from './job_types';

export async function openJob(context: RequestContext, id: string): Promise<void> {
  const jobs = builtInJobs(context);
  if ((await jobs.getForChange(id)).run.state === 'failed') await jobs.stop(id);
  await holdJob(context, id, async (held, { job }) => {
    const { checkpoint } = held.job;
    if (checkpoint.opened_at !== undefined) return;
    await requireFilters(context, job);
    await held.save({
      checkpoint: { ...checkpoint, opened_at: Date.now(), finished_at: undefined },
    });
    await jobs.note(id, 'info', 'Opened.');
  });
}

export function stopDatafeed(context: RequestContext, id: string, { timeout }: StopOptions) {
  return builtInJobs(context).stop(id, { timeoutMs: timeout ? parseDuration(timeout) : undefined });
}

/** Closing by force takes no snapshot, and so works even when the results index does not. */
export async function closeJob(context: RequestContext, id: string, options: StopOptions) {
  await stopDatafeed(context, id, options);
  await holdJob(context, id, async (held, scope) => {
    requireStoppedDatafeed(held.job, 'close the job');
    const { checkpoint } = held.job;
    if (checkpoint.opened_at === undefined) return;
    if (!options.force) await ensureJobIndices(scope);
    const kept = options.force
      ? checkpoint
      : await new Snapshots(scope).take(checkpoint, 'Taken when the job was closed');
    await held.save({ checkpoint: { ...kept, opened_at: undefined, finished_at: Date.now() } });
    await builtInJobs(context).note(id, 'info', 'Closed.');
  });
}

/** A job goes on where it left off, unless told to begin in a later bucket. */
function beginningAt(checkpoint: Checkpoint, start: number | undefined, span: number): Checkpoint {
  const { position } = checkpoint;
  const { read_until: readUntil = -Infinity } = position;
  if (!position.model) {
    return { ...checkpoint, origin: start, skipped: [], position: { read_until: start } };
  }
  const skipped = checkpoint.skipped.filter(({ to }) => to <= readUntil);
  if (start !== undefined && floorTo(start, span) > readUntil) {
    skipped.push({ from: readUntil, to: ceilTo(start, span) });
  }
  return { ...checkpoint, skipped };
}

/** Starts a run under the caller's credentials, and notes whose data the results will tell of. */
export function startRun(
  held: Held,
  checkpoint: Checkpoint,
  run: Pick<FeedRun, 'end' | 'keeps_open'>,
) {
  const { definition } = held.job;
  const sources_read = union(definition.sources_read, sourcesOf(definition.datafeed));
  const feed = { ...run, real_time: false, empty_searches: 0 };
  return held.start({
    definition: { ...definition, sources_read },
    checkpoint: { ...checkpoint, feed, dropped_terms: undefined },
  });
}

export async function startDatafeed(context: RequestContext, id: string, { start, end }: Period) {
  if (end !== undefined && end <= (start ?? -Infinity))
    throw badRequest('[start] must be earlier than [end]');
  await holdJob(context, id, async (held, { job, cluster }) => {
    const datafeed = datafeedOf(held.job);
    const action = `start datafeed [${datafeed.datafeed_id}]`;
    if (isActive(held.job)) throw conflict(`Cannot ${action} because it has already been started`);
    // Starting again is how a failed job is put right, or handed to someone else's credentials.
    if (held.job.run.state !== 'failed') requireState(held.job, 'opened', action);
    await Promise.all([
      requireFilters(context, job),
      checkSourceFitsJob(job, sourceOf(cluster, job, datafeed)),
    ]);
    await startRun(held, beginningAt(held.job.checkpoint, start, bucketSpanOf(job)), { end });
  });
}

export async function deleteDatafeed(context: RequestContext, id: string, options: StopOptions) {
  if (options.force) await stopDatafeed(context, id, options);
  await holdJob(context, id, async (held) => {
    requireStoppedDatafeed(held.job, 'delete the datafeed');
    await held.save({ definition: { ...held.job.definition, datafeed: undefined } });
    await builtInJobs(context).note(id, 'info', 'Datafeed deleted.');
  });
}

export function resetJob(context: RequestContext, id: string, options: RemoveOptions) {
  return holdJob(context, id, async (held, scope) => {
    requireState(held.job, 'closed', 'reset the job');
    await ensureJobIndices(scope);
    await held.save({
      checkpoint: { ...NEW_CHECKPOINT, generation: held.job.checkpoint.generation },
    });
    const results = JobDocuments.results(scope);
    const spared = options.delete_user_annotations ? [] : [ofType('annotation')];
    await results.delete({ bool: { must_not: spared } });
    await JobDocuments.models(scope).delete();
    if (await results.hasNone()) {
      await held.save({ definition: { ...held.job.definition, sources_read: [] } });
    }
    await builtInJobs(context).note(id, 'info', 'Reset.');
  });
}

export async function deleteJob(context: RequestContext, id: string, options: RemoveOptions) {
  if (options.force) await stopDatafeed(context, id, {});
  await holdJob(context, id, async (held, scope) => {
    if (options.force) requireStoppedDatafeed(held.job, 'delete the job');
    else requireState(held.job, 'closed', 'delete the job');
    const results = JobDocuments.results(scope);
    if (
      options.delete_user_annotations === false &&
      !(await results.hasNone(ofType('annotation')))
    ) {
      throw badRequest(
        "[delete_user_annotations] cannot be false: a built-in job's annotations go with it",
      );
    }
    await Promise.all([results.delete(), JobDocuments.models(scope).delete()]);
    await held.delete();
  });
}
