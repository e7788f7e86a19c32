import fc from 'fast-check';
import { DAY } from '../../../common/duration';
import {
  SPAN,
  START,
  bucketTime,
  detect,
  docsOver,
  feed,
  jobWith,
  repeat,
  resultsOf,
  seededNoise,
  type Doc,
} from '../../../test/support/detection';
import {
  createEngine,
  estimateModelBytes,
  finish,
  planSummaries,
  restoreEngine,
  type Engine,
} from '.';

const PLOT = { model_plot_config: { enabled: true } };
const count = { function: 'count' };
const meanByHost = { function: 'mean', field_name: 'v', by_field_name: 'host' };

function busyDocs(seed: number, buckets: number): Doc[] {
  const { uniform, normal } = seededNoise(seed);
  const pick = (prefix: string, choices: number) =>
    uniform() < 0.03 ? undefined : `${prefix}${Math.floor(choices * uniform())}`;
  return docsOver(buckets, (i) =>
    repeat(i % 29 === 28 ? 0 : i % 41 === 40 ? 90 : 15, () => ({
      time: bucketTime(i) + Math.floor(SPAN * uniform()),
      host: pick('h', 3),
      user: pick('u', uniform() < 0.002 ? 1e6 : 60),
      code: pick('c', uniform() < 0.002 ? 1e6 : 3),
      v: uniform() < 0.05 ? undefined : (100 + normal()) * (uniform() < 0.003 ? 50 : 1),
      at: [normal(), 50 + normal()],
      message:
        uniform() < 0.004
          ? `Odd ${'xyz'.repeat(1 + i)}`
          : `Served page to ${uniform() < 0.5 ? 'alice' : 'bob'} in 5 ms`,
    })),
  );
}

const SUMMABLE = [
  count,
  meanByHost,
  { function: 'metric', field_name: 'v' },
  { function: 'sum', field_name: 'v', partition_field_name: 'host', use_null: true },
  { function: 'distinct_count', field_name: 'user' },
  { function: 'info_content', field_name: 'user', partition_field_name: 'host' },
  { function: 'high_sum', field_name: 'v', over_field_name: 'user', exclude_frequent: 'none' },
  {
    function: 'max',
    field_name: 'v',
    by_field_name: 'code',
    over_field_name: 'user',
    exclude_frequent: 'over',
  },
  { function: 'rare', by_field_name: 'code' },
  { function: 'freq_rare', by_field_name: 'code', over_field_name: 'user' },
];

const everything = jobWith(
  [
    ...SUMMABLE,
    ...['median', 'varp'].map((name) => ({ function: name, field_name: 'v' })),
    { function: 'time_of_day', by_field_name: 'host' },
    { function: 'lat_long', field_name: 'at', over_field_name: 'host' },
    { function: 'count', by_field_name: 'mlcategory' },
    { function: 'distinct_count', field_name: 'mlcategory' },
  ],
  {
    influencers: ['host', 'user', 'mlcategory'],
    categorization_field_name: 'message',
    model_prune_window: '10h',
  },
  PLOT,
);

describe('a job with every kind of detector', () => {
  const docs = busyDocs(1, 130);
  const end = bucketTime(130);
  const whole = detect(everything, docs, { until: end });
  const stateOf = (engine: Engine) => [
    [...engine.save()],
    engine.modelSizeStats(),
    engine.dataCounts(),
  ];

  it('finds something, and writes only finite numbers', () => {
    expect(new Set(whole.records.map((one) => one.detector_index)).size).toBeGreaterThan(4);
    expect(JSON.stringify(whole.results)).not.toContain('null');
  });

  it('gives the same results for rows in any order', () => {
    expect(detect(everything, seededNoise(2).shuffled(docs), { until: end }).results).toEqual(
      whole.results,
    );
  });

  it('goes on exactly as before after any save, and is not changed by interim results or forecasts', () => {
    let engine = createEngine(everything);
    const results = [];
    for (let from = 0; from < docs.length; from += 431) {
      feed(engine, docs.slice(from, from + 431));
      results.push(...resultsOf(engine.advance(engine.watermark - SPAN)));
      const before = stateOf(engine);
      expect(resultsOf(engine.interim()).map(({ bucket }) => bucket.is_interim)).toContain(true);
      expect([...engine.forecast('f', SPAN)].flat()).not.toEqual([]);
      engine = finish(restoreEngine(everything, engine.save()));
      expect(stateOf(engine)).toEqual(before);
    }
    expect([...results, ...resultsOf(engine.advance(end))]).toEqual(whole.results);
    expect(engine.modelSizeStats()).toEqual(whole.engine.modelSizeStats());
  });

  it.each([
    [(lines: string[]) => lines.slice(0, -1), /incomplete/],
    [(lines: string[]) => lines.filter((_, i) => i !== 3), /incomplete/],
    [(lines: string[]) => [lines[0]!, lines[1]!.slice(0, 20)], /line 2 is damaged/],
    [
      (lines: string[]) => [lines[0]!.replace('"format_version":1', '"format_version":2')],
      /format 2/,
    ],
    [() => [...createEngine(jobWith(count)).save()], /another bucket span, detectors/],
  ])('refuses saved state that is unsound: %#', (damage, reason) => {
    expect(() => finish(restoreEngine(everything, damage([...whole.engine.save()])))).toThrow(
      reason,
    );
  });
});

