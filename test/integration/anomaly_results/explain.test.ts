import { DAY, HOUR } from '../../../common/duration';
import { repeat, seededNoise } from '../../support/detection';
import { useTidemark } from '../../support/tidemark';

const tidemark = useTidemark();
const JOBS = '/_ml/anomaly_detectors';

/** A Friday, after four ordinary days. Each incident takes one of its hours. */
const TODAY = Date.UTC(2024, 0, 5);
const at = (hour: number) => ({ start: TODAY + hour * HOUR, end: TODAY + (hour + 1) * HOUR });

const { uniform, normal, poisson } = seededNoise(7);
const among = <T>(...items: T[]) => items[Math.ceil(uniform() * items.length) - 1];

function request(given: any = {}) {
  const { host = among(1, 2, 3, 4), url = among('/', '/', '/cart', '/help', '/', '/export') } =
    given;
  return {
    site: 'shop',
    id: String(uniform()),
    client: `10.1.0.${Math.ceil(40 * uniform())}`,
    browser: among('fox', 'owl', 'elk'),
    version: among('1', '2', '3'),
    status: among(200, 200, 200, 404),
    bytes: Math.round(1000 + 200 * normal()),
    retries: 0,
    profit: 10 * normal(),
    latency: (url === '/export' ? 900 : 100) * Math.exp(0.2 * normal()),
    ...given,
    url,
    host: `web "${host}"`,
    ip: `10.0.0.${host}`,
  };
}

const more = (count: number, given?: object) => (all: any[]) => [
  ...all,
  ...repeat(count, () => request(given)),
];
const where = (field: string, value: unknown, change: (one: any) => object) => (all: any[]) =>
  all.map((one) => (one[field] === value ? { ...one, ...change(one) } : one));

const FAULTS: Record<number, (all: any[]) => any[]> = {
  0: more(200, { status: 503 }),
  1: where('browser', 'elk', () => ({ retries: 3 })),
  2: more(200),
  3: (all) => all.map((one) => ({ ...one, retries: one.bytes % 3 })),
  4: (all) => all.filter(({ browser }) => browser !== 'owl'),
  5: (all) => all.map((one, i) => (i < 4 ? { ...one, client: '10.8.8.8', bytes: 1e6 } : one)),
  6: more(200, { browser: 'fox', version: '2' }),
  7: more(50, { tags: ['canary', '<b>new</b>'] }),
  8: where('ip', '10.0.0.3', ({ latency }) => ({ latency: 5 * latency })),
  10: more(100, { url: '/export' }),
  12: (all) => all.map((one) => ({ ...one, latency: 3 * one.latency })),
  14: where('version', '3', ({ bytes, profit }) => ({ bytes: 4 * bytes, profit: profit - 50 })),
  16: more(150, { client: '10.9.9.9', url: '/login' }),
  18: (all) => more(100, { host: 1 })(more(100, { status: 500 })(all)),
  20: (all) => all.filter(({ url }) => url !== '/backup'),
};

/** Every evening a backup doubles the traffic. Another site is left out by the datafeed's query. */
function documentsOf(hour: number) {
  const ordinary = more(hour % 24 === 20 ? 120 : 0, { url: '/backup' })(
    repeat(poisson(120), () => request()),
  );
  const own = FAULTS[hour - 96]?.(ordinary) ?? ordinary;
  return more(hour === 96 + 22 ? 300 : 0, { site: 'blog', status: 418 })(own).map((one) => ({
    ...one,
    time: TODAY - 4 * DAY + Math.floor((hour + 1 - uniform()) * HOUR),
  }));
}

const DETECTORS = {
  count: { function: 'count' },
  mean: { function: 'mean', field_name: 'latency' },
  sum: { function: 'sum', field_name: 'bytes' },
  profit: { function: 'sum', field_name: 'profit' },
  retries: { function: 'sum', field_name: 'retries' },
  byBrowser: { function: 'count', partition_field_name: 'browser' },
  clients: { function: 'high_count', over_field_name: 'client' },
  rare: { function: 'rare', by_field_name: 'url' },
  distinct: { function: 'distinct_count', field_name: 'id' },
  max: { function: 'max', field_name: 'latency' },
};

