import fc from 'fast-check';
import { DAY, MINUTE } from '../../../common/duration';
import { repeat, seededNoise } from '../../support/detection';
import { useTidemark } from '../../support/tidemark';
import { hours, jobOver, JOBS, jobsOf } from './support';

const tidemark = useTidemark();
const jobs = jobsOf(tidemark);

const FIELDS = {
  time: 'date_nanos',
  host: 'keyword',
  code: 'long',
  up: 'boolean',
  ip: 'ip',
  value: 'float',
  size: 'long',
};
const HOURS = 60;
let index: string;

/** Uneven traffic with missing fields, a burst, an outage, and fractions of milliseconds. */
function traffic(seed: number) {
  const { uniform, poisson } = seededNoise(seed);
  const oneOf = <T>(...items: T[]) => items[Math.floor(uniform() * items.length) % items.length];
  const rateAt = (hour: number) => (hour === 50 ? 150 : hour === 55 ? 0 : 20);
  return repeat(HOURS, (hour) =>
    repeat(poisson(rateAt(hour)), () => ({
      time: new Date(hours(hour + uniform() * 0.999)).toISOString().replace('Z', '789Z'),
      host: oneOf('a', 'b', '', undefined),
      code: oneOf(200, 200, 200, hour === 50 ? 500 : 0, undefined),
      up: oneOf(true, false),
      ip: oneOf('10.0.0.1', '::1', `10.0.1.${Math.floor(uniform() * 12)}`),
      value: oneOf(0.1 * Math.floor(uniform() * (hour === 52 ? 5000 : 50)), 0.5, undefined),
      size: oneOf<number | number[]>(3, 4, [1, 5]),
    })),
  ).flat();
}

const split = fc.option(fc.constantFrom('host', 'code', 'up', 'ip'), { nil: undefined, freq: 2 });

const detector = fc
  .record({
    measure: fc.oneof(
      fc.record({ function: fc.constantFrom('count', 'high_count', 'low_count') }),
      fc.record({
        function: fc.constantFrom('mean', 'sum', 'min', 'max', 'metric', 'non_null_sum'),
        field_name: fc.constantFrom('value', 'size'),
      }),
      fc.record({
        function: fc.constantFrom('distinct_count', 'info_content'),
        field_name: fc.constant('ip'),
      }),
      fc.constant({ function: 'rare', by_field_name: 'code' }),
    ),
    splits: fc.record({
      by_field_name: split,
      over_field_name: split,
      partition_field_name: split,
    }),
    use_null: fc.boolean(),
  })
  .map(({ measure, splits, use_null }) => ({ ...splits, ...measure, use_null }))
  .filter(({ function: _, use_null, ...fields }) => {
    const names = Object.values(fields).filter(Boolean);
    return new Set(names).size === names.length;
  });

beforeAll(async () => {
  index = await tidemark.createIndex('traffic', FIELDS, traffic(3));
});

const backtestBothWays = (analysis: object, datafeed: object) =>
  Promise.all(
    [true, false].map(async (auto_aggregate) => {
      const job = jobOver(index, { analysis, datafeed: { ...datafeed, auto_aggregate } });
      const { took, ...results } = await tidemark.api.post(`${JOBS}/_backtest`, job);
      return results;
    }),
  );

it('gives the same results whether it aggregates or reads documents', async () => {
  const analyses = fc.record({
    bucket_span: fc.constantFrom('30m', '1h'),
    detectors: fc.uniqueArray(detector, {
      minLength: 1,
      maxLength: 2,
      selector: (one) => one.function,
    }),
    influencers: fc.subarray(['host', 'ip', 'code']),
  });
  const property = fc.asyncProperty(
    analyses,
    fc.integer({ min: 60, max: 900 }),
    async (analysis, scroll_size) => {
      const [aggregated, raw] = await backtestBothWays(analysis, { scroll_size });
      expect(raw.buckets.length).toBeGreaterThanOrEqual(HOURS - 1);
      expect(aggregated).toEqual(raw);
    },
  );
  await fc.assert(property, { numRuns: 15 });
});

