import { HOUR, MINUTE } from '../../../common/duration';
import { repeat, seededNoise } from '../../support/detection';
import { eventually } from '../../support/http';
import { useTidemark } from '../../support/tidemark';
import { Rollups } from '../rollup/support';
import {
  expectRefusal,
  FEEDS,
  hours,
  jobOver,
  JOBS,
  jobsOf,
  MEAN_BY_HOST,
  METRIC_FIELDS,
  metrics,
} from './support';

const tidemark = useTidemark();
const { api, cluster } = tidemark;
const jobs = jobsOf(tidemark);

const backtest = (job: object) => api.post(`${JOBS}/_backtest`, job);
const validate = async (job: object) => (await api.post(`${JOBS}/_validate`, job)).messages;
const preview = (job: object) => api.send('POST', `${FEEDS}/_preview`, job);
const issue = (type: string, details: string) => ({
  type,
  details: expect.stringContaining(details),
});
const withDetector = (detector: object, analysis = {}) => ({
  analysis: { detectors: [detector], influencers: [], ...analysis },
});

/** Hourly readings up to the hour before this one, less `age` hours. */
const recent = (age: number, fields: object = {}) =>
  repeat(12, (i) => ({ time: Date.now() - (age + i + 1) * HOUR, host: 'a', value: 1, ...fields }));

describe('a field that cannot be read', () => {
  it('is refused by name', async () => {
    const index = tidemark.name('closed');
    const parts = { type: 'nested', properties: { price: { type: 'long' } } };
    const message = { type: 'text', fields: { keyword: { type: 'keyword' } } };
    await cluster.put(`/${index}`, {
      mappings: {
        _source: { enabled: false },
        properties: {
          time: { type: 'date' },
          note: { type: 'text' },
          ages: { type: 'integer_range' },
          message,
          parts,
          shown: { ...parts, include_in_root: true },
        },
      },
    });
    const [price, time] = [{ price: 2 }, hours(0)];
    await tidemark.addDocuments(index, [
      { time, message: 'Disk full', parts: price, shown: price },
    ]);
    const of = (field_name: string) =>
      jobOver(index, withDetector({ function: 'sum', field_name }));
    await expectRefusal(preview(of('parts.price')), 400, '[parts.price] is inside the nested');
    await expectRefusal(preview(of('ages')), 400, '[ages] is [integer_range], which holds ranges');
    expect((await preview(of('shown.price'))).body).toEqual([{ time, 'shown.price': 2 }]);

    const aggs = { time: { max: { field: 'time' } }, cost: { sum: { field: 'parts.price' } } };
    const summing = (inner: object) =>
      jobOver(index, {
        ...withDetector(
          { function: 'sum', field_name: 'cost' },
          { summary_count_field_name: 'doc_count' },
        ),
        datafeed: {
          aggs: {
            buckets: { date_histogram: { field: 'time', fixed_interval: '1h' }, aggs: inner },
          },
        },
      });
    await expectRefusal(preview(summing(aggs)), 400, '[parts.price] is inside the nested');
    const within = {
      time: aggs.time,
      parts: { nested: { path: 'parts' }, aggs: { cost: aggs.cost } },
    };
    expect((await preview(summing(within))).body).toMatchObject([{ cost: 2 }]);

    const categorizing = (categorization_field_name: string) =>
      jobOver(
        index,
        withDetector(
          { function: 'count', by_field_name: 'mlcategory' },
          { categorization_field_name },
        ),
      );
    await expectRefusal(preview(categorizing('note')), 400, '[note] cannot be read');
    for (const name of ['message', 'message.keyword']) {
      expect((await preview(categorizing(name))).body).toEqual([{ time, [name]: 'Disk full' }]);
    }
  });

  it('may be a runtime field that would lose to a mapped one', async () => {
    const index = await tidemark.createIndex('shadowed', METRIC_FIELDS, metrics(1));
    const runtime_mappings = { value: { type: 'double', script: { source: 'emit(7)' } } };
    const answer = preview(jobOver(index, { datafeed: { runtime_mappings } }));
    if ((await api.get('/status')).cluster.flavour === 'opensearch') {
      await expectRefusal(answer, 400, '[value] is both mapped and a runtime field');
    } else expect((await answer).body[0].value).toBe(7);
  });
});

