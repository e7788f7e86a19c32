import { HOUR } from '../../../common/duration';
import {
  addJobWithResults,
  addOddHostsJob,
  at,
  bucket,
  ODD_HOSTS,
  onHost,
  record,
} from '../../support/anomaly_results';
import { useTidemark } from '../../support/tidemark';

const tidemark = useTidemark();
const page = (route: string, body: object) =>
  tidemark.internal.post(`/anomaly/results/${route}`, body);
const pluck = (items: any[], name: string) => items.map((item) => item[name]);
const range = { from: at(0), to: at(48) };
const odd = { jobs: ['odd'], ...range };

beforeAll(() => addOddHostsJob(tidemark));

describe.each(ODD_HOSTS.map((value, rank) => [value, rank] as const))(
  'the host %j',
  (value, rank) => {
    const entity = { field: 'host', value };
    const series = { job_id: 'odd', entities: [entity] };

    it('filters the lanes, the influencers and the table', async () => {
      const scope = { ...odd, filters: [entity] };
      expect(pluck((await page('_lanes', { ...scope, view_by: 'host' })).lanes, 'value')).toEqual([
        value,
      ]);
      expect(pluck((await page('_influencers', scope)).fields[0].values, 'value')).toEqual([value]);
      expect(pluck((await page('_anomalies', scope)).anomalies, 'partition_field_value')).toEqual([
        value,
      ]);
      const others = await page('_anomalies', { ...odd, filters: [{ ...entity, exclude: true }] });
      expect(pluck(others.anomalies, 'partition_field_value')).toEqual(
        ODD_HOSTS.filter((host) => host !== value),
      );
    });

    it('has a series and documents of its own', async () => {
      const { points } = await page('_series', { ...series, ...range, min_score: 100 });
      expect(pluck(points.slice(9, 12), 'actual')).toEqual([1, 30 - rank, 1]);
      const { count, documents } = await page('_documents', {
        ...series,
        from: at(10),
        to: at(11),
      });
      expect(count).toBe(30 - rank);
      expect(documents[0]).toEqual({ time: at(10), source: { time: at(10), host: value } });
    });
  },
);

it('gives each odd host a lane, a chart and a place in the picker', async () => {
  const { lanes } = await page('_lanes', { ...odd, view_by: 'host' });
  expect(lanes.map(({ value, scores }: any) => [value, scores[10]])).toEqual(
    ODD_HOSTS.map((host, rank) => [host, 80 - rank]),
  );
  expect(pluck((await page('_worst_series', odd)).anomalies, 'partition_field_value')).toEqual(
    ODD_HOSTS,
  );
  const values = (search: string) =>
    page('_entity_values', { job_id: 'odd', field: 'host', search });
  expect(pluck(await values(''), 'value')).toEqual(ODD_HOSTS);
  expect(pluck(await values('\\B'), 'value')).toEqual(['a\\b']);
  expect(await values('*')).toEqual([]);
});

it('ranks lanes within a stretch of time, and blanks what is below the severity', async () => {
  const quiet = await page('_lanes', {
    ...odd,
    view_by: 'host',
    rank_within: { from: at(11), to: at(12) },
  });
  expect(quiet.lanes).toEqual([]);
  const { lanes } = await page('_lanes', { ...odd, view_by: '_job', min_score: 95 });
  expect(lanes).toEqual([{ value: 'odd', scores: Array(48).fill(0) }]);
});

it('puts an anomaly at 10:00 on the point of 00:00 when points are 12 hours', async () => {
  const entities = [{ field: 'host', value: '0' }];
  const request = { job_id: 'odd', entities, from: at(0), to: at(120), max_points: 10 };
  const { interval, points, anomalies } = await page('_series', request);
  expect(interval).toBe(12 * HOUR);
  expect(pluck(anomalies, 'timestamp')).toEqual([at(10)]);
  expect(points.slice(0, 2)).toEqual([
    { time: at(0), actual: 27 },
    { time: at(12), actual: 1 },
  ]);
  const inBerlin = await page('_series', { ...request, time_zone: 'Europe/Berlin' });
  expect(inBerlin.points[0]).toEqual({ time: at(-1), actual: 27 });
});