describe('summaries', () => {
  function feedSummaries(engine: Engine, { groupBy, metrics }: any, docs: Doc[]) {
    const groups = new Map<string, Doc[]>();
    for (const doc of docs) {
      const key = JSON.stringify([
        Math.floor(doc.time / SPAN),
        groupBy.map((field: string) => doc[field]),
      ]);
      groups.set(key, [...(groups.get(key) ?? []), doc]);
    }
    for (const [key, rows] of groups) {
      const times = rows.map(({ time }) => time);
      engine.addSummary({
        time: Math.max(...times),
        earliest: Math.min(...times),
        rowCount: rows.length,
        keys: JSON.parse(key)[1],
        metrics: metrics.map(({ field }: any) => {
          const values = rows.flatMap((row) => (row[field] as number | undefined) ?? []);
          const [min, max] = [Math.min, Math.max].map((pick) =>
            values.length > 0 ? pick(...values) : null,
          );
          return { count: values.length, sum: values.reduce((a, b) => a + b, 0), min, max };
        }),
      });
    }
    return engine;
  }

  it('give the results and counts of the rows they stand for', () => {
    const property = fc.property(
      fc.nat(),
      fc.subarray(SUMMABLE, { minLength: 1 }),
      fc.subarray(['host', 'code']),
      (seed, detectors, influencers) => {
        const job = jobWith(detectors, { influencers }, PLOT);
        const docs = busyDocs(seed, 85).map((doc) => ({
          ...doc,
          v: doc.v && Math.round(8 * (doc.v as number)) / 8,
        }));
        const raw = detect(job, docs, { until: bucketTime(85) });
        const engine = feedSummaries(createEngine(job), planSummaries(job), docs);
        expect(resultsOf(engine.advance(bucketTime(85)))).toEqual(raw.results);
        expect(engine.dataCounts()).toEqual(raw.engine.dataCounts());
      },
    );
    fc.assert(property, { numRuns: 4 });
  });

  it.each(['min', 'max', 'sum'])('of a %s alone are whole in saved input', (name) => {
    const job = jobWith({ function: name, field_name: 'v' }, {}, PLOT);
    const [fed, replayed] = [createEngine(job), createEngine(job)];
    fed.addSummary({ time: START, rowCount: 3, keys: [], metrics: [{ count: 3, [name]: 7 }] });
    for (const part of fed.input.save(START)) {
      replayed.input.restore(JSON.parse(JSON.stringify(part)));
    }
    expect(resultsOf(replayed.advance(START + SPAN))[0]!.modelPlots).toMatchObject([{ actual: 7 }]);
  });

  it('are planned only where they are exact', () => {
    expect(planSummaries(jobWith(meanByHost, { influencers: ['user'] }))).toEqual({
      groupBy: ['host', 'user'],
      metrics: [{ field: 'v', statistics: ['count', 'sum'] }],
    });
    expect(
      planSummaries(jobWith([count, { function: 'median', field_name: 'v' }])),
    ).toBeUndefined();
    expect(planSummaries(jobWith(count, { summary_count_field_name: 'n' }))).toBeUndefined();
  });
});

describe('time', () => {
  const bucketsOf = (engine: Engine, until: number) =>
    resultsOf(engine.advance(bucketTime(until))).map(({ bucket }) => [
      (bucket.timestamp - START) / SPAN,
      bucket.event_count,
    ]);
  const at = (...buckets: number[]) => buckets.map((bucket) => ({ time: bucketTime(bucket) }));

  it('gives a bucket for every span from the first row on, and counts rows that come too late', () => {
    const engine = createEngine(jobWith(count, { latency: '15m' }));
    expect(bucketsOf(engine, 1)).toEqual([]);
    feed(engine, at(3, 1, 4.5, 3.9));
    expect(engine.watermark).toBe(bucketTime(3.5));
    expect(bucketsOf(engine, 3.5)).toEqual([
      [1, 1],
      [2, 0],
    ]);
    expect([2.9, NaN, 1e20, 3].map((bucket) => engine.add(bucketTime(bucket), []))).toEqual([
      false,
      false,
      false,
      true,
    ]);
    expect(bucketsOf(engine, 4)).toEqual([[3, 3]]);
    expect(engine.dataCounts()).toMatchObject({
      input_record_count: 8,
      processed_record_count: 5,
      out_of_order_timestamp_count: 1,
      invalid_date_count: 2,
      bucket_count: 3,
      empty_bucket_count: 1,
      latest_record_timestamp: bucketTime(4.5),
    });
  });

  it('can be skipped, but never turned back', () => {
    const engine = feed(createEngine(jobWith(count)), at(0, 1, 9, 11));
    expect(bucketsOf(engine, 1)).toEqual([[0, 1]]);
    engine.skipTo(bucketTime(9.5));
    engine.skipTo(bucketTime(2));
    expect(bucketsOf(engine, 12)).toEqual([
      [10, 0],
      [11, 1],
    ]);
  });

  it('calls a count high before its bucket ends, but not low', () => {
    const { poisson } = seededNoise(3);
    const { engine } = detect(
      jobWith(count),
      docsOver(100, () => repeat(poisson(100), () => ({}))),
    );
    const interimAfter = (rows: number) =>
      resultsOf(feed(engine, at(...repeat(rows, () => 100))).interim())[0]!.records;
    expect(interimAfter(1)).toEqual([]);
    expect(interimAfter(999)).toMatchObject([{ is_interim: true, actual: [1000] }]);
  });

  it('is shared: a wide bucket closes in many slices', () => {
    const engine = feed(
      createEngine(jobWith(meanByHost)),
      docsOver(1, () => repeat(3000, (host) => ({ host, v: 1 }))),
    );
    expect([...engine.advance(bucketTime(1))].length).toBeGreaterThan(3000 / 50);
  });
});

