import type { estypes } from '@elastic/elasticsearch';
import type { DatafeedStats, JobStats } from '../../../common/anomaly/api';
import { DAY } from '../../../common/duration';
import type { Health, HealthIssue } from '../../../common/jobs';
import type { Cluster } from '../../cluster/cluster';
import { path } from '../../cluster/path';
import { allOf, search, timeRange } from '../../cluster/search';
import { readNative } from '../../jobs/runner_selection';
import { NATIVE_ANNOTATIONS } from '../annotations';
import { DELAYED_DATA, sizeWarnings } from '../jobs/health';

interface LateJobs {
  jobs?: { buckets: Array<{ key: string; doc_count: number }> };
}

/** The cluster tells of late data only in annotations: the last day's, by job. */
async function countLateAnnotations(cluster: Cluster): Promise<Map<string, number>> {
  const body = {
    size: 0,
    query: allOf({ term: { event: 'delayed_data' } }, timeRange('modified_time', Date.now() - DAY)),
    aggs: { jobs: { terms: { field: 'job_id', size: 10_000 } } },
  };
  const answer = await readNative(cluster, 'anomaly', () =>
    search<unknown, LateJobs>(cluster, NATIVE_ANNOTATIONS.read, body),
  );
  return new Map(answer?.aggregations?.jobs?.buckets.map(({ key, doc_count }) => [key, doc_count]));
}

function healthOfNative(stats: estypes.MlJobStats, lateCount: number | undefined): Health {
  const issues: HealthIssue[] = sizeWarnings(stats.model_size_stats);
  if (lateCount) {
    issues.unshift({
      ...DELAYED_DATA,
      details: "The job's annotations say when.",
      count: lateCount,
    });
  }
  if (stats.state === 'failed') {
    const details = stats.assignment_explanation || "The job's messages say why.";
    issues.unshift({ type: 'job_failed', issue: 'The job has failed', details, count: 1 });
  }
  if (issues.length === 0) return { status: 'green' };
  return { status: stats.state === 'failed' ? 'red' : 'yellow', issues };
}

/** By job id. */
export async function nativeJobStats(cluster: Cluster): Promise<Map<string, JobStats>> {
  const [{ jobs }, late] = await Promise.all([
    cluster.request<estypes.MlGetJobStatsResponse>('GET', path`/_ml/anomaly_detectors/_stats`),
    countLateAnnotations(cluster),
  ]);
  return new Map(
    jobs.map((stats) => {
      const health = healthOfNative(stats, late.get(stats.job_id));
      return [stats.job_id, { ...stats, runner: 'elasticsearch', health } as JobStats];
    }),
  );
}

/** By datafeed id. */
export async function nativeDatafeedStats(cluster: Cluster) {
  const { datafeeds } = await cluster.request<estypes.MlGetDatafeedStatsResponse>(
    'GET',
    path`/_ml/datafeeds/_stats`,
  );
  return new Map<string, Omit<DatafeedStats, 'job_id'>>(
    datafeeds.map((stats) => [stats.datafeed_id, { ...stats, runner: 'elasticsearch' }]),
  );
}