it('does not let one noisy series crowd the others out of the charts', async () => {
  const analysis_config = {
    bucket_span: '1h',
    detectors: [{ function: 'count', partition_field_name: 'host' }],
  };
  const noisy = [...Array(120).keys()].map((hour) => record(hour, 90, onHost('noisy')));
  await addJobWithResults(tidemark, 'noisy', { analysis_config }, [
    ...noisy,
    record(1, 5, onHost('calm')),
  ]);
  const { anomalies } = await page('_worst_series', { jobs: ['noisy'], from: at(0), to: at(120) });
  expect(pluck(anomalies, 'partition_field_value')).toEqual(['noisy', 'calm']);
});

describe('a series without a model plot', () => {
  let index: string;
  let jobs = 0;

  beforeAll(async () => {
    const rows: Array<[number, number, string]> = [
      [0, 2, 'disk 1 full'],
      [0.1, 4, 'disk 2 full'],
      [0.2, 12, 'started'],
      [2, 5, 'started'],
    ];
    const documents = rows.map(([hour, load, message]) => ({
      time: at(hour),
      load,
      message,
      rows: load * 10,
    }));
    index = await tidemark.createIndex(
      'loads',
      { time: 'date', load: 'long', rows: 'long', message: 'text' },
      documents,
    );
  });

  async function addJob(detectors: object[], { datafeed = {}, analysis = {}, results = [] }: any) {
    const job_id = `plain-${jobs++}`;
    const analysis_config = { bucket_span: '1h', detectors, ...analysis };
    const job = { analysis_config, datafeed_config: { indices: [index], ...datafeed } };
    await addJobWithResults(tidemark, job_id, job, [bucket(0), bucket(1), bucket(2), ...results]);
    return job_id;
  }

  async function read(job_id: string, detector_index: number, entities: object[] = []) {
    const series = await page('_series', {
      job_id,
      detector_index,
      entities,
      from: at(0),
      to: at(4),
    });
    return { ...series, job_id, values: pluck(series.points, 'actual') };
  }

  const seriesOf = async (detector: object, options: any) =>
    read(await addJob([detector], options), 0, options.entities);

  async function valuesOf(detectors: any[], options: any = {}) {
    const job = await addJob(detectors, options);
    const all = detectors.map((detector, position) =>
      read(job, position, detector.by_field_name && options.entities),
    );
    return pluck(await Promise.all(all), 'values');
  }

  it('is worked out for each function, only as far as the job has come', async () => {
    const expected = {
      count: [3, 0, 1, null],
      non_zero_count: [3, null, 1, null],
      high_mean: [6, null, 5, null],
      median: [4, null, 5, null],
      max: [12, null, 5, null],
      sum: [18, 0, 5, null],
      distinct_count: [3, 0, 1, null],
    };
    const detectors = Object.keys(expected).map((name) => ({
      function: name,
      field_name: ['count', 'non_zero_count'].includes(name) ? undefined : 'load',
    }));
    expect(await valuesOf(detectors)).toEqual(Object.values(expected));
  });

  it("honours the datafeed's query, scripts and summary counts", async () => {
    const datafeed = {
      query: { range: { load: { lt: 10 } } },
      script_fields: {
        twice: { script: "doc['load'].value * 2" },
        parity: { script: "'p' + doc['load'].value % 2" },
      },
      runtime_mappings: { half: { type: 'double', script: "emit(doc['load'].value / 2.0)" } },
    };
    const detectors = [
      { function: 'count' },
      { function: 'min', field_name: 'half' },
      { function: 'max', field_name: 'twice', by_field_name: 'parity' },
    ];
    const analysis = { summary_count_field_name: 'rows' };
    expect(
      await valuesOf(detectors, {
        datafeed,
        analysis,
        entities: [{ field: 'parity', value: 'p0' }],
      }),
    ).toEqual([
      [60, 0, 50, null],
      [1, null, 2.5, null],
      [8, null, null, null],
    ]);
  });

  it('has a gap where documents have aged out, and survives a range of many buckets', async () => {
    const results = [bucket(-30_000), bucket(30_000)];
    const { job_id } = await seriesOf({ function: 'count' }, { results });
    const { points, interval } = await page('_series', {
      job_id,
      from: at(-30_000),
      to: at(30_001),
    });
    const [first, second] = points.filter(({ actual }: any) => actual !== null);
    expect(first.actual).toBeCloseTo((4 * HOUR) / (first.time + interval - at(0)));
    expect(second.actual).toBe(0);
  });

  it("is worked out from a datafeed's own aggregations", async () => {
    const aggregations = {
      buckets: {
        date_histogram: { field: 'time', fixed_interval: '1h' },
        aggregations: { time: { max: { field: 'time' } }, peak: { max: { field: 'load' } } },
      },
    };
    const options = {
      datafeed: { aggregations },
      analysis: { summary_count_field_name: 'doc_count' },
    };
    const detectors = [{ function: 'mean', field_name: 'peak' }, { function: 'count' }];
    expect(await valuesOf(detectors, options)).toEqual([
      [12, null, 5, null],
      [3, 0, 1, null],
    ]);
  });

  it('counts the messages of a category, and gives its examples with the anomaly', async () => {
    const category = { terms: 'disk full', regex: '.*', examples: ['disk 1 full'] };
    const series = await seriesOf(
      { function: 'count', by_field_name: 'mlcategory' },
      {
        analysis: { categorization_field_name: 'message' },
        entities: [{ field: 'mlcategory', value: '7' }],
        results: [
          { category_id: 7, ...category },
          record(2, 50, { by_field_name: 'mlcategory', by_field_value: '7', actual: [0] }),
        ],
      },
    );
    expect(series).toMatchObject({ values: [2, 0, 0, null], anomalies: [{ category }] });
  });

  it('takes from the source only what a late model plot lacks, and shows events and forecasts', async () => {
    const model = { detector_index: 0, bucket_span: 3600 };
    const { job_id, points, scheduled_events } = await seriesOf(
      { function: 'count' },
      {
        results: [
          {
            ...model,
            result_type: 'model_plot',
            timestamp: at(2),
            actual: 7,
            model_lower: 1,
            model_upper: 9,
          },
          {
            ...model,
            result_type: 'model_forecast',
            forecast_id: 'f',
            timestamp: at(4),
            forecast_prediction: 2,
            forecast_lower: 1,
            forecast_upper: 3,
          },
          ...[0, 1].map((hour) => bucket(hour, 0, { scheduled_events: ['release'] })),
        ],
      },
    );
    expect([points[0], points[2]]).toEqual([
      { time: at(0), actual: 3 },
      { time: at(2), actual: 7, lower: 1, upper: 9 },
    ]);
    expect(scheduled_events).toEqual([{ from: at(0), to: at(2), description: 'release' }]);
    const { forecast } = await page('_series', { job_id, ...range, forecast_id: 'f' });
    expect(forecast).toEqual([{ time: at(4), actual: 2, lower: 1, upper: 3 }]);
  });

  it('keeps its anomalies, and says why, when the source has gone', async () => {
    const gone = await tidemark.createIndex('gone', { time: 'date' });
    const { job_id } = await seriesOf(
      { function: 'count' },
      { datafeed: { indices: [gone] }, results: [record(1, 80)] },
    );
    await tidemark.cluster.delete(`/${gone}`);
    const series = await page('_series', { job_id, from: at(0), to: at(3) });
    expect(series.notice).toMatch(/could not be read from the source.*no such index/);
    expect(pluck(series.points, 'actual')).toEqual([null, 30, null]);
  });
});

