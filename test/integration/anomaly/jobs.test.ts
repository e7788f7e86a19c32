import { HOUR, MINUTE } from '../../../common/duration';
import { useTidemark } from '../../support/tidemark';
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
const { api } = tidemark;
const jobs = jobsOf(tidemark);
let index: string;

beforeAll(async () => {
  index = await tidemark.createIndex(
    'metrics',
    METRIC_FIELDS,
    metrics(200, { 130: 40, 180: 5000 }),
  );
});

describe('creating a job', () => {
  it.each([
    ['Upper', {}, 'job id'],
    ['a', { job_id: 'b' }, 'Inconsistent [job_id]'],
    ['a', { colour: 'red' }, 'unknown field [colour]'],
    ['a', { analysis: { multivariate_by_fields: true } }, 'multivariate_by_fields'],
    ['a', { analysis: { latency: '5m' } }, 'latency'],
    ['a', { datafeed: { indices: [] } }, 'datafeed_config.indices'],
    ['a', { datafeed: { chunking_config: { mode: 'manual' } } }, 'time_span'],
    [
      'a',
      { datafeed: { delayed_data_check_config: { enabled: true, check_window: '1m' } } },
      'check_window',
    ],
  ])('refuses [%s] with %j', (id, options, reason) =>
    expectRefusal(api.send('PUT', `${JOBS}/${id}`, jobOver(index, options)), 400, reason),
  );

  it('keeps the names of jobs, groups and datafeeds apart', async () => {
    await jobs.create('named', jobOver(index, { groups: ['team'] }));
    const put = (id: string, options = {}) =>
      api.send('PUT', `${JOBS}/${id}`, jobOver(index, options));
    await expectRefusal(put('team'), 400, 'name of a group');
    await expectRefusal(put('other', { groups: ['named'] }), 400, 'id of a job');
    await expectRefusal(
      put('other', { datafeed: { datafeed_id: 'named' } }),
      400,
      'already exists',
    );
  });

  it('makes a clone that differs only in ids and generated fields', async () => {
    const custom_rules = [{ conditions: [{ applies_to: 'actual', operator: 'lt', value: 1 }] }];
    const options = {
      results_index_name: 'own',
      analysis: { detectors: [{ ...MEAN_BY_HOST, custom_rules }] },
      datafeed: { query: { term: { env: 'prod' } } },
    };
    const original = await jobs.create('original', jobOver(index, options));
    const [exported] = (await api.get(`${JOBS}/original?exclude_generated`)).jobs;
    expect(await jobs.create('clone', { ...exported, job_id: 'clone' })).toEqual({
      ...original,
      job_id: 'clone',
      create_time: expect.any(Number),
      datafeed_config: { ...original.datafeed_config, job_id: 'clone', datafeed_id: 'clone' },
    });
  });
});

describe('starting a datafeed', () => {
  it.each([
    ['no-index', { datafeed: { indices: ['absent'] } }, 404, 'absent'],
    [
      'no-field',
      { analysis: { influencers: ['colour'] } },
      400,
      '[colour] because it has no mappings',
    ],
    ['no-time', { data_description: { time_field: 'when' } }, 400, '[when] is not mapped'],
  ])('names what is missing: %s', async (id, options, status, reason) => {
    await jobs.create(id, jobOver(index, options));
    await api.post(`${JOBS}/${id}/_open`);
    await expectRefusal(api.send('POST', `${FEEDS}/${id}/_start`), status, reason);
  });

  it('ignores an unavailable index when told to', async () => {
    const datafeed = { indices: [index, 'absent'] };
    await api.put(`${JOBS}/lenient?ignore_unavailable`, jobOver(index, { datafeed }));
    const stats = await jobs.resume('lenient', { end: hours(2) });
    expect(stats.data_counts.processed_record_count).toBe(16);
  });

  it('never reads twice, and passes over the time before a later start, in a replay too', async () => {
    await jobs.run('gaps', jobOver(index), { start: hours(2), end: hours(4) });
    await jobs.resume('gaps', { start: hours(0), end: hours(5.5) });
    await jobs.resume('gaps', { start: hours(8.5), end: hours(11) });
    const counts = (await jobs.buckets('gaps')).map(({ timestamp, event_count }) => [
      timestamp,
      event_count,
    ]);
    expect(counts).toEqual([2, 3, 4, 9, 10].map((hour) => [hours(hour), 8]));
    const before = await jobs.output('gaps');
    await api.post(`${JOBS}/gaps/_reanalyze`, { start: 0 });
    await jobs.finished('gaps');
    expect((await jobs.output('gaps')).results).toEqual(before.results);
  });
});

