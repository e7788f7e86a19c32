import sumBy from 'lodash/sumBy';
import type { DelayedDataReport } from '../../../common/anomaly/api';
import { DEFAULT_QUERY_DELAY } from '../../../common/anomaly/datafeed_config';
import { parseDuration, SECOND } from '../../../common/duration';
import { badRequest, conflict } from '../../../common/errors';
import { allOf, search } from '../../cluster/search';
import type { RequestContext } from '../../request_context';
import { bucketSpanOf, checkWindowOf, MAX_CHECKED_BUCKETS } from '../datafeed/datafeed_rules';
import { sourceOf } from '../datafeed/source';
import type { ResolvedJob } from '../state/job_types';
import type { Period } from '../state/options';
import { IS_FINAL, ofType } from '../results/job_documents';
import { ceilTo, floorTo } from '../../../common/anomaly/explorer_grid';
import { compareCounts, missingIn } from './bucket_counts';
import { measureLateStretches } from './delayed_check';
import { suggestQueryDelay } from './late_stretches';

async function finalisedUntil({ cluster }: RequestContext, { job, resultsIndex }: ResolvedJob) {
  const body = {
    query: allOf({ term: { job_id: job.job_id } }, ofType('bucket'), IS_FINAL),
    sort: [{ timestamp: { order: 'desc', unmapped_type: 'date' } }],
    size: 1,
    _source: false,
  };
  const [hit] = (await search(cluster, resultsIndex, body)).hits.hits;
  return hit ? Number(hit.sort?.[0]) + bucketSpanOf(job) : 0;
}

/** Compares the buckets of a job of either runner with its source, by default over the check window. */
export async function reportDelayedData(
  context: RequestContext,
  resolved: ResolvedJob,
  period: Period,
): Promise<DelayedDataReport> {
  const { job, record, resultsIndex } = resolved;
  const datafeed = job.datafeed_config;
  if (!datafeed) throw conflict(`Job [${job.job_id}] has no datafeed`);
  const span = bucketSpanOf(job);
  const known = record?.checkpoint.late ?? [];
  const end = Math.min(
    ceilTo(period.end ?? Infinity, span),
    await finalisedUntil(context, resolved),
  );
  const limit = end - MAX_CHECKED_BUCKETS * span;
  const usualStart = Math.min(end - checkWindowOf(job, datafeed), known[0]?.from ?? Infinity);
  const start = floorTo(period.start ?? Math.max(usualStart, limit), span);
  if (start < limit) throw badRequest('[start] and [end] may be at most 10,000 buckets apart');

  const source = sourceOf(context.cluster, job, datafeed);
  const from = Math.max(start, record?.checkpoint.origin ?? start);
  const buckets = await compareCounts(job, source, resultsIndex, { from, to: end });
  const stretches = await measureLateStretches(job, source, buckets, known);
  const query_delay = datafeed.query_delay ?? DEFAULT_QUERY_DELAY;
  return {
    job_id: job.job_id,
    start,
    end,
    bucket_span: span / SECOND,
    buckets,
    missing_count: sumBy(buckets, missingIn),
    earliest_missing_timestamp: stretches[0]?.from,
    query_delay,
    suggested_query_delay: suggestQueryDelay(stretches, parseDuration(query_delay)),
  };
}
