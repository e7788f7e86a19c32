import maxBy from 'lodash/maxBy';
import type { ModelSnapshot, ReanalyzeResponse } from '../../../common/anomaly/api';
import { conflict, notFound } from '../../../common/errors';
import { isActive } from '../../jobs/job_record';
import type { RequestContext } from '../../request_context';
import { bucketSpanOf, MAX_CHECKED_BUCKETS } from '../datafeed/datafeed_rules';
import { sourceOf } from '../datafeed/source';
import type { Source } from '../datafeed/source';
import { compareCounts, missingIn } from '../delayed/bucket_counts';
import { deleteLateAnnotations } from '../delayed/delayed_check';
import type { SnapshotUpdate } from '../job_driver';
import { describeSnapshot, Snapshots } from '../model/snapshots';
import type { StoredSnapshot } from '../model/snapshots';
import { JobDocuments } from '../results/job_documents';
import { ResultWriter } from '../results/result_writer';
import { floorTo } from '../../../common/anomaly/explorer_grid';
import { datafeedOf } from './configuration';
import { builtInJobs } from './footprint';
import { beginAnalysis, holdJob, moveTo, requireState } from './held_job';
import type { Checkpoint, JobScope, Position } from './job_types';
import { startRun } from './lifecycle';

/** Elasticsearch's name for the state of a job that has seen nothing. */
const EMPTY_SNAPSHOT = 'empty';

const readUntilOf = ({ position }: { position: Position }) => position.read_until ?? -Infinity;

async function findSnapshot(scope: JobScope, id: string): Promise<StoredSnapshot> {
  const found = (await new Snapshots(scope).list()).find(({ snapshot_id }) => snapshot_id === id);
  if (!found)
    throw notFound(`No model snapshot with id [${id}] exists for job [${scope.job.job_id}]`);
  return found;
}

export function updateSnapshot(
  context: RequestContext,
  jobId: string,
  id: string,
  update: SnapshotUpdate,
) {
  return holdJob(context, jobId, async (_held, scope) => {
    const snapshot = { ...(await findSnapshot(scope, id)), ...update };
    await new Snapshots(scope).save([snapshot]);
    return describeSnapshot(jobId, snapshot);
  });
}

export function deleteSnapshot(context: RequestContext, jobId: string, id: string) {
  return holdJob(context, jobId, async ({ job: { checkpoint } }, scope) => {
    const snapshot = await findSnapshot(scope, id);
    if (id === checkpoint.last_snapshot?.id) {
      throw conflict(
        `Model snapshot [${id}] is the active snapshot of job [${jobId}], and cannot be deleted`,
      );
    }
    const snapshots = new Snapshots(scope);
    await snapshots.forget([snapshot]);
    await snapshots.release(snapshot.position, checkpoint.position);
  });
}

/** The checkpoint of the job as it was at the snapshot or, without one, at its beginning. */
async function rewound(scope: JobScope, checkpoint: Checkpoint, snapshot?: StoredSnapshot) {
  const position: Position = snapshot?.position ?? { read_until: checkpoint.origin };
  const time = readUntilOf({ position });
  const snapshots = new Snapshots(scope);
  const later = (await snapshots.list()).filter((other) => readUntilOf(other) > time);
  await snapshots.save(later.map((other) => ({ ...other, superseded: true })));
  const last_snapshot = snapshot && { id: snapshot.snapshot_id, at: snapshot.timestamp };
  return { ...checkpoint, position, last_snapshot, tidied_at: undefined };
}

/** Forgets the late data that reading again from the checkpoint's position will take in. */
async function withoutLateData(scope: JobScope, checkpoint: Checkpoint): Promise<Checkpoint> {
  const from = checkpoint.position.closed_until;
  await deleteLateAnnotations(scope, from);
  const late = checkpoint.late.filter(({ to }) => to <= (from ?? -Infinity));
  return { ...checkpoint, late, checked_late_at: undefined };
}