describe('posted data', () => {
  const { datafeed_config, ...config } = jobOver('');
  const lines = (documents: object[]) => documents.map((one) => JSON.stringify(one)).join('\n');

  it("gives a datafeed's results", async () => {
    await jobs.run('fed', jobOver(index), { end: hours(200) });
    await jobs.create('posted', config);
    await api.post(`${JOBS}/posted/_open`);
    const documents = metrics(200, { 130: 40, 180: 5000 });
    await api.post(`${JOBS}/posted/_data`, lines(documents.slice(0, 1001)));
    const counts = await api.post(`${JOBS}/posted/_data`, documents.slice(1001));
    expect(counts).toMatchObject({ processed_record_count: 599, input_bytes: expect.any(Number) });
    await api.post(`${JOBS}/posted/_flush`, { calc_interim: true });
    expect((await jobs.buckets('posted')).at(-1)).toMatchObject({
      timestamp: hours(199),
      is_interim: true,
    });
    expect(await api.post(`${JOBS}/posted/_flush?advance_time=${hours(200)}`)).toEqual({
      flushed: true,
      last_finalized_bucket_end: hours(200),
    });
    expect((await jobs.output('posted')).results).toEqual((await jobs.output('fed')).results);
  });

  it('counts late and undated documents, and refuses broken JSON and far-off times whole', async () => {
    const post = (text: string) => api.send('POST', `${JOBS}/posted/_data`, text);
    const { body } = await post(lines([{ time: hours(1) }, { time: 'soon' }]));
    expect(body).toMatchObject({ out_of_order_timestamp_count: 1, invalid_date_count: 1 });
    await expectRefusal(post(`${lines([{ time: hours(201) }])}\n{"time": oops}`), 400, 'Line 2');
    await expectRefusal(
      post(lines([{ time: hours(201) }, { time: hours(1e6) }])),
      400,
      'skip_time',
    );
    expect((await jobs.stats('posted')).data_counts.processed_record_count).toBe(1600);
  });

  it('refuses a far earlier time before the first bucket has closed', async () => {
    await jobs.create('stray', config);
    await api.post(`${JOBS}/stray/_open`);
    const post = (...times: number[]) =>
      api.send('POST', `${JOBS}/stray/_data`, lines(times.map((time) => ({ time }))));
    await expectRefusal(post(hours(0), hours(-250_000)), 400, 'Check the times');
    await post(hours(0));
    await expectRefusal(post(hours(-250_000)), 400, 'Check the times');
    expect((await jobs.stats('stray')).data_counts.processed_record_count).toBe(1);
  });
});

describe('snapshots', () => {
  const snapshotsOf = async (id: string) =>
    (await api.get(`${JOBS}/${id}/model_snapshots?desc=false`)).model_snapshots;
  const pathOf = (id: string, { snapshot_id }: any) =>
    `${JOBS}/${id}/model_snapshots/${snapshot_id}`;

  it('take a job back, with the scores that it had, and on again', async () => {
    await jobs.run('back', jobOver(index), { end: hours(150) });
    const early = await jobs.output('back');
    await jobs.resume('back', { end: hours(200) });
    const late = await jobs.output('back');
    expect(late.results.filter(({ timestamp }: any) => timestamp < hours(150))).not.toEqual(
      early.results,
    );

    const [first, second] = await snapshotsOf('back');
    expect(first.latest_result_time_stamp).toBe(hours(149));
    await api.post(`${pathOf('back', first)}/_revert`, { delete_intervening_results: true });
    expect(await jobs.output('back')).toEqual(early);
    await expectRefusal(api.send('DELETE', pathOf('back', first)), 409, 'active snapshot');
    await api.delete(pathOf('back', second));
    await jobs.resume('back', { end: hours(200) });
    expect(await jobs.output('back')).toEqual(late);
  });

  it('can leave the results, and then go on after them', async () => {
    const before = await jobs.buckets('back');
    await api.post(`${pathOf('back', (await snapshotsOf('back'))[0])}/_revert`);
    await jobs.resume('back', { end: hours(201) });
    expect((await jobs.buckets('back')).slice(0, -1)).toEqual(before);
  });
});