it('refuses a misspelled query at once, even over an index that is yet to come', async () => {
  const query = { bool: { filter: [{ trem: { host: 'a' } }] } };
  const job = jobOver(tidemark.name('absent'), { datafeed: { query } });
  await expectRefusal(api.send('PUT', `${JOBS}/misspelled`, job), 400, 'unknown query [trem]');
  await jobs.create('misspelled', jobOver(tidemark.name('absent')));
  await expectRefusal(api.send('POST', `${FEEDS}/misspelled/_update`, { query }), 400, '[trem]');
});

it('follows fields into a newer index, and names both where the time is no longer a date', async () => {
  await tidemark.createIndex('grow-1', METRIC_FIELDS, recent(0));
  const datafeed = { query_delay: '1s', frequency: '100ms' };
  await jobs.create('grow', jobOver(tidemark.name('grow-*'), { datafeed }));
  await jobs.start('grow');
  const counts = async () => (await jobs.stats('grow')).data_counts;
  await eventually(async () => expect((await counts()).processed_record_count).toBe(12));
  const newer = await tidemark.createIndex('grow-2', {
    time: 'date',
    host: 'text',
    value: 'keyword',
  });
  await eventually(async () => {
    await tidemark.addDocuments(newer, [{ time: Date.now(), host: 'A b', value: '2' }]);
    expect((await counts()).processed_record_count).toBeGreaterThan(12);
  });
  expect((await counts()).missing_field_count).toBe(0);

  const newest = await tidemark.createIndex('grow-3', { time: 'keyword' }, [{ time: '2' }]);
  await eventually(async () => expect((await jobs.stats('grow')).state).toBe('failed'));
  const { details } = (await jobs.stats('grow')).health.issues[0];
  expect(details).toContain(`[date] in [${newer}]`);
  expect(details).toContain(`[keyword] in [${newest}]`);
});

it('passes over stray times with a warning', async () => {
  const strays = [0, 1_704_067_200, Date.UTC(2099, 0)].map((time) => ({
    time,
    host: 'a',
    value: 1,
  }));
  const dated = strays.map((one) => ({ ...one, time: new Date(one.time).toISOString() }));
  const index = await tidemark.createIndex('strays', METRIC_FIELDS, [...dated, ...metrics(72)]);
  const job = jobOver(index);
  const { data_counts, health } = await jobs.run('strays', job, { end: hours(72) });
  expect(data_counts).toMatchObject({ bucket_count: 72, earliest_record_timestamp: hours(0) });
  expect(health.issues).toMatchObject([issue('stray_times', '2 documents are dated long before')]);
  expect(await jobs.messages('strays')).toContain('2024-01-01T00:00:00.000Z');
  expect((await api.post(`${JOBS}/_estimate_bucket_span`, job)).bucket_span).toBe('15m');
  expect(await backtest(job)).toMatchObject({ start: hours(0), end: hours(71.75) + 1 });
  expect(await validate(job)).toContainEqual(expect.objectContaining({ id: 'stray_times' }));
});

