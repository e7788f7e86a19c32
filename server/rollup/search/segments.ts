import isEqual from 'lodash/isEqual';
import orderBy from 'lodash/orderBy';
import { gridOf, intervalOf, timeFieldOf } from '../../../common/rollup/job_config';
import type { SearchWarning, TimeSpan } from '../../../common/rollup/types';
import { ALL_TIME } from '../state/repair_log';
import type { CoveringJob } from '../storage/coverage';

/** How far back two jobs' buckets are searched for a boundary that they share. */
const MAX_STEPS_BACK = 1000;

/** The stretch of time that one job answers for. */
export interface Segment extends TimeSpan {
  job: CoveringJob;
}

/** Jobs that still take in late data first, then those with the fewest rows to read. */
const byMerit = (segments: Segment[]) =>
  orderBy(segments, [
    ({ job }) => (job.checkpoint ? 0 : 1),
    ({ job }) => -intervalOf(job.config).millis,
    ({ job: { config } }) =>
      (config.groups.terms?.fields.length ?? 0) + (config.groups.histogram?.fields.length ?? 0),
    ({ until }) => -until,
  ]);

/** The best of the jobs whose first bucket is the earliest, or overlaps it. */
function bestOfEarliest(segments: Segment[], notBefore: number): Segment | undefined {
  const start = ({ from }: Segment) => Math.max(from, notBefore);
  const firstEnd = Math.min(...segments.map((one) => gridOf(one.job.config).next(start(one))));
  return byMerit(segments.filter((one) => start(one) < firstEnd))[0];
}

/** The latest time at which `later` can take over from `earlier` without cutting a bucket. */
function findHandover(earlier: Segment, later: Segment): number | undefined {
  if (later.from >= earlier.until) return earlier.until;
  const [own, other] = [gridOf(earlier.job.config), gridOf(later.job.config)];
  // Without a checkpoint the last bucket may be unfinished, so the later job is preferred for it.
  const lastBucket = own.floor(earlier.until - 1);
  const mayRedo = !earlier.job.checkpoint && later.from < lastBucket;
  let time = mayRedo ? lastBucket : earlier.until;
  for (let step = 0; step < MAX_STEPS_BACK && time >= Math.max(earlier.from, later.from); step++) {
    if (other.isBoundary(time)) return time;
    time = own.floor(Math.min(other.floor(time), time - 1));
  }
  return undefined;
}

/** Covers as much time as the jobs of one source can, each moment by one of them. */
export function chainJobs(jobs: CoveringJob[]): { segments: Segment[]; warnings: SearchWarning[] } {
  const whole = jobs.flatMap((job) => (job.span ? [{ job, ...job.span }] : []));
  const segments: Segment[] = [];
  let current = bestOfEarliest(whole, -Infinity);
  while (current) {
    const earlier = current;
    const reachFurther = whole.filter(
      ({ job, until }) =>
        until > earlier.until && timeFieldOf(job.config) === timeFieldOf(earlier.job.config),
    );
    const joinable = reachFurther.filter((later) => findHandover(earlier, later) !== undefined);
    const later = bestOfEarliest(joinable, earlier.until);
    const handover = (later && findHandover(earlier, later)) ?? earlier.until;
    segments.push({ ...earlier, until: handover });
    if (!later) return { segments, warnings: reachFurther.map((one) => unjoinable(earlier, one)) };
    current = { ...later, from: Math.max(later.from, handover) };
  }
  return { segments, warnings: [] };
}

const unjoinable = (earlier: Segment, later: Segment): SearchWarning => ({
  type: 'job_left_out',
  reason: `Job [${later.job.config.id}] has rows after ${new Date(earlier.until).toISOString()}, where those of job [${earlier.job.config.id}] end. They are left out, since the two jobs' buckets do not line up.`,
});

/** Whether `job` feeds `tier`, directly or through others, with all of its documents. */
export const isBeneath = (job: CoveringJob, tier: CoveringJob) =>
  isEqual(job.config.query, tier.config.query) &&
  (tier.below ?? []).some(({ index, id }) => index === job.index && id === job.config.id);

/** Hands each bucket that a time range cuts to the coarsest tier beneath that has all of it. */
export function refine(segment: Segment, cuts: number[], jobs: CoveringJob[]): Segment[] {
  const { job: tier } = segment;
  const grid = gridOf(tier.config);
  for (const cut of tier.below ? cuts : []) {
    if (cut <= segment.from || cut >= segment.until || grid.isBoundary(cut)) continue;
    const [from, until] = [grid.floor(cut), grid.next(cut)];
    const covers = ({ span, expired_until = -Infinity }: CoveringJob) =>
      span !== undefined &&
      span.until >= until &&
      expired_until <= from &&
      // In a tier's first bucket, the rows beneath begin wherever the data does.
      (span.from <= from || (span.from < until && tier.span?.from === from));
    const finer = jobs.filter((job) => isBeneath(job, tier) && covers(job));
    const [best] = byMerit(finer.map((job) => ({ job, from, until })));
    if (!best) continue;
    return [{ ...segment, until: from }, best, { ...segment, from: until }]
      .filter((part) => part.from < part.until)
      .flatMap((part) => refine(part, cuts, jobs));
  }
  return [segment];
}

/** The times whose rows retention has deleted, and that no segment answers for. */
export function findExpired(segments: Segment[], expired: CoveringJob[]): TimeSpan[] {
  // Where a deleted job began is no longer known, but a tier over it began there too.
  const starts = expired.map(
    (job) =>
      job.checkpoint?.rolled_from ??
      segments.find((segment) => isBeneath(job, segment.job))?.job.checkpoint?.rolled_from ??
      ALL_TIME.from,
  );
  const end = Math.max(...expired.map(({ expired_until = -Infinity }) => expired_until));
  const gaps = [...segments, undefined].map((next, i) => ({
    from: segments[i - 1]?.until ?? ALL_TIME.from,
    until: Math.min(next?.from ?? end, end),
  }));
  return gaps.filter(({ from, until }) => Math.max(from, Math.min(...starts)) < until);
}
