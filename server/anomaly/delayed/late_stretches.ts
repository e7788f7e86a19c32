import { DAY, formatDuration, HOUR, MINUTE, SECOND } from '../../../common/duration';
import type { LateStretch } from '../state/job_types';
import { ceilTo } from '../../../common/anomaly/explorer_grid';
import { missingIn } from './bucket_counts';
import type { BucketCount } from './bucket_counts';

/** Documents later than this were backfilled: nobody would wait as long for every result. */
const LONGEST_USEFUL_DELAY = DAY;

/**
 * Joins neighbouring buckets that miss documents. Those documents had arrived by the time they were
 * first seen, which bounds their delay; what `known` already held keeps its earlier, closer bound.
 */
export function findLateStretches(
  buckets: BucketCount[],
  bucketSpan: number,
  known: LateStretch[],
  now: number,
): LateStretch[] {
  const stretches: LateStretch[] = [];
  for (const bucket of buckets.filter(missingIn)) {
    const { timestamp } = bucket;
    const seen = known.find(({ from, to }) => from <= timestamp && timestamp < to);
    const previous = stretches.at(-1)?.to === timestamp ? stretches.pop() : undefined;
    stretches.push({
      from: previous?.from ?? timestamp,
      to: timestamp + bucketSpan,
      missing: (previous?.missing ?? 0) + missingIn(bucket),
      seen_at: Math.max(previous?.seen_at ?? 0, seen?.seen_at ?? now),
      delay: Math.max(previous?.delay ?? 0, seen?.delay ?? now - timestamp),
    });
  }
  return stretches;
}

/** A round delay, longer than the current one, that covers every stretch that waiting can cure. */
export function suggestQueryDelay(stretches: LateStretch[], current: number): string | undefined {
  const curable = stretches.filter(({ delay }) => delay <= LONGEST_USEFUL_DELAY);
  if (curable.length === 0) return undefined;
  const needed = curable.reduce((most, { delay }) => Math.max(most, delay), current) + SECOND;
  const unit = [HOUR, MINUTE].find((size) => needed > 3 * size) ?? 10 * SECOND;
  return formatDuration(ceilTo(needed, unit));
}
