import type { AnomalyJob, JobOverview } from '../../common/anomaly/api';
import { ceilTo } from '../../common/anomaly/explorer_grid';
import { defaultFrequency } from '../../common/anomaly/datafeed_config';
import { HOUR, parseDuration } from '../../common/duration';
import { fitsAny } from '../../common/id_patterns';
import { ignoreMissing } from '../cluster/errors';
import { allOf, search } from '../cluster/search';
import type { JobWatch, WatchedJob } from '../jobs/watched_job';
import { plainState } from '../jobs/watched_job';
import type { RequestContext } from '../request_context';
import { bucketSpanOf } from './datafeed/datafeed_rules';
import { incidentsOf } from './incidents';
import { anomalyKind } from './kind';
import { nativeRunner } from './native_runner';
import { NATIVE_RESULTS_INDEX, resultsIndexOf } from './results/results_index';
import { describeJob, sourcesOf } from './state/job_record';
import type { Checkpoint, Definition, ResolvedJob } from './state/job_types';
import { namesOf } from './state/names';

/** The cluster does not say when a look-back began, so results this overdue count as one. */
const NATIVE_HISTORY_MS = HOUR;

interface LatestBuckets {
  jobs?: { buckets: Array<{ key: string; latest: { value: number } }> };
}

function paceOf(job: AnomalyJob) {
  const given = job.datafeed_config?.frequency;
  const frequency = given
    ? parseDuration(given)
    : defaultFrequency(job.analysis_config.bucket_span);
  const nextRunAfter = (time: number) => time + frequency;
  return { groups: job.groups, bucketMs: bucketSpanOf(job), nextRunAfter };
}

const readerOf =
  (job: ResolvedJob): NonNullable<WatchedJob<RequestContext>['results']>['read'] =>
  (context, query) =>
    incidentsOf(context, [job], query);

/** The start of each job's last final bucket. */
async function readLatestBuckets({ cluster }: RequestContext, ids: string[]) {
  const answer = await search<unknown, LatestBuckets>(cluster, NATIVE_RESULTS_INDEX, {
    size: 0,
    query: allOf(
      { terms: { job_id: ids } },
      { term: { result_type: 'bucket' } },
      { term: { is_interim: false } },
    ),
    aggs: {
      jobs: {
        terms: { field: 'job_id', size: ids.length },
        aggs: { latest: { max: { field: 'timestamp' } } },
      },
    },
  }).catch(ignoreMissing);
  return new Map(answer?.aggregations?.jobs?.buckets.map(({ key, latest }) => [key, latest.value]));
}

function describeNative(
  { job, stats, datafeed_stats: feed }: JobOverview,
  latestBucket: number | undefined,
): WatchedJob<RequestContext> {
  const pace = paceOf(job);
  const until = latestBucket === undefined ? 0 : latestBucket + pace.bucketMs;
  const delay = parseDuration(job.datafeed_config?.query_delay ?? '0');
  const frequency = pace.nextRunAfter(0);
  const isLive = feed?.running_state?.real_time_running;
  return {
    ...pace,
    type: 'anomaly',
    id: job.job_id,
    sources: [...sourcesOf(job.datafeed_config), NATIVE_RESULTS_INDEX],
    state: stats.state === 'failed' ? 'failed' : plainState(feed?.state ?? 'stopped'),
    trouble: stats.assignment_explanation || undefined,
    progress: until + stats.data_counts.processed_record_count,
    documents: isLive ? stats.data_counts.processed_record_count : undefined,
    // It shows progress only with new data or a new bucket.
    nextRunAfter: (time) => time + Math.max(frequency, pace.bucketMs),
    results: {
      until,
      historyUntil: Math.max(job.create_time, Date.now() - NATIVE_HISTORY_MS - delay - frequency),
      nextAt: isLive ? ceilTo(until + pace.bucketMs, frequency) + delay : undefined,
      read: readerOf({ job, resultsIndex: NATIVE_RESULTS_INDEX }),
    },
  };
}

export const anomalyWatch: JobWatch<RequestContext, Definition, Checkpoint> = {
  type: 'anomaly',
  kind: anomalyKind,
  builtIn(stored, { settings }) {
    const record = { ...stored, chore: undefined };
    const { position, feed, history_until = 0 } = record.checkpoint;
    const job = describeJob(record);
    return {
      ...paceOf(job),
      documents: feed?.real_time ? (position.data_counts?.processed_record_count ?? 0) : undefined,
      results: {
        until: position.closed_until ?? 0,
        historyUntil: Math.max(record.created_at, history_until),
        read: readerOf({ job, record, resultsIndex: resultsIndexOf(job, settings) }),
      },
    };
  },
  async native(context, patterns) {
    const runner = nativeRunner(context);
    const jobs = (await runner.list(['*'])).filter(({ job }) => fitsAny(patterns, namesOf(job)));
    if (jobs.length === 0) return [];
    const ids = jobs.map(({ job }) => job.job_id);
    await context.access.require({ read: [NATIVE_RESULTS_INDEX] }, `the results of [${ids[0]}]`);
    const [overviews, latest] = await Promise.all([
      runner.overviews(jobs),
      readLatestBuckets(context, ids),
    ]);
    return overviews.map((overview) => describeNative(overview, latest.get(overview.job.job_id)));
  },
};
