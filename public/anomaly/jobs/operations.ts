import type { JobOverview, JobsResponse } from '../../../common/anomaly/api';
import { apiPath } from '../../api/client';
import type { ApiClient } from '../../api/client';

export const jobPath = (id: string) => apiPath`/_ml/anomaly_detectors/${id}`;
export const datafeedPath = (id: string) => apiPath`/_ml/datafeeds/${id}`;

/** Without a start, the datafeed goes on from where it stopped; without an end, for ever. */
export interface RunRange {
  start?: number;
  end?: number;
}

export async function readJob(api: ApiClient, id: string) {
  const { jobs } = await api.get<JobsResponse>(jobPath(id));
  const job = jobs.find(({ job_id }) => job_id === id);
  if (!job) throw new Error(`[${id}] is not the ID of a job.`);
  return job;
}

export async function startJob(api: ApiClient, overview: JobOverview, range: RunRange = {}) {
  const { job, stats } = overview;
  if (!job.datafeed_config) throw new Error('The job has no datafeed to start.');
  if (stats.state === 'failed') await stopJob(api, overview);
  if (stats.state !== 'opened') await api.post(`${jobPath(job.job_id)}/_open`);
  const asText = (time?: number) => (time === undefined ? undefined : new Date(time).toISOString());
  const body = { start: asText(range.start), end: asText(range.end) };
  await api.post(`${datafeedPath(job.datafeed_config.datafeed_id)}/_start`, { body });
}

export async function stopJob(api: ApiClient, { job, stats, datafeed_stats: feed }: JobOverview) {
  const query = { force: stats.state === 'failed' };
  if (feed && feed.state !== 'stopped') {
    await api.post(`${datafeedPath(feed.datafeed_id)}/_stop`, { query });
  }
  await api.post(`${jobPath(job.job_id)}/_close`, { query });
}