it('deletes results that are older than the latest by more than their retention', async () => {
  await jobs.run('brief', jobOver(index, { results_retention_days: 2 }), { end: hours(200) });
  expect((await jobs.buckets('brief'))[0].timestamp).toBe(hours(199 - 48));
  await api.post(`${JOBS}/brief/_update`, { results_retention_days: 1 });
  expect(await api.delete('/_ml/_delete_expired_data/brief')).toEqual({ deleted: true });
  expect((await jobs.buckets('brief'))[0].timestamp).toBe(hours(199 - 24));
});

it('forecasts each series near its level, and deletes a job without trace', async () => {
  await jobs.run('ahead', jobOver(index), { end: hours(100) });
  await api.post(`${JOBS}/ahead/_open`);
  await api.post(`${JOBS}/ahead/_forecast`, { duration: '3h' });
  const predictions = await jobs.stored('ahead', ['model_forecast']);
  expect(predictions.map(({ timestamp }) => (timestamp - hours(100)) / HOUR)).toEqual([
    0, 0, 1, 1, 2, 2,
  ]);
  predictions.forEach(({ forecast_prediction }) =>
    expect(Math.abs(forecast_prediction - 102)).toBeLessThan(2),
  );

  await api.delete(`${JOBS}/ahead?force`);
  const indices = `${tidemark.prefix}-anomalies-*,${tidemark.prefix}-models-*`;
  expect((await tidemark.cluster.get(`/${indices}/_count?q=job_id:ahead`)).count).toBe(0);
});

it('flags the first empty bucket as a count of zero, and shows a mean as a gap', async () => {
  const busy = Array.from({ length: 300 }, (_, bucket) =>
    Array.from({ length: 20 + (bucket % 3) }, () => ({
      time: hours(0) + bucket * 5 * MINUTE,
      value: 7,
    })),
  );
  const source = await tidemark.createIndex('outage', METRIC_FIELDS, busy.flat());
  const detectors = [{ function: 'count' }, { function: 'mean', field_name: 'value' }];
  const analysis = { bucket_span: '5m', detectors, influencers: [] };
  await jobs.run('outage', jobOver(source, { analysis }), { end: hours(25) + 5 * MINUTE });
  const records = (await jobs.records('outage')).filter(({ timestamp }) => timestamp >= hours(25));
  expect(records).toMatchObject([{ function: 'count', actual: [0], is_interim: false }]);
});

it('keeps odd entity values apart, under field names that clash with those of results', async () => {
  const hosts = ['', 'a\\b', 'x"y', '0', '__proto__'];
  const documents = metrics(80, {}, hosts).map(({ time, host, value }) => ({
    time,
    function: { name: host },
    value: time === hours(70) ? 9000 : value,
  }));
  const source = await tidemark.createIndex(
    'odd',
    { ...METRIC_FIELDS, 'function.name': 'keyword' },
    documents,
  );
  const detectors = [{ ...MEAN_BY_HOST, partition_field_name: 'function.name' }];
  await jobs.run(
    'odd',
    jobOver(source, { analysis: { detectors, influencers: ['function.name'] } }),
    { end: hours(71) },
  );
  const records = (await jobs.records('odd')).filter(({ timestamp }) => timestamp === hours(70));
  expect(records.map((record) => record.partition_field_value)).toEqual([...hosts].sort());
});
