import { MINUTE } from '../../../common/duration';
import { useTidemark } from '../../support/tidemark';
import {
  expectRefusal,
  FEEDS,
  hours,
  jobOver,
  JOBS,
  jobsOf,
  METRIC_FIELDS,
  metrics,
} from './support';

const tidemark = useTidemark();
const { api } = tidemark;
const jobs = jobsOf(tidemark);
const documents = metrics(120, { 100: 300 }).map((one, i) => ({
  ...one,
  sent: i * (one.host === 'a' ? 1 : 10),
}));
let index: string;

const LATEST = { time: { max: { field: 'time' } } };
const AVERAGE = { value: { avg: { field: 'value' } } };
const hosts = (size: number, aggregations: object) => ({
  host: { terms: { field: 'host', size }, aggregations },
});
const timeline = (below: object, options: object = { fixed_interval: '1h' }) => ({
  buckets: { date_histogram: { field: 'time', ...options }, aggregations: { ...LATEST, ...below } },
});

const aggregated = (aggregations: object, analysis = {}, datafeed = {}) =>
  jobOver(index, {
    analysis: { summary_count_field_name: 'doc_count', ...analysis },
    datafeed: { aggregations, ...datafeed },
  });

const preview = (job_config: object) => api.post(`${FEEDS}/_preview`, { job_config });

beforeAll(async () => {
  index = await tidemark.createIndex('metrics', { ...METRIC_FIELDS, sent: 'long' }, documents);
  await jobs.run('raw', jobOver(index), { end: hours(120) });
});

it('reads terms below a histogram as one row each, with the results of the raw data', async () => {
  const job = aggregated(
    timeline(hosts(100, AVERAGE), { fixed_interval: '360s', time_zone: 'UTC' }),
  );
  expect((await preview(job)).slice(0, 2)).toEqual(
    metrics(1)
      .slice(0, 2)
      .map((one) => ({ ...one, doc_count: 1 })),
  );
  const stats = await jobs.run('terms', job, { end: hours(120) });
  expect(stats.health).toEqual({ status: 'green' });
  expect((await jobs.output('terms')).results).toEqual((await jobs.output('raw')).results);
  expect((await api.get(`${JOBS}/terms/_delayed_data`)).missing_count).toBe(0);
});

it('pages through a composite aggregation', async () => {
  const sources = [
    { hour: { date_histogram: { field: 'time', calendar_interval: '1h' } } },
    { host: { terms: { field: 'host' } } },
  ];
  const composite = { all: { composite: { size: 25, sources }, aggs: { ...LATEST, ...AVERAGE } } };
  await jobs.run('composite', aggregated(composite), { end: hours(120) });
  expect((await jobs.output('composite')).results).toEqual((await jobs.output('raw')).results);
});

it('gives a derivative for every interval but the first, however the time is chunked', async () => {
  const rate = {
    level: { avg: { field: 'sent' } },
    rate: { derivative: { buckets_path: 'level' } },
  };
  const detectors = [{ function: 'mean', field_name: 'rate', by_field_name: 'host' }];
  const chunking_config = { mode: 'manual', time_span: '17h' };
  const rows = await preview(
    aggregated(hosts(10, timeline(rate)), { detectors }, { chunking_config }),
  );
  const ratesOf = (host: string) =>
    rows.filter((row: any) => row.host === host).map((row: any) => row.rate);
  expect(ratesOf('a')).toEqual([undefined, ...Array(119).fill(8)]);
  expect(ratesOf('b')).toEqual([undefined, ...Array(119).fill(80)]);
});

it('joins single-bucket filters into one row, under the old interval option', async () => {
  const of = (host: string) => ({
    filter: { term: { host } },
    aggregations: { [`${host}_count`]: { value_count: { field: 'value' } } },
  });
  const detectors = ['a_count', 'c_count'].map((field_name) => ({ function: 'sum', field_name }));
  const aggregations = timeline({ first: of('a'), second: of('c') }, { interval: '1800s' });
  const [row] = await preview(aggregated(aggregations, { detectors, influencers: [] }));
  expect(row).toEqual({ time: hours(0) + 15 * MINUTE, a_count: 2, c_count: 0, doc_count: 4 });
});

it('warns when a terms size drops values, and does not take them for late data', async () => {
  const job = aggregated(timeline(hosts(1, AVERAGE)));
  const { messages } = await api.post(`${JOBS}/_validate`, job);
  expect(messages).toContainEqual(
    expect.objectContaining({ id: 'dropped_terms', level: 'warning' }),
  );
  const { health } = await jobs.run('narrow', job, { end: hours(10) });
  expect(health).toMatchObject({ status: 'yellow', issues: [{ type: 'dropped_terms' }] });
  expect(await jobs.messages('narrow')).toContain('size of [host]');
  expect((await api.get(`${JOBS}/narrow/_delayed_data`)).missing_count).toBe(0);
});

it.each([
  ['exactly one date_histogram', hosts(5, AVERAGE)],
  ['exactly one date_histogram', timeline(timeline({}))],
  ['exactly one at the top', { ...timeline({}), ...AVERAGE }],
  ['nothing beside it', hosts(5, { ...timeline({}), ...AVERAGE })],
  ['max aggregation on [time]', timeline({ time: { min: { field: 'time' } } })],
  ['time_zone UTC', timeline({}, { fixed_interval: '1h', time_zone: 'Europe/Berlin' })],
  ['interval of fixed length', timeline({}, { calendar_interval: 'month' })],
  ['[bucket_span] 1h must be a multiple', timeline({}, { fixed_interval: '7m' })],
  [
    'each split the same bucket',
    timeline({ ...hosts(5, {}), other: { terms: { field: 'sent' } } }),
  ],
  ['several values', timeline({ value: { stats: { field: 'value' } } })],
  ['piece by piece', timeline({ value: { cumulative_sum: { buckets_path: '_count' } } })],
  ['exactly one type', timeline({ value: null })],
])('refuses aggregations with: %s', (reason, aggregations) =>
  expectRefusal(api.send('PUT', `${JOBS}/bad`, aggregated(aggregations)), 400, reason),
);

it('needs a summary count, and an aggregation for every field', async () => {
  const uncounted = jobOver(index, { datafeed: { aggs: timeline({}) } });
  await expectRefusal(api.send('PUT', `${JOBS}/bad`, uncounted), 400, 'summary_count_field_name');
  await expect(preview(aggregated(timeline(AVERAGE)))).rejects.toThrow(
    '[host], but no aggregation',
  );
});
