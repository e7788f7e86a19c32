import maxBy from 'lodash/maxBy';
import type { ModelSnapshot, ReanalyzeResponse } from '../../../common/anomaly/api';
import { floorTo } from '../../../common/anomaly/explorer_grid';
import { conflict, notFound } from '../../../common/errors';
import { isActive } from '../../jobs/job_record';
import { bucketSpanOf, MAX_CHECKED_BUCKETS } from '../datafeed/datafeed_rules';
import { sourceOf } from '../datafeed/source';
import { compareCounts, missingIn } from '../delayed/bucket_counts';
import { Analysis } from '../model/analysis';
import { modelOwner, modelTask, runModelTask } from '../model/model_task';
import type { ModelInput } from '../model/model_task';
import { describeSnapshot, readUntilOf, Snapshots } from '../model/snapshots';
import type { StoredSnapshot } from '../model/snapshots';
import { JobDocuments } from '../results/job_documents';
import { datafeedOf } from '../state/job_record';
import type { Checkpoint, Chore, JobScope, Position } from '../state/job_types';
import type { ReanalyzeOptions, SnapshotUpdate } from '../state/options';
import { modelInputOf, requireState } from './held_job';
import type { Held } from './held_job';
import { newRun } from './lifecycle';

/** Elasticsearch's name for the state of a job that has seen nothing. */
const EMPTY_SNAPSHOT = 'empty';

async function findSnapshot(scope: JobScope, id: string): Promise<StoredSnapshot> {
  const found = (await new Snapshots(scope).list()).find(({ snapshot_id }) => snapshot_id === id);
  if (!found)
    throw notFound(`No model snapshot with id [${id}] exists for job [${scope.job.job_id}]`);
  return found;
}

export async function updateSnapshot(held: Held, id: string, update: SnapshotUpdate) {
  const snapshot = { ...(await findSnapshot(held, id)), ...update };
  await new Snapshots(held).save([snapshot]);
  return describeSnapshot(held.record.id, snapshot);
}

export async function deleteSnapshot(held: Held, id: string): Promise<void> {
  await findSnapshot(held, id);
  if (id === held.record.checkpoint.last_snapshot?.id) {
    throw conflict(
      `Model snapshot [${id}] is the active snapshot of job [${held.record.id}], and cannot be deleted`,
    );
  }
  await held.save({ chore: { task: 'delete_snapshot', id } });
}

/** The change that takes the job back to the snapshot or, without one, to its beginning. */
function rewind(now: Checkpoint, snapshot?: StoredSnapshot, drops?: 'late_data' | 'results') {
  const position: Position = snapshot?.position ?? { read_until: now.origin };
  const last_snapshot = snapshot && { id: snapshot.snapshot_id, at: snapshot.timestamp };
  // Reading again from there takes the late data in.
  const late = now.late.filter(({ to }) => to <= (position.closed_until ?? -Infinity));
  const lateData = drops && { late, checked_late_at: undefined };
  const analysed = Math.min(now.position.closed_until ?? 0, Date.now());
  const history_until = Math.max(now.history_until ?? 0, analysed);
  return {
    checkpoint: {
      ...now,
      ...lateData,
      history_until,
      position,
      last_snapshot,
      tidied_at: undefined,
    },
    chore: { task: 'rewind', read_until: position.read_until, drops } satisfies Chore,
  };
}

export const takeOverTask = modelTask(
  'take over',
  async (scope, { checkpoint, at }: ModelInput & { at?: number }) => {
    const analysis = await Analysis.begin(scope, checkpoint);
    if (at !== undefined) await analysis.skipTo(at);
    return analysis.save('closed buckets');
  },
);

