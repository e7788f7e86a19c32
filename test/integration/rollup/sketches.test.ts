import { groupBy, range, sortBy } from 'lodash';
import { describeUnless, whyNoElasticsearch } from '../../support/cluster_kind';
import { exactPercentile, expectPercentiles, seeded, valuesOf } from './exact_values';
import { at, ELASTICSEARCH, useRollups } from './support';
import type { Rollups } from './support';

const HOUR = 3_600_000;
const PERCENTS = [0, 1, 10, 25, 50, 75, 99, 99.9, 100];
const FIELDS = {
  time: 'date',
  host: 'keyword',
  value: 'double',
  huge: 'unsigned_long',
  user: 'keyword',
  address: 'ip',
  port: 'long',
  ok: 'boolean',
};
const DISTINCT = ['user', 'address', 'port', 'value', 'ok', 'time'];
const metrics = [
  { field: 'value', metrics: ['percentiles'] },
  { field: 'huge', metrics: ['percentiles'] },
  ...DISTINCT.map((field) => ({ field, metrics: ['cardinality'] })),
];
const percentiles = (field = 'value') => ({ percentiles: { field, percents: PERCENTS } });
const users = { cardinality: { field: 'user' } };

const random = seeded(7);
const SHAPES: Record<string, () => unknown> = {
  zeros: () => (random() < 0.6 ? 0 : Math.ceil(random() * 20)),
  signed: () => (random() - 0.7) * 1000,
  tail: () => random() ** -4,
  extremes: () => (random() < 0.5 ? -1 : 1) * 10 ** (random() * 616 - 308),
  arrays: () => range(Math.floor(random() * 4)).map(() => Math.round(random() * 9) / 4),
};
const HOSTS = Object.keys(SHAPES);
const documents = range(4000).map((i) => {
  const host = HOSTS[i % HOSTS.length];
  return {
    time: at('00:00') + Math.floor((i / 4000) * 4 * HOUR),
    host,
    value: SHAPES[host](),
    huge: String(BigInt(Math.floor(random() * 2 ** 30)) << 34n),
    // One host has more in each row than are counted exactly.
    user: host === 'tail' ? range(8).map((n) => `ü${i}-${n}`) : `user${Math.floor(random() * 300)}`,
    address: i % 2 ? `10.0.0.${i % 200}` : `2001:db8::${i % 90}`,
    port: i % 7 ? (i % 500) - 100 : undefined,
    ok: i % 3 === 0,
  };
});
const ofHost = (host: string) => documents.filter((document) => document.host === host);

function expectDistinct({ value }: { value: number }, values: unknown[]) {
  const exact = new Set(values).size;
  if (exact <= 1024) expect(value).toBe(exact);
  else expect(Math.abs(value / exact - 1)).toBeLessThan(0.035);
}

