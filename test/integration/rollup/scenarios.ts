import fc from 'fast-check';
import { parseDateInterval, TimeGrid } from '../../../common/date_interval';
import { DAY, MINUTE } from '../../../common/duration';
import { canAnswerInterval } from '../../../common/rollup/intervals';
import { ALL_METRICS } from './support';
import { testsOnOpenSearch } from '../../support/cluster_kind';

export const SCENARIO_FIELDS = {
  time: 'date',
  host: 'keyword',
  code: 'long',
  size: 'integer',
  value: 'double',
};

/** Zones, each with the day of a clock change: at midnight, by half an hour, and the usual. */
const PLACES = [
  ['UTC', '2024-02-29'],
  ['+05:45', '2024-01-01'],
  ['Europe/Berlin', '2021-03-28'],
  ['Europe/Berlin', '2021-10-31'],
  ['America/New_York', '2020-11-01'],
  ['America/Sao_Paulo', '2017-10-15'],
  ['America/Havana', '2019-11-03'],
  ['Australia/Lord_Howe', '2020-10-04'],
  ['Australia/Lord_Howe', '2020-04-05'],
] as const;

const STORED = ['20m', '60m', '90m', '120m', '24h', '1h', '1d'];
const HOSTS = ['a', 'b', 'c', '', 'null', 'é', '😀', 'x"y'];

const maybe = <T>(arbitrary: fc.Arbitrary<T>) => fc.option(arbitrary, { nil: undefined, freq: 4 });
const oneOrSeveral = <T>(arbitrary: fc.Arbitrary<T>, arrays: boolean) =>
  maybe(
    arrays
      ? fc.oneof({ weight: 4, arbitrary }, fc.array(arbitrary, { minLength: 2, maxLength: 3 }))
      : arbitrary,
  );

const host = fc.constantFrom(...HOSTS);
const code = fc.constantFrom(0, 200, 404, -1);

function documents(time: fc.Arbitrary<number>, arrays: boolean, minLength: number) {
  const document = fc.record({
    time,
    host: oneOrSeveral(host, arrays),
    code: oneOrSeveral(code, arrays),
    size: oneOrSeveral(fc.integer({ min: -25, max: 45 }), arrays),
    // Quarters add up exactly, so that ties are ties in whatever order they are summed.
    value: oneOrSeveral(
      fc.integer({ min: -40, max: 80 }).map((n) => n / 4),
      true,
    ),
  });
  return fc.array(document, { minLength, maxLength: minLength * 2 });
}

function queries(boundary: fc.Arbitrary<number>) {
  const step = fc.integer({ min: -3, max: 4 }).map((n) => n * 10);
  const leaf = fc.oneof(
    host.map((value) => ({ term: { host: value } })),
    host.map((value) => ({ match_phrase: { host: value } })),
    fc.array(code).map((values) => ({ terms: { code: values } })),
    code.map((gt) => ({ range: { code: { gt } } })),
    fc.constantFrom('host', 'size').map((field) => ({ exists: { field } })),
    fc.record({ gte: step, lt: step }).map((size) => ({ range: { size } })),
    boundary.map((gte) => ({ range: { time: { gte } } })),
    boundary.map((end) => ({ range: { time: { lte: new Date(end - 1).toISOString() } } })),
  );
  const few = fc.array(leaf, { maxLength: 2 });
  return fc.oneof(
    fc.constant({ match_all: {} }),
    leaf,
    fc.record({ should: few, must_not: few }).map((bool) => ({ bool })),
    fc.record({ filter: few }).map((bool) => ({ bool })),
  );
}

function aggregations(
  dates: fc.Arbitrary<object>,
  depth: number,
  isElasticsearch: boolean,
): fc.Arbitrary<object> {
  const metrics = Object.fromEntries(
    ALL_METRICS.map((name) => [name, { [name]: { field: 'value' } }]),
  );
  if (depth === 0) return fc.constant(metrics);
  const order = maybe(
    fc
      .tuple(fc.constantFrom('_count', '_key', ...ALL_METRICS), fc.constantFrom('asc', 'desc'))
      // Elasticsearch puts empty averages first there, where Tidemark always puts them last.
      .filter(([by, direction]) => !(isElasticsearch && by === 'avg' && direction === 'desc'))
      .map(([by, direction]) => ({ [by]: direction })),
  );
  const min_doc_count = fc.constantFrom(undefined, 1, 1, 3);
  const bucketing = fc.oneof(
    fc.tuple(dates, order, fc.constantFrom(1, 1, 2)).map(([options, by, least]) => ({
      date_histogram: { ...options, order: by, min_doc_count: least },
    })),
    fc
      .record({
        field: fc.constant('size'),
        interval: fc.constantFrom(10, 20, 30),
        order,
        min_doc_count,
      })
      .map((histogram) => ({ histogram })),
    fc
      .tuple(
        fc.constantFrom({ field: 'host' }, { field: 'host', missing: 'b' }, { field: 'code' }),
        fc.record({ size: fc.integer({ min: 1, max: 6 }), order }),
      )
      .map(([field, options]) => ({ terms: { ...field, ...options } })),
  );
  return fc
    .tuple(bucketing, aggregations(dates, depth - 1, isElasticsearch))
    .map(([own, aggs]) => ({ ...metrics, buckets: { ...own, aggs } }));
}

/** A job, three arrivals of documents around a clock change, and searches that it can answer. */
export const scenarios = (runner: 'tidemark' | 'elasticsearch') =>
  fc
    .tuple(fc.constantFrom(...PLACES), fc.constantFrom(...STORED), fc.boolean())
    .chain(([[time_zone, day], interval, hasArrays]) => {
      const isNative = runner === 'elasticsearch';
      const stored = parseDateInterval({ interval });
      const grid = new TimeGrid(stored, time_zone);
      const middle = Date.parse(day);
      const between = (from: number, until: number) =>
        fc.integer({ min: from / MINUTE / 5, max: until / MINUTE / 5 }).map((n) => n * 5 * MINUTE);
      const anyTime = between(middle - DAY, middle + DAY);
      const wanted = stored.unit
        ? ['1h', '1d', '1w', '1M'].filter((text) =>
            canAnswerInterval(stored, parseDateInterval({ interval: text })),
          )
        : [1, 2, 3, 8].map((n) => `${(n * stored.millis) / MINUTE}m`);
      const dates = fc.constantFrom(...wanted).map((text) => ({
        field: 'time',
        time_zone,
        [stored.unit ? 'calendar_interval' : 'fixed_interval']: text,
      }));
      const search = fc.record({
        query: queries(anyTime.map((time) => grid.floor(time))),
        aggs: fc
          .integer({ min: 1, max: 3 })
          .chain((depth) => aggregations(dates, depth, isNative || !testsOnOpenSearch())),
      });
      const withArrays = hasArrays && !isNative;
      return fc.record({
        dates: fc.constant({ interval, time_zone }),
        first: documents(anyTime, false, 40),
        late: documents(between(middle - DAY, middle + 2 * DAY), withArrays, 15),
        fresh: documents(between(middle + 4 * DAY, middle + 5 * DAY), withArrays, 15),
        cut: anyTime,
        searches: fc.array(search, { minLength: 6, maxLength: 6 }),
      });
    });