describe('health', () => {
  it('is yellow while the source has had nothing for far longer than usual', async () => {
    const index = await tidemark.createIndex('silent', METRIC_FIELDS, recent(8));
    await jobs.create(
      'silent',
      jobOver(index, { datafeed: { query_delay: '1s', frequency: '100ms' } }),
    );
    await jobs.start('silent');
    const health = async () => (await jobs.stats('silent')).health;
    await eventually(async () =>
      expect((await health()).issues).toMatchObject([issue('no_data', 'no data since 20')]),
    );
    await api.post(`${FEEDS}/silent/_stop`);
    expect((await health()).status).toBe('green');
    // The documents come again, but one of their fields does not.
    await tidemark.addDocuments(index, [{ time: Date.now(), host: 'a' }]);
    await api.post(`${FEEDS}/silent/_start`);
    await eventually(async () =>
      expect((await health()).issues).toMatchObject([issue('empty_field', '[value] since 20')]),
    );
    await api.post(`${FEEDS}/silent/_stop`);
  });

  it('is yellow for a job that reads nothing, or nothing of a field', async () => {
    const index = await tidemark.createIndex('words', METRIC_FIELDS, metrics(2));
    const words = jobOver(index, withDetector({ function: 'mean', field_name: 'host' }));
    const aggregations = {
      buckets: {
        date_histogram: { field: 'time', fixed_interval: '1h' },
        aggs: { time: { max: { field: 'time' } } },
      },
    };
    const analysis = { detectors: [{ function: 'count' }], summary_count_field_name: 'doc_count' };
    const [ofWords, ofNothing, ofInfluencer] = await Promise.all([
      jobs.run('words', words, { end: hours(2) }),
      jobs.run('nothing', jobOver(index), { end: hours(-1) }),
      jobs.run('influencer', jobOver(index, { analysis, datafeed: { aggregations } }), {
        end: hours(2),
      }),
    ]);
    expect(ofWords.health.issues).toMatchObject([issue('empty_field', 'no number for [host]')]);
    expect(ofNothing.health.issues).toMatchObject([issue('no_data', 'no documents')]);
    expect(ofInfluencer.health.issues).toMatchObject([issue('empty_field', 'no value for [host]')]);
    expect(ofInfluencer.data_counts.bucket_count).toBe(2);
  });
});

it('suggests weighing documents by their _doc_count, and does', async () => {
  const documents = metrics(2).map((one, i) => (i % 2 ? one : { ...one, _doc_count: 10 }));
  const index = await tidemark.createIndex('counted', METRIC_FIELDS, documents);
  expect(await validate(jobOver(index))).toContainEqual(
    expect.objectContaining({ id: 'doc_count', suggestion: '_doc_count' }),
  );
  const job = jobOver(index, { analysis: { summary_count_field_name: '_doc_count' } });
  await jobs.run('counted', job, { end: hours(2) });
  expect((await jobs.buckets('counted')).map((one) => one.event_count)).toEqual([44, 44]);
  expect((await api.get(`${JOBS}/counted/_delayed_data`)).missing_count).toBe(0);
});

it('takes counters as rates, in the same way wherever a run is cut', async () => {
  const { normal } = seededNoise(1);
  const totals = { eth0: 0, eth1: 7e9 };
  const documents = repeat(100 * 6, (i) =>
    (['eth0', 'eth1'] as const).map((nic) => {
      totals[nic] += Math.round((Math.floor(i / 6) === 90 ? 500 : 100) * 600 + 600 * normal());
      if (i === 483 && nic === 'eth1') totals[nic] = 12;
      return { time: hours(0) + i * 10 * MINUTE, host: 'a', nic, value: totals[nic] };
    }),
  ).flat();
  const index = await tidemark.createIndex('nics', { ...METRIC_FIELDS, nic: 'keyword' }, documents);
  const jobWith = (counters: object) =>
    jobOver(index, { analysis: { detectors: [{ ...MEAN_BY_HOST, function: 'sum' }], counters } });
  const job = jobWith({ fields: ['value'], series_fields: ['nic'] });
  expect((await jobs.run('rates', job, { end: hours(100) })).health.status).toBe('green');
  expect((await jobs.records('rates')).filter((one) => one.record_score >= 25)).toMatchObject([
    { timestamp: hours(90), actual: [expect.closeTo(1000, -1)] },
  ]);
  await jobs.run('rates-cut', job, { end: hours(80.6) });
  await jobs.resume('rates-cut', { end: hours(100) });
  expect(await jobs.output('rates-cut')).toEqual(await jobs.output('rates'));

  const { points } = await tidemark.internal.post('/anomaly/results/_series', {
    job_id: 'rates',
    detector_index: 0,
    entities: [{ field: 'host', value: 'a' }],
    from: hours(79),
    to: hours(82),
  });
  expect(points.map(({ actual }: any) => actual)).toEqual(Array(3).fill(expect.closeTo(200, -1)));
  const { warnings } = await backtest(jobWith({ fields: ['value'] }));
  expect(warnings).toEqual([expect.stringContaining('[value] falls too often')]);
});

