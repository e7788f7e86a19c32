import omit from 'lodash/omit';
import { storedModel } from '../anomaly/support';
import type { Stage } from './stage';

const HOUR = 3_600_000;
const START = Date.UTC(2024, 0, 1);
const HOURS = 6 * 24;
const END = START + HOURS * HOUR;

const FIELDS = { time: 'date', host: 'keyword', user: 'keyword', value: 'double' };

/** Whole numbers, so that sums do not depend on the order in which they are added. */
function documents() {
  return Array.from({ length: HOURS * 12 }, (_, n) => {
    const minute = n * 5;
    const spike = [5000, 6100, 8000].includes(minute) ? minute : 0;
    return {
      time: START + minute * 60_000,
      host: `host-${n % 3}`,
      user: `user-${(n * 31) % 601}`,
      value:
        100 +
        Math.round(30 * Math.sin((minute / 1440) * 2 * Math.PI)) +
        ((minute * 17) % 13) +
        spike,
    };
  });
}

/** The source is an alias, so that a deleted one can come back whole in one move. */
function sourceOf({ data }: Stage, kind: string) {
  const name = data.name(`${kind}-source`);
  let copies = 0;
  const copy = () => `copy-${copies}-${kind}`;
  return {
    name,
    async restore() {
      copies++;
      await data.cluster.put(
        `/${await data.createIndex(copy(), FIELDS, documents())}/_alias/${name}`,
      );
    },
    delete: () => data.cluster.delete(`/${data.name(copy())}`),
  };
}

async function rowsIn({ data }: Stage, index: string, query: object = { match_all: {} }) {
  await data.cluster.post(`/${index}/_refresh`);
  const { hits } = await data.cluster.post(`/${index}/_search`, { size: 10_000, query });
  expect(hits.hits.length).toBeLessThan(10_000);
  return hits.hits.map(({ _source }) => _source);
}

const inOrder = (rows: object[]) => rows.map((row) => JSON.stringify(row)).sort();

function anomalyJob(stage: Stage) {
  const { api, data } = stage;
  const source = sourceOf(stage, 'anomaly');
  const path = '/_ml/anomaly_detectors/subject';
  const stats = async (via = api) => (await via.get(`${path}/_stats`)).jobs[0];
  return {
    kind: 'anomaly',
    source,
    path,
    // Both its results and its model's journal.
    writesTo: data.name(''),
    async start() {
      await api.put(path, {
        analysis_config: {
          bucket_span: '1h',
          detectors: [
            { function: 'mean', field_name: 'value', partition_field_name: 'host' },
            { function: 'count' },
          ],
          influencers: ['host'],
        },
        data_description: { time_field: 'time' },
        model_plot_config: { enabled: true },
        datafeed_config: {
          indices: [source.name],
          chunking_config: { mode: 'manual', time_span: '17h' },
        },
      });
      await api.post(`${path}/_open`);
      await api.post('/_ml/datafeeds/subject/_start', { end: END - HOUR / 2 });
    },
    async progress(via = api) {
      const { state, health } = await stats(via);
      return { isDone: state === 'closed', health };
    },
    async output() {
      const types = ['bucket', 'record', 'influencer', 'bucket_influencer', 'model_plot'];
      const results = await rowsIn(stage, data.name('anomalies-shared'), {
        terms: { result_type: types },
      });
      const counts = omit((await stats()).data_counts, 'last_data_time', 'log_time');
      return [
        counts,
        await storedModel(data.cluster, data.prefix, 'subject'),
        ...inOrder(results.map((row) => omit(row, 'written_at', 'processing_time_ms'))),
      ];
    },
    remove: () => api.delete(`${path}?force=true`),
  };
}

function rollupJob(stage: Stage) {
  const { api, data } = stage;
  const source = sourceOf(stage, 'rollup');
  const path = '/_rollup/job/subject';
  const writesTo = data.name('rolled');
  const job = async (via = api) => (await via.get(path)).jobs[0];
  return {
    kind: 'rollup',
    source,
    path,
    writesTo,
    async start() {
      await api.put(path, {
        index_pattern: source.name,
        rollup_index: writesTo,
        cron: '* * * * * ?',
        page_size: 100,
        groups: {
          // Slices grow from one bucket, so short buckets make more steps.
          date_histogram: { field: 'time', fixed_interval: '1m' },
          terms: { fields: ['user'] },
        },
        metrics: [
          { field: 'value', metrics: ['sum', 'avg', 'max', 'percentiles'] },
          { field: 'host', metrics: ['cardinality'] },
        ],
      });
      await api.post(`${path}/_start`);
    },
    async progress(via = api) {
      const { status, health } = await job(via);
      return { isDone: status.rolled_until > END - 5 * 60_000, health };
    },
    async output() {
      const { documents_processed, rollups_indexed } = (await job()).stats;
      return [documents_processed, rollups_indexed, ...inOrder(await rowsIn(stage, writesTo))];
    },
    remove: () => api.delete(`${path}?force=true`).then(() => data.cluster.delete(`/${writesTo}`)),
  };
}

function transform(stage: Stage) {
  const { api, data } = stage;
  const source = sourceOf(stage, 'transform');
  const path = '/_transform/subject';
  const writesTo = data.name('users');
  const stats = async (via = api) => (await via.get(`${path}/_stats`)).transforms[0];
  return {
    kind: 'transform',
    source,
    path,
    writesTo,
    async start() {
      await api.put(path, {
        source: { index: source.name },
        dest: { index: writesTo },
        sync: { time: { field: 'time' } },
        frequency: '1s',
        settings: { max_page_search_size: 80 },
        pivot: {
          group_by: { user: { terms: { field: 'user' } } },
          aggs: { total: { sum: { field: 'value' } } },
        },
      });
      await api.post(`${path}/_start`);
    },
    async progress(via = api) {
      const { checkpointing, health } = await stats(via);
      return { isDone: checkpointing.last.checkpoint > 0, health };
    },
    output: async () => [
      (await stats()).stats.documents_processed,
      ...inOrder(await rowsIn(stage, writesTo)),
    ],
    startAgain: () => api.post(`${path}/_start?force=true`),
    remove: () => api.delete(`${path}?force=true&delete_dest_index=true`),
  };
}

/** One job of each kind, each of many steps. */
export const subjectsOn = (stage: Stage) => [anomalyJob(stage), rollupJob(stage), transform(stage)];

export type Subject = ReturnType<typeof subjectsOn>[number];
