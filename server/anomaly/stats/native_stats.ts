import type { estypes } from '@elastic/elasticsearch';
import type { AnomalyJob, JobOverview } from '../../../common/anomaly/api';
import { DAY } from '../../../common/duration';
import { hasStatus, messageOf } from '../../../common/errors';
import type { Health, HealthIssue } from '../../../common/jobs';
import { ignoreMissing } from '../../cluster/errors';
import { path } from '../../cluster/path';
import { allOf, search, timeRange } from '../../cluster/search';
import { healthWith, jobFailed } from '../../jobs/health';
import type { RequestContext } from '../../request_context';
import { NATIVE_ANNOTATIONS } from '../results/results_index';
import { DELAYED_DATA, sizeWarnings } from './health';

interface LateJobs {
  jobs?: { buckets: Array<{ key: string; doc_count: number }> };
}

type LateWarnings = (jobId: string) => HealthIssue[];

/** The cluster tells of late data only in annotations. Those of the last day count. */
async function readLateWarnings({ cluster, access }: RequestContext): Promise<LateWarnings> {
  const body = {
    size: 0,
    query: allOf({ term: { event: 'delayed_data' } }, timeRange('modified_time', Date.now() - DAY)),
    aggs: { jobs: { terms: { field: 'job_id', size: 10_000 } } },
  };
  try {
    await access.require({ read: [NATIVE_ANNOTATIONS.read] }, "the job's annotations");
    const answer = await search<unknown, LateJobs>(cluster, NATIVE_ANNOTATIONS.read, body).catch(
      ignoreMissing,
    );
    const details = "The job's annotations say when.";
    return (id) =>
      (answer?.aggregations?.jobs?.buckets ?? [])
        .filter(({ key }) => key === id)
        .map(({ doc_count: count }) => ({ ...DELAYED_DATA, details, count }));
  } catch (error) {
    if (!hasStatus(error, 403)) throw error;
    const issue = 'Whether documents arrived too late is unknown';
    return () => [{ type: 'delayed_data_unknown', issue, details: messageOf(error), count: 1 }];
  }
}

function healthOfNative(stats: estypes.MlJobStats, late: HealthIssue[]): Health {
  const issues = [...late, ...sizeWarnings(stats.model_size_stats)];
  if (stats.state === 'failed') {
    issues.unshift(jobFailed(stats.assignment_explanation || "The job's messages say why."));
  }
  return healthWith(issues, stats.state === 'failed');
}

/** Leaves out a job that has been deleted since it was listed. */
export async function nativeOverviews(context: RequestContext, listed: AnomalyJob[]) {
  const { cluster } = context;
  const [{ jobs }, { datafeeds }, lateWarningsOf] = await Promise.all([
    cluster.request<estypes.MlGetJobStatsResponse>('GET', path`/_ml/anomaly_detectors/_stats`),
    cluster.request<estypes.MlGetDatafeedStatsResponse>('GET', path`/_ml/datafeeds/_stats`),
    readLateWarnings(context),
  ]);
  return listed.flatMap((job) => {
    const { job_id, runner, datafeed_config } = job;
    const found = jobs.find((one) => one.job_id === job_id);
    if (!found) return [];
    const stats = { ...found, runner, health: healthOfNative(found, lateWarningsOf(job_id)) };
    const feed = datafeeds.find((one) => one.datafeed_id === datafeed_config?.datafeed_id);
    return { job, stats, datafeed_stats: feed && { ...feed, runner, job_id } } as JobOverview;
  });
}