const createJob = (id: string, detectors: object[], datafeed_config?: object) =>
  tidemark.api.put(`${JOBS}/${id}`, {
    analysis_config: { bucket_span: '1h', detectors },
    data_description: { time_field: 'time' },
    datafeed_config,
  });

let index: string;

beforeAll(async () => {
  const keywords = ['site', 'id', 'browser', 'version', 'host', 'tags'].map((name) => [
    name,
    'keyword',
  ]);
  const fields = {
    ...Object.fromEntries(keywords),
    ...{ time: 'date', ip: 'ip', client: 'ip', status: 'short', bytes: 'long' },
    ...{ latency: 'double', profit: 'double', retries: 'byte' },
    url: { type: 'text', fields: { keyword: { type: 'keyword' } } },
  };
  index = await tidemark.createIndex('requests', fields, repeat(120, documentsOf).flat());
  await createJob('shop', Object.values(DETECTORS), {
    indices: [index],
    query: { term: { site: 'shop' } },
  });
});

const explain = (detector: keyof typeof DETECTORS, hour: number, rest = {}) =>
  tidemark.api.post(`${JOBS}/shop/_explain`, {
    detector_index: Object.keys(DETECTORS).indexOf(detector),
    ...at(hour),
    ...rest,
  });

const namesOf = ({ causes }: any) =>
  causes.map(({ terms }: any) => terms.map(({ field, value }: any) => `${field}=${value}`).sort());

it.each([
  ['a numeric code that rises', 'count', 0, [['status=503']], 'amount'],
  ['a value that vanishes', 'count', 4, [['browser=owl']], 'amount'],
  ['a pair', 'count', 6, [['browser=fox', 'version=2']], 'amount'],
  ['tags that come together', 'count', 7, [['tags=<b>new</b>', 'tags=canary']], 'amount'],
  ['a slow host, under both its names', 'mean', 8, [['host=web "3"', 'ip=10.0.0.3']], 'shift'],
  ['more of what is always slow', 'mean', 10, [['url.keyword=/export']], 'mix'],
  ['larger values in a sum', 'sum', 14, [['version=3']], 'amount'],
  ['losses in a sum around zero', 'profit', 14, [['version=3']], 'amount'],
  ['a value behind a sum that is usually zero', 'retries', 1, [['browser=elk']], 'amount'],
  ['a newcomer with a few huge values', 'sum', 5, [['client=10.8.8.8']], 'amount'],
  ['a nightly job that did not run', 'count', 20, [['url.keyword=/backup']], 'amount'],
] as const)('finds %s', async (_, detector, hour, names, kind) => {
  const answer = await explain(detector, hour);
  expect(namesOf(answer)).toEqual(names);
  expect(answer.causes[0].kind).toBe(kind);
  expect(answer.causes[0].share).toBeGreaterThan(0.7);
});

it.each([
  ['all traffic rises', 'count', 2],
  ['a sum that is usually zero rises everywhere', 'retries', 3],
  ['every latency triples', 'mean', 12],
  ['only documents outside the datafeed’s query are odd', 'count', 22],
  ['the nightly job runs as ever', 'count', 20 - 24],
] as const)('names nothing when %s', async (_, detector, hour) => {
  const { causes, summary } = await explain(detector, hour);
  expect([causes, summary]).toEqual([[], expect.stringMatching(/^Nothing stands out/)]);
});

it('names two causes at once', async () => {
  expect(namesOf(await explain('count', 18)).sort()).toEqual([
    ['host=web "1"', 'ip=10.0.0.1'],
    ['status=500'],
  ]);
});

