import { floorTo } from '../../../common/anomaly/explorer_grid';
import { SECOND } from '../../../common/duration';
import { repeat } from '../../support/detection';
import { eventually } from '../../support/http';
import { useTidemark } from '../../support/tidemark';
import { FEEDS, jobOver, JOBS, jobsOf, METRIC_FIELDS } from './support';

const tidemark = useTidemark();
const { api } = tidemark;
const jobs = jobsOf(tidemark);

/** Ten documents a second, from 100 seconds ago until well after the tests have ended. */
const FIRST = floorTo(Date.now(), SECOND) - 100 * SECOND;
const second = (count: number) => FIRST + count * SECOND;
let index: string;

const liveJob = (detector: object, datafeed: object = {}) =>
  jobOver(index, {
    analysis: { bucket_span: '1s', detectors: [detector], influencers: [] },
    datafeed: { query_delay: '700ms', frequency: '400ms', ...datafeed },
  });

const finalBuckets = async (id: string) =>
  (await jobs.buckets(id)).filter(({ is_interim }) => !is_interim);

const finalises = (id: string, time: number) =>
  eventually(async () =>
    expect((await jobs.stats(id)).data_counts.latest_bucket_timestamp).toBeGreaterThanOrEqual(time),
  );

beforeAll(async () => {
  const documents = repeat(4000, (i) => ({ time: second(i / 10), host: 'a', value: 1 }));
  index = await tidemark.createIndex('live', METRIC_FIELDS, documents);
});

afterEach(() => api.post(`${JOBS}/_all/_close`));

it('loses and doubles nothing where history meets real time, searching more often than its delay', async () => {
  const ids = ['aggregating', 'reading'];
  await jobs.create('aggregating', liveJob({ function: 'count' }));
  await jobs.create('reading', liveJob({ function: 'count' }, { auto_aggregate: false }));
  await Promise.all(ids.map((id) => jobs.start(id)));
  const joinedAt = Date.now();
  for (const id of ids) {
    await finalises(id, joinedAt);
    const buckets = await finalBuckets(id);
    expect(buckets.map(({ timestamp, event_count }) => [timestamp, event_count])).toEqual(
      repeat(buckets.length, (i) => [second(i), 10]),
    );
    expect(buckets.filter((bucket) => bucket.written_at < bucket.timestamp + SECOND + 700)).toEqual(
      [],
    );
    expect((await jobs.records(id)).filter(({ is_interim }) => !is_interim)).toEqual([]);
  }
});

it('notices late data by itself, and takes it in without stopping', async () => {
  const check = { delayed_data_check_config: { enabled: true, check_window: '2s' } };
  const query = { term: { host: 'late' } };
  const documents = repeat(400, (i) => ({ time: second(i), host: 'late' }));
  await tidemark.addDocuments(index, documents);
  await jobs.create('watched', liveJob({ function: 'count' }, { ...check, query }));
  await jobs.start('watched');
  await finalises('watched', second(90));
  await eventually(async () => {
    const { data_counts, health } = await jobs.stats('watched');
    await tidemark.addDocuments(index, [
      { time: data_counts.latest_bucket_timestamp, host: 'late' },
    ]);
    const issue = { type: 'delayed_data', details: expect.stringContaining('query_delay of') };
    expect(health).toMatchObject({ status: 'yellow', issues: [issue] });
  });
  const annotations = async () => (await api.get(`${JOBS}/watched/annotations`)).annotations;
  expect((await annotations())[0]).toMatchObject({ event: 'delayed_data' });
  expect(await jobs.messages('watched')).toContain('indexed late');

  const repairedAt = Date.now();
  expect(await api.post(`${JOBS}/watched/_reanalyze`)).toMatchObject({ reanalyzing: true });
  await finalises('watched', repairedAt);
  expect(await jobs.stats('watched')).toMatchObject({
    state: 'opened',
    health: { status: 'green' },
  });
  expect(await annotations()).toEqual([]);
  expect((await api.get(`${JOBS}/watched/_delayed_data?start=${FIRST}`)).missing_count).toBe(0);
});

it('applies a calendar added while it runs to later buckets only', async () => {
  await jobs.create('planned', { ...liveJob({ function: 'count' }), groups: ['ops'] });
  await jobs.start('planned');
  await finalises('planned', second(90));
  await api.put('/_ml/calendars/upkeep', { job_ids: ['ops'] });
  await api.post('/_ml/calendars/upkeep/events', {
    events: [{ description: 'Upkeep', start_time: FIRST, end_time: second(400) }],
  });
  await eventually(async () =>
    expect((await finalBuckets('planned')).at(-1).scheduled_events).toEqual(['Upkeep']),
  );
  expect((await finalBuckets('planned'))[90].scheduled_events).toBeUndefined();
});

it('gives up after so many searches if it has never seen data', async () => {
  const datafeed = { query: { match_none: {} }, frequency: '50ms', max_empty_searches: 2 };
  expect((await jobs.run('idle', liveJob({ function: 'count' }, datafeed), {})).state).toBe(
    'closed',
  );
  expect(await jobs.messages('idle')).toContain('2 searches found no data');
  expect(await api.post(`${FEEDS}/idle/_update`, { max_empty_searches: -1 })).not.toHaveProperty(
    'max_empty_searches',
  );
});
