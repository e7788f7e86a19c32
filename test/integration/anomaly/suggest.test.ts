import mapValues from 'lodash/mapValues';
import omit from 'lodash/omit';
import { DAY, MINUTE } from '../../../common/duration';
import { summaryFieldsOf } from '../../../common/source_profile';
import { useTidemark } from '../../support/tidemark';
import { SHAPES, START } from './source_shapes';
import { JOBS } from './support';

const tidemark = useTidemark();
const { api } = tidemark;

beforeAll(() =>
  Promise.all(
    Object.entries(SHAPES).map(([name, make]) => {
      const { fields, documents } = make();
      return tidemark.createIndex(name, fields, documents);
    }),
  ),
);

const suggest = (shape: string, options = {}) =>
  api.post(`${JOBS}/_suggest`, { indices: [tidemark.name(shape)], ...options });
const profile = (shape: string) =>
  tidemark.internal.post('/sources/_profile', { indices: tidemark.name(shape) });

/** Such as `1h mean value host`. */
const outline = ({ job: { analysis_config: analysis } }: any) =>
  [
    analysis.bucket_span,
    ...Object.values(omit(analysis.detectors[0], 'detector_description', 'custom_rules')),
  ].join(' ');

it.each([
  [
    'ecs_requests',
    '15m high_count',
    '30m high_mean event.duration service.name',
    '30m count service.name',
    '15m high_count mlcategory',
    '1h high_count source.ip',
    '1h rare http.response.status_code',
  ],
  [
    'metricbeat',
    '15m high_mean system.cpu.total.norm.pct host.name.keyword',
    '15m high_mean system.memory.actual.used.pct host.name.keyword',
    '15m high_mean system.filesystem.used.pct host.name.keyword system.filesystem.mount_point.keyword',
    '15m low_count host.name.keyword',
  ],
  [
    'otel_metrics',
    '15m low_mean metrics.system.cpu.utilization host.name',
    '15m high_mean metrics.system.memory.utilization host.name',
    '15m low_count host.name',
  ],
  [
    'otel_spans',
    '15m high_mean failure_share',
    '30m high_mean duration resource.attributes.service.name',
    '30m count resource.attributes.service.name',
  ],
  ['counters', '10m mean rx box nic', '10m low_count box'],
  ['long_format', '1h mean value metric plant', '1h low_count metric'],
  ['orders', '30m count', '1h high_count customer_id', '30m sum total'],
  ['mostly_unused', '10m mean zeta', '2h mean seldom', '10m low_count'],
  [
    'prometheus',
    '15m high_sum hits_total instance',
    '15m sum hits_total instance code',
    '15m low_count instance',
  ],
  ['meters', '1h mean volts unit', '1h mean kwh unit', '1h low_count unit'],
  ['payments', '15m high_count', '15m count', '1h high_count user_id'],
  ['wide', '1h mean zeta', '1h low_count'],
  ['years', '1d mean level'],
  ['minutes', '1m mean value', '1m low_count'],
])('suggests jobs that suit %s, and that can be created', async (shape, ...expected) => {
  const { suggestions } = await suggest(shape);
  expect(suggestions.map(outline)).toEqual(expected);
  await api.put(`${JOBS}/${shape}`, suggestions[0].job);
});

it('tells a measure from ids, codes, constants and times by their values alone', async () => {
  const { fields } = await profile('nameless');
  expect(Object.fromEntries(fields.map(({ name, role }) => [name, role]))).toEqual({
    ...{ a: 'id', b: 'label', c: 'label', d: 'constant' },
    ...{ e: 'time', f: 'measure', g: 'id', h: 'time' },
  });
});

it('chooses the time of the event, and fields for a summary', async () => {
  const found = await profile('orders');
  expect(found.time_field).toBe('ordered');
  expect(summaryFieldsOf(found)).toEqual({
    groups: ['payment', 'zip'],
    measures: ['total'],
    entity: 'customer_id',
  });
});

it('counts only failures as errors, within the query that it was given', async () => {
  const query = { term: { 'service.name': 'cart' } };
  const { suggestions } = await suggest('ecs_requests', { query });
  const { hits } = await tidemark.cluster.post(`/${tidemark.name('ecs_requests')}/_search`, {
    query: suggestions[0].job.datafeed_config.query,
    size: 100,
  });
  const kinds = hits.hits.map(
    ({ _source: found }) => `${found['service.name']} ${found['http.response.status_code']}`,
  );
  expect([...new Set(kinds)]).toEqual(['cart 503']);
  expect(suggestions[1].title).toBe('Latency');
});

it('finds the first failures that a source has ever had', async () => {
  const { suggestions, start, end } = await suggest('otel_spans');
  const { incidents } = await api.post(`${JOBS}/_backtest`, { ...suggestions[0].job, start, end });
  expect(incidents).toMatchObject([
    { start: START + 2 * DAY, influencers: [{ influencer_field_values: ['cart'] }] },
  ]);
});

it('takes the errors from a total that is kept for each status', async () => {
  const { suggestions, start, end } = await suggest('prometheus');
  const { incidents } = await api.post(`${JOBS}/_backtest`, { ...suggestions[0].job, start, end });
  expect(incidents.map((one) => one.start)).toEqual(Array(2).fill(START + 150 * 15 * MINUTE));
});

it('counts the failures where the cluster cannot compute their share', async () => {
  const { fields, documents } = SHAPES.otel_spans();
  const index = tidemark.name('sourceless');
  const properties = mapValues(fields, (type) => ({ type }));
  await tidemark.cluster.put(`/${index}`, {
    mappings: { _source: { enabled: false }, properties },
  });
  await tidemark.addDocuments(index, documents);
  const { suggestions, start, end } = await suggest('sourceless');
  expect(suggestions[0].title).toBe('Error rate');
  const tried = await api.post(`${JOBS}/_backtest`, { ...suggestions[0].job, start, end });
  expect(tried.warnings).toEqual([]);
});

it('passes over a stray time, and warns of a short history', async () => {
  expect(await suggest('mostly_unused')).toMatchObject({
    start: START,
    warnings: [expect.stringContaining('1 document is dated long before')],
  });
  expect((await suggest('minutes')).warnings[0]).toContain('covers only 11 minutes');
});

it.each([
  ['timeless', {}, 'needs a date field, and the source has none. [created] seems to hold times'],
  ['empty', {}, 'The source has no documents yet.'],
  ['years', { query: { match_none: {} } }, 'No document matches the query.'],
])('says why it has nothing to suggest for %s', async (shape, options, why) => {
  expect(await suggest(shape, options)).toMatchObject({
    suggestions: [],
    warnings: [expect.stringContaining(why)],
  });
});

it.each([
  [{ indices: [] }, 'indices'],
  [{ indices: 'no-such-index-*' }, 'indices'],
  [{ time_field: 'level' }, 'time_field'],
  [{ time_field: 'absent' }, 'time_field'],
])('refuses %j at its field', async (options, field) => {
  const request = { indices: tidemark.name('years'), ...options };
  const { status, body } = await api.send('POST', `${JOBS}/_suggest`, request);
  expect([status, body.error.problems[0].field]).toEqual([400, field]);
});