it('gives exact figures, a chart, and the way to the documents in any order', async () => {
  const { causes, baseline } = await explain('count', 0);
  expect(baseline.spans.map(({ from }: any) => (TODAY - from) / DAY)).toEqual([1, 2, 3, 4]);
  const [{ terms, chart, actual, usual }] = causes;
  expect([actual, usual]).toEqual([200, 0]);
  expect(chart.filter(({ value }: any) => value > 0)).toEqual([{ time: TODAY, value: 200 }]);

  const listing = { job_id: 'shop', from: TODAY, to: TODAY + HOUR, terms };
  const list = (field: string) =>
    tidemark.internal.post('/anomaly/results/_documents', {
      ...listing,
      order: { field, desc: true },
    });
  const { count, documents } = await list('bytes');
  const sizes = documents.map(({ source }: any) => source.bytes);
  expect([count, sizes]).toEqual([200, [...sizes].sort((a, b) => b - a)]);
  expect(documents[0].time).toBe(documents[0].source.time);
  await expect(list('url')).rejects.toThrow('cannot sort by [url]');
});

it('keeps to one series, and compares a newcomer or a rare value with the others', async () => {
  expect(namesOf(await explain('byBrowser', 6, { partition_field_value: 'fox' }))).toEqual([
    ['version=2'],
  ]);
  expect((await explain('byBrowser', 6, { partition_field_value: 'elk' })).causes).toEqual([]);
  const client = await explain('clients', 16, { over_field_value: '10.9.9.9' });
  expect([client.baseline.basis, namesOf(client)]).toEqual(['peers', [['url.keyword=/login']]]);
  expect(namesOf(await explain('rare', 16, { by_field_value: '/login' }))).toEqual([
    ['client=10.9.9.9'],
  ]);
});

it('says what it explains in place of a function that cannot be shared out', async () => {
  const distinct = await explain('distinct', 0);
  expect(namesOf(distinct)).toEqual([['status=503']]);
  expect(distinct.notices).toEqual([expect.stringContaining('the number of documents')]);
  expect(namesOf(await explain('max', 8))[0]).toContain('ip=10.0.0.3');
});

it('reads the field behind an aggregation of the datafeed', async () => {
  const aggs = { time: { max: { field: 'time' } }, slow: { avg: { field: 'latency' } } };
  await tidemark.api.put(`${JOBS}/summed`, {
    analysis_config: {
      bucket_span: '1h',
      summary_count_field_name: 'doc_count',
      detectors: [{ function: 'mean', field_name: 'slow' }],
    },
    data_description: { time_field: 'time' },
    datafeed_config: {
      indices: [index],
      aggregations: { hours: { date_histogram: { field: 'time', fixed_interval: '1h' }, aggs } },
    },
  });
  const answer = await tidemark.api.post(`${JOBS}/summed/_explain`, at(10));
  expect(namesOf(answer)).toEqual([['url.keyword=/export']]);
});

it('finds a cause in a runtime field, and does without those when one fails', async () => {
  const explainWith = async (id: string, source: string) => {
    const runtime_mappings = { verdict: { type: 'keyword', script: { source } } };
    await createJob(id, [DETECTORS.count], { indices: [index], runtime_mappings });
    return tidemark.api.post(`${JOBS}/${id}/_explain`, at(0));
  };
  const working = await explainWith(
    'scripted',
    `emit(doc['status'].value < 500 ? 'fine' : 'down')`,
  );
  expect(namesOf(working)).toEqual([['status=503', 'verdict=down']]);
  const broken = await explainWith('broken', `emit(doc['host'].value.substring(99))`);
  expect(namesOf(broken)).toEqual([['status=503']]);
  expect(broken.notices).toEqual([expect.stringContaining('verdict')]);
});

it('says when there is nothing to compare, and refuses what names no series', async () => {
  expect((await explain('count', -96)).summary).toMatch(/no earlier documents/);
  expect((await explain('count', 30)).summary).toMatch(/no documents at all/);
  await expect(explain('count', 0, { by_field_value: 'a' })).rejects.toThrow('has no by field');
  await expect(explain('count', 0, { detector_index: 99 })).rejects.toThrow('has no detector 99');
  await expect(explain('count', 0, { end: TODAY })).rejects.toThrow('later than [start]');
  await createJob('unfed', [DETECTORS.count]);
  await expect(tidemark.api.post(`${JOBS}/unfed/_explain`, at(0))).rejects.toThrow('no datafeed');
});