async function runBothWays(name: string, source: string, analysis: object, end: number) {
  const [fast, raw] = [`${name}-fast`, `${name}-raw`];
  await Promise.all([
    jobs.run(fast, jobOver(source, { analysis }), { end }),
    jobs.run(raw, jobOver(source, { analysis, datafeed: { auto_aggregate: false } }), { end }),
  ]);
  const output = await jobs.output(fast);
  expect(output).toEqual(await jobs.output(raw));
  return { ...(await jobs.feedStats(fast)), counts: output.counts };
}

it('aggregates by default, with the same stored results and counts', async () => {
  const { extraction } = await runBothWays('usual', index, {}, hours(HOURS));
  expect(extraction).toBe('automatic_aggregation');
});

it.each(['up', 'code', 'ip', 'shout'])('sums up a single split by [%s] alike', async (field) => {
  const script = "if (doc['host'].size() > 0) emit(doc['host'].value.toUpperCase())";
  const runtime_mappings = { shout: { type: 'keyword', script } };
  const analysis = {
    detectors: [{ function: 'sum', field_name: 'value', by_field_name: field, use_null: true }],
    influencers: [],
  };
  const [aggregated, raw] = await backtestBothWays(analysis, { runtime_mappings });
  expect(raw.series.length).toBeGreaterThan(1);
  expect(aggregated).toEqual(raw);
});

it('goes back to documents when a split field has several values', async () => {
  const documents = [...traffic(4), { time: hours(30), host: ['a', 'b'], value: 1 }];
  const source = await tidemark.createIndex('tagged', FIELDS, documents);
  const { extraction, counts } = await runBothWays('tagged', source, {}, hours(HOURS));
  expect([extraction, counts.processed_record_count]).toEqual(['documents', documents.length]);
});

it('loses nothing when one millisecond holds more than a page of documents and of groups', async () => {
  const crowd = repeat(5200, (code) => ({ time: hours(1), code }));
  const documents = [
    { time: hours(0), code: 1 },
    ...crowd,
    { time: hours(1) + 1, code: 2 },
    { time: hours(2), code: 1 },
  ];
  const source = await tidemark.createIndex('crowd', FIELDS, documents);
  const analysis = {
    detectors: [{ function: 'distinct_count', field_name: 'code' }],
    influencers: [],
  };
  const { extraction, counts } = await runBothWays('crowd', source, analysis, hours(3));
  expect([extraction, counts.processed_record_count]).toEqual(['automatic_aggregation', 5203]);
});

it('leaps over an empty stretch in a few searches', async () => {
  const documents = [0, MINUTE, 900 * DAY].map((offset) => ({
    time: hours(0) + offset,
    host: 'a',
    value: 1,
  }));
  const source = await tidemark.createIndex('sparse', FIELDS, documents);
  const options = {
    analysis: { bucket_span: '1d' },
    datafeed: { chunking_config: { mode: 'manual', time_span: '1d' } },
  };
  const stats = await jobs.run('sparse', jobOver(source, options), {
    start: 0,
    end: hours(0) + 901 * DAY,
  });
  expect(stats.data_counts).toMatchObject({ bucket_count: 901, empty_bucket_count: 899 });
  expect((await jobs.feedStats('sparse')).timing_stats.search_count).toBeLessThan(15);
});

it('categorizes the whole text behind a keyword, alike in one run or two', async () => {
  const message = { type: 'text', fields: { keyword: { type: 'keyword', ignore_above: 10 } } };
  const lines = repeat(200, (i) => ({
    time: hours(i / 4),
    message: i === 190 ? 'Disk failure on controller' : `Accepted login for session ${i}`,
  }));
  const source = await tidemark.createIndex('log', { time: 'date', message }, lines);
  const detectors = [{ function: 'count', by_field_name: 'mlcategory' }];
  const analysis = { categorization_field_name: 'message.keyword', detectors, influencers: [] };
  await jobs.run('log', jobOver(source, { analysis }), { end: hours(50) });
  const categories = await jobs.stored('log', ['category_definition']);
  expect(categories.map(({ num_matches }) => num_matches)).toEqual([199, 1]);
  await jobs.run('log-twice', jobOver(source, { analysis }), { end: hours(20.5) });
  await jobs.resume('log-twice', { end: hours(50) });
  expect(await jobs.output('log-twice')).toEqual(await jobs.output('log'));
});
