import { DAY, HOUR } from '../../../common/duration';
import {
  START,
  bucketTime,
  detect,
  docsOver,
  jobWith,
  repeat,
  seededNoise,
} from '../../../test/support/detection';

const PLOT = { model_plot_config: { enabled: true } };
const actualsOf = (detector: object, docs: object[][], analysis = {}) =>
  detect(
    jobWith(detector, analysis, PLOT),
    docsOver(docs.length, (i) => docs[i]!),
  ).results.map(({ modelPlots }) => modelPlots.map(({ actual }) => actual));

describe('what a function measures', () => {
  const values = [1, 2, 2, 11].map((v) => ({ v }));

  it.each([
    ['count', [5], [0]],
    ['non_zero_count', [5], [undefined]],
    ['distinct_count', [3], [0]],
    ['mean', [4], [undefined]],
    ['median', [2], [undefined]],
    ['min', [1], [undefined]],
    ['max', [11], [undefined]],
    ['metric', [4, 1, 11], [undefined, undefined, undefined]],
    ['varp', [16.5], [undefined]],
    ['sum', [16], [0]],
    ['non_null_sum', [16], [undefined]],
    ['info_content', [expect.any(Number)], [0]],
  ])('%s, in a full and an empty bucket', (name, full, empty) => {
    const field_name = /^(non_zero_)?count/.test(name) ? undefined : 'v';
    expect(
      actualsOf({ function: name, field_name }, [[...values, {}], [], values]).slice(0, 2),
    ).toEqual([full, empty]);
  });

  it('reads numeric text and each of several values, and passes over the rest', () => {
    const docs = [
      { v: '2' },
      { v: [4, [6n], null] },
      { v: '' },
      { v: 'n/a' },
      { v: Infinity },
      { v: {} },
    ];
    expect(actualsOf({ function: 'mean', field_name: 'v' }, [docs])).toEqual([[4]]);
  });

  it('weighs rows by the summary count, but takes a sum as given', () => {
    const docs = [[{ v: 10, n: 3 }, { v: 20, n: 1 }, { v: 99 }]];
    const detectors = [
      { function: 'count' },
      ...['mean', 'sum', 'median'].map((name) => ({ function: name, field_name: 'v' })),
    ];
    expect(actualsOf(detectors, docs, { summary_count_field_name: 'n' })).toEqual([
      [4, 12.5, 30, 10],
    ]);
  });

  it('keeps the median and variance of very many values close, in any order', () => {
    const { normal, shuffled } = seededNoise(1);
    const docs = repeat(20_001, () => ({ v: 1e9 + normal() }));
    const detectors = ['median', 'varp'].map((name) => ({ function: name, field_name: 'v' }));
    const [[median, variance]] = actualsOf(detectors, [docs]) as [[number, number]];
    expect(median).toBeCloseTo(docs.map(({ v }) => v).sort((a, b) => a - b)[10_000]!, 2);
    expect(variance).toBeCloseTo(1, 1);
    expect(actualsOf(detectors, [shuffled(docs)])).toEqual([[median, variance]]);
  });
});

describe('splits', () => {
  const seriesOf = (detector: object, docs: object[]) =>
    detect(
      jobWith({ function: 'count', ...detector }, {}, PLOT),
      docsOver(1, () => docs),
    ).results[0]!.modelPlots.map((plot) => [
      plot.partition_field_value,
      plot.by_field_value,
      plot.actual,
    ]);
  const both = { partition_field_name: 'p', by_field_name: 'b' };

  it('keep odd values apart', () => {
    const pairs = [
      ['ab', 'c'],
      ['a', 'bc'],
      ['', '__proto__'],
      [0, false],
      ['a","b', 'x\\y'],
    ];
    expect(
      seriesOf(
        both,
        pairs.map(([p, b]) => ({ p, b })),
      ).sort(),
    ).toEqual(pairs.map(([p, b]) => [`${p}`, `${b}`, 1]).sort());
  });

  it('count a row once for each of its values', () => {
    expect(
      seriesOf(both, [
        { p: ['x', 'y', 'x'], b: 'z' },
        { p: 'x', b: ['z'] },
      ]),
    ).toEqual([
      ['x', 'z', 2],
      ['y', 'z', 1],
    ]);
  });

  it('give rows without a value a series only under use_null', () => {
    const docs = [{ b: 'x' }, {}, { b: null }, { b: [] }];
    expect(seriesOf({ by_field_name: 'b' }, docs)).toEqual([[undefined, 'x', 1]]);
    expect(seriesOf({ by_field_name: 'b', use_null: true }, docs)).toEqual([
      [undefined, '', 3],
      [undefined, 'x', 1],
    ]);
  });
});

