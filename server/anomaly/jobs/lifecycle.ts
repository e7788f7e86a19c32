import max from 'lodash/max';
import union from 'lodash/union';
import { ceilTo, floorTo } from '../../../common/anomaly/explorer_grid';
import { badRequest, conflict, hasStatus, messageOf } from '../../../common/errors';
import { isActive } from '../../jobs/job_record';
import { isNoRoom } from '../../threads/threads';
import { jobToRun } from '../datafeed/counters';
import { bucketSpanOf } from '../datafeed/datafeed_rules';
import { sourceOf } from '../datafeed/source';
import { checkSourceFitsJob } from '../datafeed/source_checks';
import { requireFilters } from '../lists/live_settings';
import { isWhole } from '../model/model_states';
import { modelOwner, runModelTask } from '../model/model_task';
import { deleteUnusedModels } from '../model/retention';
import { Snapshots } from '../model/snapshots';
import { ensureJobIndices, JobDocuments, ofType } from '../results/job_documents';
import { datafeedOf, sourcesOf } from '../state/job_record';
import { NEW_CHECKPOINT } from '../state/job_types';
import type { AnomalyJobRecord, Checkpoint, FeedRun } from '../state/job_types';
import type { Period, RemoveOptions, StopOptions } from '../state/options';
import { modelInputOf, moveTo, requireState, requireStoppedDatafeed, storeTask } from './held_job';
import type { Held } from './held_job';

export async function openJob(held: Held): Promise<void> {
  const { checkpoint } = held.record;
  if (checkpoint.opened_at !== undefined) return;
  await requireFilters(held, held.job);
  await held.save({ checkpoint: { ...checkpoint, opened_at: Date.now(), finished_at: undefined } });
  await held.note('Opened.');
}

/** A job must close even if its model is missing or has no room. Its journal then stays. */
async function takeSnapshot(held: Held): Promise<Checkpoint> {
  const { checkpoint: before } = held.record;
  const { model } = before.position;
  let checkpoint = before;
  try {
    if (model && (!isWhole(model) || model.unstored)) {
      const input = { ...modelInputOf(held), extent: 'whole model' as const };
      checkpoint = await runModelTask(held, storeTask, input);
    }
  } catch (error) {
    if (!isNoRoom(error) && !hasStatus(error, 409)) throw error;
    await held.note(`No snapshot was taken. ${messageOf(error)}`);
    return checkpoint;
  }
  // Stored first, so that a retry finds this model and its snapshot, and makes no second one.
  if (checkpoint !== before) await moveTo(held, { checkpoint });
  return new Snapshots(held).take(checkpoint, 'Taken when the job was closed');
}

/** Closing by force takes no snapshot, and so works even when the results index does not. */
export async function closeJob(held: Held, { force }: StopOptions): Promise<void> {
  requireStoppedDatafeed(held, 'close the job');
  let { checkpoint } = held.record;
  if (checkpoint.opened_at === undefined) return;
  if (!force) {
    await ensureJobIndices(held);
    checkpoint = await takeSnapshot(held);
    await deleteUnusedModels(held, checkpoint);
  }
  checkpoint = { ...checkpoint, opened_at: undefined, finished_at: Date.now() };
  await moveTo(held, { checkpoint });
  held.threads.forget(modelOwner(held.record.id));
  await held.note('Closed.');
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

/** The change that begins a run. It notes whose data the results will tell of. */
export function newRun(
  { definition }: AnomalyJobRecord,
  checkpoint: Checkpoint,
  run: Pick<FeedRun, 'end' | 'keeps_open'>,
) {
  const sources_read = union(definition.sources_read, sourcesOf(definition.datafeed));
  const feed = { ...run, real_time: false, empty_searches: 0 };
  return {
    definition: { ...definition, sources_read },
    checkpoint: { ...checkpoint, feed, dropped_terms: undefined, history_until: Date.now() },
  };
}

export async function startDatafeed(held: Held, { start, end }: Period): Promise<void> {
  if ((end ?? Infinity) <= (start ?? -Infinity))
    throw badRequest('[start] must be earlier than [end]');
  const { record, cluster } = held;
  const datafeed = datafeedOf(record);
  const action = `start datafeed [${datafeed.datafeed_id}]`;
  if (isActive(record)) throw conflict(`Cannot ${action} because it has already been started`);
  // Starting again is how a failed job is put right, or handed to someone else's credentials.
  if (record.run.state !== 'failed') requireState(held, 'opened', action);
  const job = await jobToRun(cluster, record);
  const { model, read_until: readUntil } = record.checkpoint.position;
  const period = { start: model ? max([start, readUntil]) : start, end };
  await Promise.all([
    requireFilters(held, job),
    checkSourceFitsJob(job, sourceOf(cluster, job, datafeed), period),
  ]);
  const checkpoint = beginningAt(record.checkpoint, start, bucketSpanOf(job));
  const definition = { ...record.definition, job };
  await held.start(newRun({ ...record, definition }, checkpoint, { end }));
}

export async function resetJob(held: Held, options: RemoveOptions): Promise<void> {
  requireState(held, 'closed', 'reset the job');
  await ensureJobIndices(held);
  await held.save({
    checkpoint: {
      ...NEW_CHECKPOINT,
      generation: held.record.checkpoint.generation,
      history_until: Date.now(),
    },
    chore: { task: 'reset', keeps_annotations: !options.delete_user_annotations },
  });
  // The earlier sources guard the output for as long as any of it is left.
  if (await JobDocuments.results(held).hasNone()) {
    await held.save({ definition: { ...held.record.definition, sources_read: [] } });
  }
  await held.note('Reset.');
}

export async function deleteJob(held: Held, options: RemoveOptions): Promise<void> {
  if (options.force) requireStoppedDatafeed(held, 'delete the job');
  else if (!held.record.deleting) requireState(held, 'closed', 'delete the job');
  const results = JobDocuments.results(held);
  if (options.delete_user_annotations === false && !(await results.hasNone(ofType('annotation')))) {
    throw badRequest(
      "[delete_user_annotations] cannot be false: a built-in job's annotations go with it",
    );
  }
  await held.delete({ task: 'delete_job' });
}