export async function revertJob(
  held: Held,
  id: string,
  deletesResults: boolean,
): Promise<ModelSnapshot> {
  requireState(held, 'closed', 'revert to a snapshot');
  const { id: job_id, checkpoint } = held.record;
  const snapshot = id === EMPTY_SNAPSHOT ? undefined : await findSnapshot(held, id);
  if (deletesResults) {
    await held.save(rewind(checkpoint, snapshot, 'results'));
  } else {
    // The results stay, so the older model takes over where they end.
    const change = rewind(checkpoint, snapshot);
    const input = {
      ...modelInputOf(held, change.checkpoint),
      at: checkpoint.position.closed_until,
    };
    await held.save({ ...change, checkpoint: await runModelTask(held, takeOverTask, input) });
  }
  held.threads.forget(modelOwner(job_id));
  await held.note(`Reverted to snapshot [${id}].`);
  if (snapshot) return describeSnapshot(job_id, snapshot);
  return { job_id, snapshot_id: id, timestamp: 0, retain: false, snapshot_doc_count: 0 };
}

function countBuckets(held: Held, start: number) {
  const { job, cluster, record } = held;
  const span = bucketSpanOf(job);
  const from = Math.max(floorTo(start, span), record.checkpoint.origin ?? -Infinity);
  const end = floorTo(from, span) + MAX_CHECKED_BUCKETS * span;
  const to = Math.min(end, record.checkpoint.position.closed_until ?? from);
  const source = sourceOf(cluster, job, datafeedOf(record));
  return compareCounts(job, source, JobDocuments.results(held).index, { from, to });
}

async function findFirstLateBucket(held: Held) {
  const { position, late } = held.record.checkpoint;
  const start = (position.closed_until ?? 0) - MAX_CHECKED_BUCKETS * bucketSpanOf(held.job);
  const found = (await countBuckets(held, start)).find(missingIn)?.timestamp;
  const known = late[0]?.from;
  return known !== undefined && known < (found ?? Infinity) ? known : found;
}

/** Old data is deleted first, and a replay without it would replace sound results with empty ones. */
async function requireDataRemains(held: Held, from = -Infinity) {
  const { earliest_record_timestamp = 0 } = held.record.checkpoint.position.data_counts ?? {};
  const buckets = await countBuckets(held, Math.max(from, earliest_record_timestamp));
  const emptied = buckets.find(({ event_count, source_count }) => event_count - source_count >= 1);
  if (!emptied) return;
  throw conflict(
    `The source no longer holds all that was analysed in the bucket at ${new Date(emptied.timestamp).toISOString()}, so a replay would lose results. Pass [force] to replay anyway`,
  );
}

/** Goes back to before the late data. Results stay in place until the replay has rewritten them. */
export async function reanalyzeJob(
  held: Held,
  options: ReanalyzeOptions,
): Promise<ReanalyzeResponse> {
  const { record } = held;
  const { checkpoint: now } = record;
  datafeedOf(record);
  const start = now.position.model && (options.start ?? (await findFirstLateBucket(held)));
  if (start === undefined) return { acknowledged: true, reanalyzing: false };
  const latest = Math.min(floorTo(start, bucketSpanOf(held.job)), readUntilOf(now));
  const snapshots = await new Snapshots(held).list();
  const usable = snapshots.filter((one) => !one.superseded && readUntilOf(one) <= latest);
  const snapshot = maxBy(usable, readUntilOf);
  const from = snapshot?.position.read_until ?? now.origin;
  if (!options.force) await requireDataRemains(held, from);

  const { checkpoint, chore } = rewind(now, snapshot, 'late_data');
  if (isActive(record) && now.feed) {
    const feed = { ...now.feed, real_time: false };
    await held.save({ checkpoint: { ...checkpoint, feed }, chore });
  } else {
    const run = { end: now.position.read_until, keeps_open: now.opened_at !== undefined };
    await held.start({ ...newRun(record, checkpoint, run), chore });
  }
  await held.note(
    `Re-analysing from ${snapshot ? `snapshot [${snapshot.snapshot_id}]` : 'the beginning'}.`,
  );
  return { acknowledged: true, reanalyzing: true, snapshot_id: snapshot?.snapshot_id, from };
}