describe('what a function reports', () => {
  it('high_count: a burst, and not the silence after it', () => {
    const { poisson } = seededNoise(2);
    const docs = docsOver(294, (i) => repeat(i < 288 ? poisson(20) : 200, () => ({ kind: 'a' })));
    const { records, above } = detect(
      jobWith({ function: 'high_count', by_field_name: 'kind' }),
      docs,
      { until: bucketTime(298) },
    );
    expect(above(75)[0]).toMatchObject({ timestamp: bucketTime(288), actual: [200], kind: ['a'] });
    expect(records.filter(({ actual, typical }) => actual![0]! <= typical![0]!)).toEqual([]);
  });

  describe('count: a by value that is new', () => {
    const arrivalsIn = (name: string, extra: (bucket: number) => object[]) => {
      const docs = docsOver(577, (i) => [
        ...repeat(5, () => ({ app: 'a', kind: 'usual' })),
        ...extra(i),
      ]);
      const job = jobWith({ function: name, by_field_name: 'kind', partition_field_name: 'app' });
      return detect(job, docs)
        .above(25)
        .filter((one) => one.anomaly_score_explanation?.by_field_first_occurrence);
    };
    const burst = (rows: number, kind: string, app = 'a') => repeat(rows, () => ({ app, kind }));
    const lastly = (docs: object[]) => (i: number) => (i === 576 ? docs : []);

    it('when it comes with many rows, even among small arrivals', () => {
      const extra = (i: number) =>
        i === 576 ? burst(400, 'disk') : burst(i % 20 ? 0 : 1, `k${i}`);
      const records = arrivalsIn('count', extra);
      expect(records).toMatchObject([{ by_field_value: 'disk', actual: [400], typical: [0] }]);
      expect(records[0]!.record_score).toBeGreaterThan(70);
    });

    it('not with one row, in a new partition, on the wrong side, or where such arrivals are routine', () => {
      expect(arrivalsIn('count', lastly(burst(1, 'disk')))).toEqual([]);
      expect(arrivalsIn('count', lastly(burst(400, 'disk', 'b')))).toEqual([]);
      expect(arrivalsIn('low_count', lastly(burst(400, 'disk')))).toEqual([]);
      expect(arrivalsIn('count', (i) => burst(i % 12 ? 0 : 100, `k${i}`))).toEqual([]);
    });
  });

  it('count: the first empty bucket, where a mean sees a gap', () => {
    const { normal } = seededNoise(3);
    const docs = docsOver(200, () => repeat(100 + 5 * normal(), () => ({ v: 50 + normal() })));
    const job = jobWith([{ function: 'count' }, { function: 'mean', field_name: 'v' }]);
    expect(detect(job, docs, { until: bucketTime(201) }).results.at(-1)).toMatchObject({
      bucket: { event_count: 0 },
      records: [
        { function: 'count', actual: [0], anomaly_score_explanation: { anomaly_type: 'dip' } },
      ],
    });
  });

  it.each(['mean', 'median', 'varp'])(
    '%s: nothing for a constant that sums with rounding errors',
    (name) => {
      const { poisson } = seededNoise(9);
      const docs = docsOver(400, (i) => repeat(i < 200 ? 2 : 2 + poisson(20), () => ({ v: 0.1 })));
      expect(detect(jobWith({ function: name, field_name: 'v' }), docs).records).toEqual([]);
    },
  );

  it('metric: whichever of mean, min and max is worst', () => {
    const { normal } = seededNoise(4);
    const docs = docsOver(201, (i) =>
      repeat(100, (n) => ({ v: i === 200 && n === 0 ? 20 : 50 + normal() })),
    );
    expect(
      detect(jobWith({ function: 'metric', field_name: 'v' }), docs).results.at(-1)!.records,
    ).toMatchObject([{ function: 'metric', function_description: 'min', actual: [20] }]);
  });

  it('high_info_content: random names, where the count is as ever', () => {
    const { uniform } = seededNoise(5);
    const name = (i: number) =>
      i === 200
        ? repeat(4, () => uniform().toString(36)).join('')
        : `www${Math.floor(30 * uniform())}`;
    const docs = docsOver(201, (i) => repeat(20, () => ({ sub: name(i) })));
    const { above } = detect(jobWith({ function: 'high_info_content', field_name: 'sub' }), docs);
    expect(above(50).map(({ timestamp }) => timestamp)).toEqual([bucketTime(200)]);
  });

  const officeHours = (days: number, localToUtc = (_day: number) => 0) => {
    const { uniform } = seededNoise(6);
    return repeat(days, (day) =>
      repeat(8, () => ({
        time: Math.floor(START + day * DAY + (9 + 8 * uniform()) * HOUR + localToUtc(day)),
      })),
    ).flat();
  };

  it('time_of_day: a visit at night', () => {
    const night = START + 30 * DAY + 3 * HOUR;
    const { above } = detect(jobWith({ function: 'time_of_day' }), [
      ...officeHours(30),
      { time: night },
    ]);
    expect(above(25)).toMatchObject([
      { timestamp: night, function_description: 'time', actual: [3 * 3600] },
    ]);
    expect(above(50)[0]!.typical![0]! / 3600).toBeCloseTo(9.2, 0);
  });

  it("time_of_day: by the job's clock, across a change of it", () => {
    const docs = officeHours(100, (day) => (day < 90 ? -HOUR : -2 * HOUR));
    const job = jobWith(
      { function: 'time_of_day' },
      {},
      { custom_settings: { time_zone: 'Europe/Berlin' } },
    );
    const late = { time: START + 100 * DAY + 21 * HOUR };
    expect(detect(job, [...docs, late]).above(3)).toMatchObject([{ actual: [23 * 3600] }]);
  });

  it('time_of_week: a visit on Sunday', () => {
    const weekdays = officeHours(40).filter(({ time }) => new Date(time).getUTCDay() % 6 !== 0);
    const { above } = detect(jobWith({ function: 'time_of_week' }), [
      ...weekdays,
      { time: START + 41 * DAY + 10 * HOUR },
    ]);
    expect(above(25)).toMatchObject([{ actual: [10 * 3600] }]);
  });

  it('lat_long: a far place, and not either of two usual ones across the date line', () => {
    const { normal } = seededNoise(7);
    const fiji = (i: number) => ({ lat: -17 + normal() / 20, lon: i % 2 ? 179.99 : -179.99 });
    const usual = (i: number) => (i % 3 ? `${51.5 + normal() / 20},${normal() / 20}` : fiji(i));
    const docs = docsOver(301, (i) => [{ at: i === 300 ? 'POINT (-74 40.7)' : usual(i) }]);
    const { above } = detect(jobWith({ function: 'lat_long', field_name: 'at' }), docs);
    expect(above(25)).toMatchObject([
      { actual: [40.7, -74], geo_results: { actual_point: '40.7,-74' } },
    ]);
    expect(above(75)[0]!.typical![0]).toBeCloseTo(51.5, 0);
  });

  it('lat_long: nothing for a wide scatter', () => {
    const { normal } = seededNoise(8);
    const docs = docsOver(2000, () => [{ at: [10 + normal(), 50 + normal()] }]);
    expect(detect(jobWith({ function: 'lat_long', field_name: 'at' }), docs).above(50)).toEqual([]);
  });
});