describe('a rollup', () => {
  const rollups = new Rollups(tidemark);
  const documents = metrics(60, { 20: 80, 50: 80 });
  const detectors = [MEAN_BY_HOST, { function: 'count' }, { function: 'max', field_name: 'value' }];
  const over = (indices: string[], datafeed = {}, analysis = {}) =>
    jobOver('', { analysis: { detectors, ...analysis }, datafeed: { indices, ...datafeed } });
  let whole: string, raw: string, rolled: string;

  beforeAll(async () => {
    whole = await tidemark.createIndex('whole', METRIC_FIELDS, documents);
    // The rollup ends inside one bucket, and the raw data begins inside another, but for a straggler.
    const early = documents.filter(({ time }) => time < hours(40.5));
    ({ source: raw, index: rolled } = await rollups.rolled(
      early,
      { dates: { fixed_interval: '30m' } },
      METRIC_FIELDS,
    ));
    await tidemark.addDocuments(raw, documents.slice(early.length));
    await rollups.deleteRaw(raw, { range: { time: { gt: hours(0), lt: hours(30.25) } } });
  });

  it('gives the results that its raw data gave, and counts no moment twice', async () => {
    const datafeed = { scroll_size: 7, query: { bool: { must_not: { term: { host: 'b' } } } } };
    await jobs.run('whole', over([whole], datafeed), { end: hours(60) });
    await jobs.run('joined', over([rolled, raw], datafeed), { end: hours(10.5) });
    expect((await jobs.resume('joined', { end: hours(60) })).health.status).toBe('green');
    expect(await jobs.output('joined')).toEqual(await jobs.output('whole'));
    const report = await api.get(`${JOBS}/joined/_delayed_data?start=${hours(0)}`);
    expect(report.buckets.map((one: any) => one.source_count)).toEqual(Array(60).fill(4));
    const chart = (job_id: string) =>
      tidemark.internal.post('/anomaly/results/_series', {
        job_id,
        detector_index: 0,
        entities: [{ field: 'host', value: 'a' }],
        from: hours(0),
        to: hours(60),
      });
    expect((await chart('joined')).points).toEqual((await chart('whole')).points);
  });

  it('gives them from a tier too, alone or with what lies beneath it', async () => {
    const tier = await rollups.create(rolled);
    await rollups.run(tier.id);
    await Promise.all([
      jobs.run('untiered', over([whole]), { end: hours(60) }),
      jobs.run('tiered', over([tier.index, rolled, raw]), { end: hours(60) }),
    ]);
    expect(await jobs.output('tiered')).toEqual(await jobs.output('untiered'));
    expect(await backtest(over([tier.index]))).toMatchObject({ processed_record_count: 40 * 8 });
    await expectRefusal(preview(over([tier.index], {}, { bucket_span: '30m' })), 400, 'of 1h');
  });

  it('feeds a job by itself, which waits in real time for its last bucket', async () => {
    expect(await backtest(over([rolled]))).toMatchObject({ processed_record_count: 40.5 * 8 });
    await jobs.create('waiting', over([rolled]));
    await jobs.start('waiting');
    await eventually(async () =>
      expect(await jobs.stats('waiting')).toMatchObject({
        data_counts: { bucket_count: 40 },
        health: { issues: [{ type: 'no_data' }] },
      }),
    );
    await api.post(`${FEEDS}/waiting/_stop`);
  });

  it.each([
    [{}, { bucket_span: '45m' }, 'interval of 30m does not divide'],
    [{}, { detectors: [{ function: 'median', field_name: 'value' }] }, '[median] needs single'],
    [{}, { detectors: [{ function: 'count', by_field_name: 'value' }] }, '[value] is not among'],
    [
      {},
      { detectors: [{ function: 'sum', field_name: 'host' }], influencers: [] },
      'no [sum] of [host]',
    ],
    [{ query: { range: { value: { gt: 1 } } } }, {}, 'the query names [value]'],
  ])('is refused for what it does not keep: %j %j', async (datafeed, analysis, reason) => {
    await expectRefusal(preview(over([rolled, raw], datafeed, analysis)), 400, reason);
  });
});
