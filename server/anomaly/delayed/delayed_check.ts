import sumBy from 'lodash/sumBy';
import type { JobConfig } from '../../../common/anomaly/job_config';
import { DAY, MINUTE } from '../../../common/duration';
import { documentId } from '../../cluster/bulk';
import { bucketSpanOf, checkWindowOf, MAX_CHECKED_BUCKETS } from '../datafeed/datafeed_rules';
import type { Source } from '../datafeed/source';
import type { Checkpoint, JobScope, LateStretch, StoredDatafeed } from '../state/job_types';
import { JobDocuments, ofType } from '../results/job_documents';
import { stamped } from '../results/stored_results';
import { floorTo } from '../../../common/anomaly/explorer_grid';
import { compareCounts, longestArrival } from './bucket_counts';
import type { BucketCount } from './bucket_counts';
import { findLateStretches } from './late_stretches';

const CHECK_INTERVAL = 15 * MINUTE;
const REMEMBERED_STRETCHES = 50;
/** How long a stretch that has left the check window still counts against the job's health. */
const REMEMBER_MS = DAY;

export function nextCheckAt(job: JobConfig, datafeed: StoredDatafeed, checkpoint: Checkpoint) {
  if (!datafeed.delayed_data_check_config.enabled) return Infinity;
  const interval = Math.min(CHECK_INTERVAL, checkWindowOf(job, datafeed));
  return (checkpoint.checked_late_at ?? -Infinity) + interval;
}

export const countLate = (stretches: LateStretch[]) => sumBy(stretches, 'missing');

/** The stretches that miss documents, with the true delay where documents note their arrival. */
export async function measureLateStretches(
  job: JobConfig,
  source: Source,
  buckets: BucketCount[],
  known: LateStretch[],
): Promise<LateStretch[]> {
  const stretches = findLateStretches(buckets, bucketSpanOf(job), known, Date.now());
  const [first, last] = [stretches[0], stretches.at(-1)];
  const longest =
    first && last && (await longestArrival(source, { from: first.from, to: last.to }));
  if (longest === undefined) return stretches;
  return stretches.map((stretch) => ({ ...stretch, delay: Math.min(stretch.delay, longest) }));
}

/** Deletes the annotations of late data in buckets from this time on. */
export function deleteLateAnnotations(scope: JobScope, from: number | undefined): Promise<void> {
  const later = { range: { end_timestamp: { gt: from, format: 'epoch_millis' } } };
  return JobDocuments.results(scope).delete(ofType('system_annotation'), later);
}

async function annotate(scope: JobScope, stretches: LateStretch[], stale: LateStretch[]) {
  const { job_id } = scope.job;
  const idOf = ({ from }: LateStretch) => documentId(job_id, 'delayed_data', from);
  const annotationOf = ({ from, to, missing, seen_at }: LateStretch) => ({
    result_type: 'system_annotation',
    job_id,
    type: 'annotation',
    event: 'delayed_data',
    annotation: `The datafeed missed ${missing} documents that were indexed after it had read this time. Re-analyse the job to take them in, and consider a longer query_delay.`,
    timestamp: from,
    end_timestamp: to,
    create_time: seen_at,
    modified_time: Date.now(),
  });
  await JobDocuments.results(scope).write([
    ...stale.map((stretch) => ({ id: idOf(stretch), delete: true as const })),
    ...stretches.map((stretch) => ({
      id: idOf(stretch),
      document: stamped(annotationOf(stretch)),
    })),
  ]);
}

/** Compares the latest finalised buckets with the source, and annotates what they missed. */
export async function checkForLateData(
  scope: JobScope,
  source: Source,
  checkpoint: Checkpoint,
): Promise<{ late: LateStretch[]; newlyMissed: number }> {
  const { job } = scope;
  const { late: known, origin = -Infinity, position } = checkpoint;
  const to = position.closed_until;
  if (to === undefined) return { late: known, newlyMissed: 0 };
  const span = bucketSpanOf(job);
  const windowStart = floorTo(to - checkWindowOf(job, source.datafeed), span);
  // A stretch that reaches into the window is counted whole, so its annotation does not shrink.
  const rechecked = known.filter((stretch) => stretch.to > windowStart);
  const start = Math.min(windowStart, rechecked[0]?.from ?? windowStart);
  const from = Math.max(start, to - MAX_CHECKED_BUCKETS * span, origin);
  const buckets = await compareCounts(job, source, JobDocuments.results(scope).index, { from, to });
  const found = await measureLateStretches(job, source, buckets, known);
  await annotate(scope, found, rechecked);
  const older = known.filter(
    (stretch) => stretch.to <= windowStart && Date.now() - stretch.seen_at < REMEMBER_MS,
  );
  return {
    late: condense([...older, ...found]),
    newlyMissed: Math.max(countLate(found) - countLate(rechecked), 0),
  };
}

/** Keeps the checkpoint small by joining the oldest stretches into one. */
function condense(stretches: LateStretch[]): LateStretch[] {
  if (stretches.length <= REMEMBERED_STRETCHES) return stretches;
  const joined = stretches.slice(0, 1 - REMEMBERED_STRETCHES).reduce((first, next) => ({
    from: first.from,
    to: next.to,
    missing: first.missing + next.missing,
    seen_at: Math.max(first.seen_at, next.seen_at),
    delay: Math.max(first.delay, next.delay),
  }));
  return [joined, ...stretches.slice(1 - REMEMBERED_STRETCHES)];
}