export function revertJob(
  context: RequestContext,
  jobId: string,
  id: string,
  deletesResults: boolean,
) {
  return holdJob(context, jobId, async (held, scope): Promise<ModelSnapshot> => {
    requireState(held.job, 'closed', 'revert to a snapshot');
    const { checkpoint } = held.job;
    const snapshot = id === EMPTY_SNAPSHOT ? undefined : await findSnapshot(scope, id);
    const reverted = await rewound(scope, checkpoint, snapshot);
    if (deletesResults) {
      await moveTo(held, scope, await withoutLateData(scope, reverted));
      const writer = new ResultWriter(scope);
      await writer.deleteFrom(reverted.position.closed_until);
      await writer.deleteCategoriesAfter(
        reverted.position.model_size_stats?.total_category_count ?? 0,
      );
    } else {
      // The results stay, so the older model takes over where they end.
      const analysis = await beginAnalysis(context, scope, reverted);
      const { closed_until } = checkpoint.position;
      if (closed_until !== undefined) await analysis.skipTo(closed_until);
      await moveTo(held, scope, await analysis.save());
    }
    await builtInJobs(context).note(jobId, 'info', `Reverted to snapshot [${id}].`);
    if (snapshot) return describeSnapshot(jobId, snapshot);
    return { job_id: jobId, snapshot_id: id, timestamp: 0, retain: false, snapshot_doc_count: 0 };
  });
}

function countBuckets(scope: JobScope, source: Source, checkpoint: Checkpoint, start: number) {
  const span = bucketSpanOf(scope.job);
  const from = Math.max(floorTo(start, span), checkpoint.origin ?? -Infinity);
  const end = floorTo(from, span) + MAX_CHECKED_BUCKETS * span;
  const to = Math.min(end, checkpoint.position.closed_until ?? from);
  return compareCounts(scope.job, source, JobDocuments.results(scope).index, { from, to });
}

async function findFirstLateBucket(scope: JobScope, source: Source, checkpoint: Checkpoint) {
  const { closed_until = 0 } = checkpoint.position;
  const start = closed_until - MAX_CHECKED_BUCKETS * bucketSpanOf(scope.job);
  const found = (await countBuckets(scope, source, checkpoint, start)).find(missingIn)?.timestamp;
  const known = checkpoint.late[0]?.from;
  return known !== undefined && known < (found ?? Infinity) ? known : found;
}

/** Old data is deleted first, and a replay without it would replace sound results with empty ones. */
async function requireDataRemains(
  scope: JobScope,
  source: Source,
  checkpoint: Checkpoint,
  from: number,
) {
  const first = Math.max(from, checkpoint.position.data_counts?.earliest_record_timestamp ?? 0);
  const buckets = await countBuckets(scope, source, checkpoint, first);
  const emptied = buckets.find(({ event_count, source_count }) => event_count - source_count >= 1);
  if (!emptied) return;
  throw conflict(
    `The source no longer holds all that was analysed in the bucket at ${new Date(emptied.timestamp).toISOString()}, so a replay would lose results. Pass [force] to replay anyway`,
  );
}

/** Goes back to before the late data. Results stay in place until the replay has rewritten them. */
export function reanalyzeJob(
  context: RequestContext,
  id: string,
  options: { start?: number; force?: boolean },
) {
  return holdJob(context, id, async (held, scope): Promise<ReanalyzeResponse> => {
    const { checkpoint } = held.job;
    const source = sourceOf(scope.cluster, scope.job, datafeedOf(held.job));
    const start =
      checkpoint.position.model &&
      (options.start ?? (await findFirstLateBucket(scope, source, checkpoint)));
    if (start === undefined) return { acknowledged: true, reanalyzing: false };
    const latest = Math.min(floorTo(start, bucketSpanOf(scope.job)), readUntilOf(checkpoint));
    const snapshots = new Snapshots(scope);
    const usable = (await snapshots.list()).filter(
      (one) => !one.superseded && readUntilOf(one) <= latest,
    );
    const snapshot = maxBy(usable, readUntilOf);
    const from = snapshot?.position.read_until ?? checkpoint.origin;
    if (!options.force) await requireDataRemains(scope, source, checkpoint, from ?? -Infinity);

    const replay = await withoutLateData(scope, await rewound(scope, checkpoint, snapshot));
    if (isActive(held.job) && checkpoint.feed) {
      await held.save({
        checkpoint: { ...replay, feed: { ...checkpoint.feed, real_time: false } },
      });
    } else {
      const keeps_open = checkpoint.opened_at !== undefined;
      await startRun(held, replay, { end: checkpoint.position.read_until, keeps_open });
    }
    await snapshots.release(checkpoint.position, replay.position);
    const origin = snapshot ? `snapshot [${snapshot.snapshot_id}]` : 'the beginning';
    await builtInJobs(context).note(id, 'info', `Re-analysing from ${origin}.`);
    return { acknowledged: true, reanalyzing: true, snapshot_id: snapshot?.snapshot_id, from };
  });
}