describe('memory', () => {
  const limited = (model_memory_limit: string | number, analysis = {}) =>
    jobWith(meanByHost, analysis, { analysis_limits: { model_memory_limit } });
  const hosts = (prefix: string) => repeat(200, (n) => ({ host: `${prefix}${n}`, v: n }));

  it('is held to the limit, which is reported until it is raised', () => {
    const { engine } = detect(
      limited('1mb'),
      docsOver(3, () => hosts('a')),
    );
    const stats = engine.modelSizeStats();
    expect(stats).toMatchObject({
      memory_status: 'hard_limit',
      bucket_allocation_failures_count: 3,
    });
    expect(stats.model_bytes).toBeLessThanOrEqual(2 ** 20);
    expect(stats.total_by_field_count).toBeLessThan(200);

    const enough = Math.ceil(estimateModelBytes(limited(1), () => 200) / 2 ** 20);
    const raised = feed(
      finish(restoreEngine(limited(enough), engine.save())),
      docsOver(4, () => hosts('a')),
    );
    resultsOf(raised.advance(bucketTime(4)));
    expect(raised.modelSizeStats()).toMatchObject({
      memory_status: 'ok',
      total_by_field_count: 200,
    });
  });

  it('is not exceeded by less than nothing where a refusal and a pruning meet', () => {
    const { engine } = detect(
      limited('1mb', { model_prune_window: '1h' }),
      docsOver(3, (i) => (i === 0 ? hosts('a') : [{ host: 'z', v: 1 }])),
    );
    expect(engine.modelSizeStats()).toMatchObject({
      bucket_allocation_failures_count: 3,
      total_by_field_count: 0,
      model_bytes_exceeded: 0,
    });
  });

  it('is given back by series that fall idle', () => {
    const docs = docsOver(12, (i) => (i === 0 ? hosts('a') : [{ host: 'z', v: 1 }]));
    const stats = detect(
      limited('100mb', { model_prune_window: '2h' }),
      docs,
    ).engine.modelSizeStats();
    expect(stats.total_by_field_count).toBe(1);
    expect(stats.model_bytes).toBeLessThan(stats.peak_model_bytes / 100);
  });
});

describe('forecasts and plots', () => {
  const { normal } = seededNoise(4);
  const docs = docsOver(200, () => [
    { host: 'a', v: 100 + normal() },
    { host: 'b', v: 500 + normal() },
  ]);

  it('predict each series within an interval', () => {
    const forecasts = [...detect(jobWith(meanByHost), docs).engine.forecast('f1', DAY)].flat();
    expect(forecasts).toHaveLength(2 * 96);
    expect(forecasts[0]).toMatchObject({
      result_type: 'model_forecast',
      forecast_id: 'f1',
      timestamp: bucketTime(200),
    });
    for (const { by_field_value, forecast_lower, forecast_upper } of forecasts) {
      const level = by_field_value === 'a' ? 100 : 500;
      expect([level - 30 < forecast_lower, forecast_lower < level, level < forecast_upper]).toEqual(
        [true, true, true],
      );
    }
  });

  it('refuse a job without a time series, or without data', () => {
    expect(() =>
      detect(jobWith({ ...count, over_field_name: 'host' }), docs).engine.forecast('f', DAY),
    ).toThrow(/population/);
    expect(() => createEngine(jobWith(count)).forecast('f', DAY)).toThrow(/any data/);
  });

  it('plot only the terms asked for', () => {
    const { results } = detect(
      jobWith(meanByHost, {}, { model_plot_config: { terms: 'b, c' } }),
      docs,
    );
    expect(results.at(-1)!.modelPlots).toMatchObject([
      { by_field_value: 'b', model_median: expect.closeTo(500, -1) },
    ]);
  });
});
