import { HOUR } from '../../../common/duration';
import { unpack } from '../../../server/anomaly/model/packing';
import { seededNoise, START } from '../../support/detection';
import { eventually } from '../../support/http';
import { testClusterUrl } from '../../support/tidemark';
import type { TestTidemark } from '../../support/tidemark';

export const JOBS = '/_ml/anomaly_detectors';
export const FEEDS = '/_ml/datafeeds';

export const hours = (count: number) => START + count * HOUR;

export const METRIC_FIELDS = { time: 'date', host: 'keyword', value: 'double' };

/** Four readings an hour from each host, near 100 but for the `spikes` of host `a`, by hour. */
export function metrics(
  hourCount: number,
  spikes: Record<number, number> = {},
  hosts = ['a', 'b'],
) {
  const random = seededNoise(1).uniform;
  return Array.from({ length: hourCount * 4 }, (_, i) =>
    hosts.map((host) => ({
      time: hours(i / 4),
      host,
      // Sums of such values are exact, however a bucket is divided between reads.
      value:
        100 +
        Math.floor(1024 * random()) / 256 +
        ((host === 'a' && spikes[Math.floor(i / 4)]) || 0),
    })),
  ).flat();
}

export const MEAN_BY_HOST = { function: 'mean', field_name: 'value', partition_field_name: 'host' };

/** An hourly job over `metrics`. */
export const jobOver = (index: string, { analysis = {}, datafeed = {}, ...job }: any = {}) => ({
  analysis_config: {
    bucket_span: '1h',
    detectors: [MEAN_BY_HOST],
    influencers: ['host'],
    ...analysis,
  },
  data_description: { time_field: 'time' },
  datafeed_config: { indices: [index], ...datafeed },
  ...job,
});

/** A connection to the test cluster, with its credentials, by way of the proxy. */
export const through = (proxy: { url: string }) => ({
  connection: {
    url: Object.assign(new URL(testClusterUrl()), { host: new URL(proxy.url).host }).href,
  },
});

const UNREPEATABLE = ['job_id', 'written_at'];

/** Drives jobs whose datafeed has the job's id. */
export function jobsOf(tidemark: TestTidemark, runner = 'tidemark') {
  const { api, cluster } = tidemark;
  const resultsIndex = `${tidemark.prefix}-anomalies-shared`;
  const stats = async (id: string) => (await api.get(`${JOBS}/${id}/_stats`)).jobs[0];
  const feedStats = async (id: string) => (await api.get(`${FEEDS}/${id}/_stats`)).datafeeds[0];

  async function start(id: string, period: object = {}) {
    await api.post(`${JOBS}/${id}/_open`);
    await api.post(`${FEEDS}/${id}/_start`, period);
  }

  async function finished(id: string) {
    await eventually(async () => expect((await feedStats(id)).state).toBe('stopped'));
    const ended = await stats(id);
    if (ended.state === 'failed') throw new Error(ended.health.issues[0].details);
    return ended;
  }

  async function stored(id: string, types: string[]): Promise<any[]> {
    const { hits } = await cluster.post(`/${resultsIndex}/_search`, {
      query: { bool: { filter: [{ term: { job_id: id } }, { terms: { result_type: types } }] } },
      sort: [
        'timestamp',
        'result_type',
        'detector_index',
        'partition_field_value',
        'by_field_value',
      ].concat(
        'over_field_value',
        'influencer_field_name',
        'influencer_field_value',
        'category_id',
      ),
      size: 10_000,
    });
    return hits.hits.map((hit: any) => hit._source);
  }

  return {
    resultsIndex,
    stats,
    feedStats,
    start,
    finished,
    stored,
    create: (id: string, job: object) => api.put(`${JOBS}/${id}?runner=${runner}`, job),
    async run(id: string, job: object, period: object) {
      await this.create(id, job);
      return this.resume(id, period);
    },
    async resume(id: string, period: object) {
      await start(id, period);
      return finished(id);
    },
    buckets: (id: string) => stored(id, ['bucket']),
    records: (id: string) => stored(id, ['record']),
    messages: async (id: string): Promise<string> =>
      (await api.get(`${JOBS}/${id}/_messages`)).messages
        .map(({ message }: any) => message)
        .join('\n'),
    /** Everything that a job has put out, without what tells two equal runs apart. */
    async output(id: string) {
      const scored = ['bucket', 'bucket_influencer', 'record', 'influencer'];
      const results = await stored(id, [...scored, 'model_plot', 'category_definition']);
      const { last_data_time, ...counts } = (await stats(id)).data_counts;
      return JSON.parse(JSON.stringify({ results, counts }), (key, value) =>
        UNREPEATABLE.includes(key) ? undefined : value,
      );
    },
  };
}

/** The lines of a job's newest whole model, which must be small. */
export async function storedModel(cluster: TestTidemark['cluster'], prefix: string, id: string) {
  const { hits } = await cluster.post(`/${prefix}-models-shared/_search`, {
    query: { term: { job_id: id } },
    sort: { generation: 'desc' },
    size: 1,
  });
  // An incident's id ends in a digest of its job's.
  const text = unpack(hits.hits[0]._source).replace(/("incident_id":"\w+_)\w+/g, '$1');
  return text.replaceAll(`"${id}"`, '""').split('\n');
}

/** Expects a refusal with this status, whose reason holds the text. */
export async function expectRefusal(answer: Promise<any>, status: number, reason: string) {
  const { status: actual, body } = await answer;
  expect({ status: actual, reason: body.error?.reason }).toEqual({
    status,
    reason: expect.stringContaining(reason),
  });
}
