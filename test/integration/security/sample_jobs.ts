import { HOUR } from '../../../common/duration';
import { eventually } from '../../support/http';
import type { HttpClient } from '../../support/http';
import type { SecuredCluster } from './secured_cluster';

/** The value of `host` in the source. It must reach nobody who cannot read the source. */
export const SECRET = 'payroll-7';
export const HOURS = 200;
const SPIKE_HOUR = 180;

/** One reading an hour from two hosts, ending a day ago, with one spike. */
export async function createSource(cluster: SecuredCluster, suffix: string, hours = HOURS) {
  const index = cluster.name(suffix);
  const properties = { time: { type: 'date' }, host: { type: 'keyword' }, value: { type: 'long' } };
  await cluster.admin.put(`/${index}`, {
    settings: { number_of_replicas: 0 },
    mappings: { properties },
  });
  const first = (Math.floor(Date.now() / HOUR) - hours - 24) * HOUR;
  const documents = Array.from({ length: hours }, (_, hour) =>
    [SECRET, 'web-1'].map((host) => ({
      time: first + hour * HOUR,
      host,
      value: host === SECRET && hour === SPIKE_HOUR ? 5000 : 100 + ((hour * hour) % 7),
    })),
  ).flat();
  const lines = documents.map((document) => `{"index":{}}\n${JSON.stringify(document)}\n`);
  await cluster.admin.post(`/${index}/_bulk?refresh=true`, lines.join(''));
  return { index, total: documents.reduce((sum, { value }) => sum + value, 0) };
}

export interface Placement {
  id: string;
  source: string;
  /** For rollups and transforms. */
  destination: string;
  /** For anomaly jobs. */
  resultsName: string;
  query?: object;
}

/** A built-in job of one kind, which keeps running once it has caught up. */
export interface SampleJob {
  kind: string;
  /** The collection that its routes are under. */
  base: string;
  body(job: Placement): object;
  start(api: HttpClient, id: string): Promise<unknown>;
  stop(api: HttpClient, id: string): Promise<unknown>;
  /** The job's statistics, and how many source documents they say that it has read. */
  progress(api: HttpClient, id: string): Promise<{ stats: any; read: number; failed: boolean }>;
  /** A change to the definition that a running job accepts. */
  update: object;
}

const JOBS = '/_ml/anomaly_detectors';

export const ANOMALY: SampleJob = {
  kind: 'anomaly job',
  base: JOBS,
  body: ({ source, resultsName, query }) => ({
    results_index_name: resultsName,
    analysis_config: {
      bucket_span: '1h',
      detectors: [{ function: 'mean', field_name: 'value', partition_field_name: 'host' }],
      influencers: ['host'],
    },
    data_description: { time_field: 'time' },
    datafeed_config: { indices: [source], query, frequency: '2s' },
  }),
  async start(api, id) {
    await api.post(`${JOBS}/${id}/_open`);
    await api.post(`/_ml/datafeeds/${id}/_start`);
  },
  stop: (api, id) => api.post(`${JOBS}/${id}/_close?force=true`),
  async progress(api, id) {
    const [stats] = (await api.get(`${JOBS}/${id}/_stats`)).jobs;
    const read = stats.data_counts.processed_record_count;
    return { stats, read, failed: stats.state === 'failed' };
  },
  update: { description: 'changed' },
};

export const ROLLUP: SampleJob = {
  kind: 'rollup job',
  base: '/_rollup/job',
  body: ({ source, destination, query }) => ({
    index_pattern: source,
    rollup_index: destination,
    query,
    cron: '*/2 * * * * ?',
    page_size: 1000,
    groups: {
      date_histogram: { field: 'time', fixed_interval: '1h' },
      terms: { fields: ['host'] },
    },
    metrics: [{ field: 'value', metrics: ['sum'] }],
  }),
  start: (api, id) => api.post(`/_rollup/job/${id}/_start`),
  stop: (api, id) => api.post(`/_rollup/job/${id}/_stop?wait_for_completion=true`),
  async progress(api, id) {
    const [stats] = (await api.get(`/_rollup/job/${id}`)).jobs;
    const failed = stats.status.job_state === 'failed';
    return { stats, read: stats.stats.documents_processed, failed };
  },
  update: { page_size: 500 },
};

export const TRANSFORM: SampleJob = {
  kind: 'transform',
  base: '/_transform',
  body: ({ source, destination, query }) => ({
    source: { index: source, query },
    dest: { index: destination },
    frequency: '2s',
    sync: { time: { field: 'time' } },
    pivot: {
      group_by: { host: { terms: { field: 'host' } } },
      aggregations: { total: { sum: { field: 'value' } } },
    },
  }),
  start: (api, id) => api.post(`/_transform/${id}/_start`),
  stop: (api, id) => api.post(`/_transform/${id}/_stop?force=true&wait_for_completion=true`),
  async progress(api, id) {
    const [stats] = (await api.get(`/_transform/${id}/_stats`)).transforms;
    return { stats, read: stats.stats.documents_processed, failed: stats.state === 'failed' };
  },
  update: { description: 'changed' },
};

export const SAMPLE_JOBS = [ANOMALY, ROLLUP, TRANSFORM];

export const placementOf = (cluster: SecuredCluster, name: string, source: string): Placement => ({
  id: cluster.name(name),
  source,
  destination: cluster.name(`summary-${name}`),
  resultsName: cluster.name('team'),
});

export const create = (api: HttpClient, sample: SampleJob, job: Placement) =>
  api.put(`${sample.base}/${job.id}?runner=tidemark`, sample.body(job));

export async function remove(api: HttpClient, sample: SampleJob, id: string) {
  await sample.stop(api, id).catch(() => undefined);
  await api.send('DELETE', `${sample.base}/${id}`);
}

/** Waits until the job has read exactly this many documents, and gives up if it fails. */
export async function hasRead(api: HttpClient, sample: SampleJob, id: string, documents: number) {
  const { stats, failed } = await eventually(async () => {
    const progress = await sample.progress(api, id);
    if (!progress.failed) expect(progress.read).toBe(documents);
    return progress;
  }, 180_000);
  if (failed) throw new Error(`${id} failed: ${JSON.stringify(stats.health)}`);
}

/** Waits until a job whose key was revoked has failed and says what to do, then does that. */
export async function reauthorise(api: HttpClient, sample: SampleJob, id: string) {
  // A job that has caught up may not ask the cluster anything until its next bucket.
  if (sample === ROLLUP) await api.send('POST', `${sample.base}/${id}/_schedule_now`);
  await eventually(async () => {
    const { failed, stats } = await sample.progress(api, id);
    expect(failed).toBe(true);
    expect(JSON.stringify(stats.health)).toMatch(/To reauthorise it/);
  });
  await sample.stop(api, id);
  await sample.start(api, id);
}