it('tells which anomalies a scoped rule would have hidden', async () => {
  const rule = {
    scope: { host: { filter_id: 'safe' } },
    conditions: [{ applies_to: 'actual', operator: 'lt', value: 30 }],
  };
  const filters = [{ filter_id: 'safe', items: ['', 'a*', '0'] }];
  const preview = await page('_rule_preview', { job_id: 'odd', detector_index: 0, rule, filters });
  expect(preview).toMatchObject({ total: 6, hidden: 2, hidden_critical: 2 });
  expect(pluck(preview.anomalies, 'partition_field_value')).toEqual(['a\\b', '0']);
});

it.each([
  ['_lanes', { ...odd, to: at(0) }, 400, /\[to\]: must be later/],
  ['_anomalies', { ...odd, jobs: ['absent'] }, 404, /No known job with id 'absent'/],
  ['_series', { job_id: 'odd', ...range, detector_index: 1 }, 400, /has no detector 1/],
  [
    '_series',
    { job_id: 'odd', ...range, entities: [{ field: 'user', value: 'a' }] },
    400,
    /not split by \[user\]/,
  ],
])('refuses a bad request to %s', async (route, body, status, reason) => {
  const answer = await tidemark.internal.send('POST', `/anomaly/results/${route}`, body);
  expect(answer).toMatchObject({
    status,
    body: { error: { reason: expect.stringMatching(reason) } },
  });
});