function suite(rollups: Rollups) {
  const { api, tidemark } = rollups;
  let job: Awaited<ReturnType<Rollups['create']>>;
  let both: string;

  // Two indices, so that shards' sketches are joined, and a last hour that is only raw.
  beforeAll(async () => {
    const rolled = documents.slice(0, 3000);
    const index = (name: string, part: object[]) => tidemark.createIndex(name, FIELDS, part);
    const first = await index('split-a', rolled.slice(0, 1500));
    await index('split-b', rolled.slice(1500));
    job = await rollups.create(tidemark.name('split-*'), { metrics });
    await rollups.run(job.id);
    await tidemark.addDocuments(first, documents.slice(3000));
    both = `${job.index},${job.source}`;
  });

  it('gives percentiles within 1%, and distinct counts, over rows and raw data', async () => {
    const counts = Object.fromEntries(DISTINCT.map((field) => [field, { cardinality: { field } }]));
    const aggs = { p: percentiles(), huge: percentiles('huge'), ...counts };
    const hours = { date_histogram: { field: 'time', fixed_interval: '2h' }, aggs };
    const hosts = { terms: { field: 'host' }, aggs: { ...aggs, hours } };
    function check(answer: any, some: any[]) {
      expectPercentiles(answer.p.values, valuesOf(some, 'value'));
      expectPercentiles(answer.huge.values, valuesOf(some, 'huge').map(Number));
      for (const field of DISTINCT) expectDistinct(answer[field], valuesOf(some, field));
    }
    for (const [indices, all] of [
      [job.index, documents.slice(0, 3000)],
      [both, documents],
    ] as const) {
      const { aggregations } = await rollups.search(indices, { ...aggs, hosts });
      check(aggregations, all);
      expect(aggregations.hosts.buckets).toHaveLength(HOSTS.length);
      for (const bucket of aggregations.hosts.buckets) {
        const own = all.filter(({ host }) => host === bucket.key);
        check(bucket, own);
        const byTime = groupBy(own, ({ time }) => time - (time % (2 * HOUR)));
        for (const part of bucket.hours.buckets) check(part, byTime[part.key]);
      }
    }
  });

  it("ranks values, answers in Elasticsearch's shapes, and says how close it is", async () => {
    const values = [-1, 0, 5, 1e7];
    const aggs = {
      ranks: { percentile_ranks: { field: 'value', values } },
      listed: { percentiles: { field: 'value', percents: [100, 50], keyed: false } },
      none: {
        filter: { term: { host: 'no' } },
        aggs: { p: { percentiles: { field: 'value' } }, users },
      },
    };
    const query = { term: { host: 'zeros' } };
    const { aggregations, rollup } = await rollups.search(both, aggs, query, '?typed_keys');
    const raw = await rollups.searchRaw(job.source, aggs, query);
    const all = valuesOf(ofHost('zeros'), 'value');
    const exact = values.map((edge) => (100 * all.filter((v) => v <= edge).length) / all.length);
    const { values: ranks } = aggregations['tdigest_percentile_ranks#ranks'];
    expect(Object.keys(ranks)).toEqual(Object.keys(raw.ranks.values));
    expect(Object.values(ranks)).toEqual(exact);
    expect(aggregations['tdigest_percentiles#listed'].values).toEqual([
      { key: 50, value: 0 },
      { key: 100, value: 20 },
    ]);
    expect(aggregations['filter#none']).toEqual({
      doc_count: 0,
      'tdigest_percentiles#p': raw.none.p,
      'cardinality#users': { value: 0 },
    });
    expect(rollup.warnings).toMatchObject([
      { type: 'estimate', relative_error: 0.01 },
      { type: 'estimate', relative_error: 0.01 },
      { type: 'estimate', standard_error: 0.012, exact_up_to: 1024 },
    ]);
    const precise = { cardinality: { field: 'user', precision_threshold: 40_000 } };
    expect(await rollups.refusal(job.index, { precise })).toContain('at most 1024');
    expect(await rollups.refusal(job.index, { p: percentiles('port') })).toContain(
      'keeps only [cardinality]',
    );
  });

  it('orders terms by a percentile or a distinct count', async () => {
    const hours = { date_histogram: { field: 'time', fixed_interval: '1h' } };
    const top = (order: object, aggs: object) => ({
      terms: { field: 'host', size: 2, order },
      aggs,
    });
    const { slow, busy } = (
      await rollups.search(both, {
        slow: top({ 'p[99.9]': 'desc' }, { p: percentiles(), hours }),
        busy: top({ users: 'desc' }, { users }),
      })
    ).aggregations;
    const worst = sortBy(HOSTS, (host) => -exactPercentile(valuesOf(ofHost(host), 'value'), 99.9));
    expect(slow.buckets.map(({ key }: any) => key)).toEqual(worst.slice(0, 2));
    expect(slow).toMatchObject({ sum_other_doc_count: 2400, doc_count_error_upper_bound: 0 });
    expect(slow.buckets[0].hours.buckets).toHaveLength(4);
    expect(busy.buckets[0].key).toBe('tail');
  });

  it('verifies and repairs sketches, and keeps one whose values are gone', async () => {
    expect((await api.post(`/_rollup/job/${job.id}/_verify`)).count).toBe(0);
    const doc = (_id: string, time: string, value: number, user: string) => ({
      _id,
      time: at(time),
      value,
      user,
    });
    const { id, index, source } = await rollups.rolled(
      [doc('a', '01:00', 5, 'ann'), doc('b', '02:00', 5, 'bob'), doc('c', '03:00', 900, 'cy')],
      { metrics: [metrics[0], metrics[2]], groups: {} },
      FIELDS,
    );
    await tidemark.cluster.delete(`/${source}/_doc/c`);
    await tidemark.addDocuments(source, [
      doc('late', '01:30', 200, 'dee'),
      doc('b', '02:00', 5, 'ann'),
      doc('d', '03:10', 1, 'cy'),
      doc('e', '03:20', 2, 'cy'),
    ]);
    expect((await api.post(`/_rollup/job/${id}/_verify`)).differences).toMatchObject([
      {
        kind: 'late_data',
        metrics: [
          { percent: 90, raw: 200, rolled: 5 },
          { raw: 2, rolled: 1 },
        ],
      },
      { kind: 'changed', metrics: [{ metric: 'cardinality' }] },
      { kind: 'late_data' },
    ]);
    const outcome = await api.post(`/_rollup/job/${id}/_repair`);
    expect(outcome).toMatchObject({ rows_written: 2, rows_kept: 1 });
    const { aggregations } = await rollups.search(index, { p: percentiles(), users });
    expect(aggregations).toMatchObject({
      p: { values: { '75.0': 200, '100.0': 900 } },
      users: { value: 3 },
    });
  });

  it("never goes to the cluster's own runner", async () => {
    const config = rollups.config(job.source, { metrics });
    const route = `/_rollup/job/${tidemark.name('own')}`;
    const { body } = await api.send('PUT', `${route}?runner=elasticsearch`, config);
    expect(body.error.reason).toContain('offers [percentiles, cardinality]');
    await api.put(route, config);
    expect((await api.get(route)).jobs[0].runner).toBe('tidemark');
  });
}

describe('sketches', () => suite(useRollups()));
describeUnless(whyNoElasticsearch(), 'sketches on Elasticsearch', () =>
  suite(useRollups('tidemark', { clusterUrl: ELASTICSEARCH })),
);
