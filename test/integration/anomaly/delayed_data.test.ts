import { MINUTE, parseDuration } from '../../../common/duration';
import { useTidemark } from '../../support/tidemark';
import {
  expectRefusal,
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

const all = metrics(200, { 130: 8, 170: 12 });
/** Without these, host `a` seems to collapse in hour 180, which outranks the earlier anomalies. */
const isLate = ({ time, host }: any) => host === 'a' && time > hours(180) && time < hours(181);
const documents = all.map((one) =>
  one.host === 'a' && one.time >= hours(180) && one.time < hours(181)
    ? { ...one, value: one.value + (isLate(one) ? 2000 : -6000) }
    : one,
);
const arrivingAfter = (delay: number) => (one: any) => ({
  ...one,
  event: { ingested: one.time + delay },
});

let index: string;
let before: any[];
const job = () =>
  jobOver(index, { analysis: { detectors: [MEAN_BY_HOST] }, model_plot_config: { terms: 'a' } });
const report = (query = '') => api.get(`${JOBS}/late/_delayed_data${query}`);

beforeAll(async () => {
  const onTime = documents.filter((one) => !isLate(one)).map(arrivingAfter(0));
  index = await tidemark.createIndex(
    'metrics',
    { ...METRIC_FIELDS, 'event.ingested': 'date' },
    onTime,
  );
  await jobs.run('late', job(), { end: hours(150) });
  await jobs.resume('late', { end: hours(185.5) });
  before = await jobs.records('late');
});

it('has nothing to do while nothing is late', async () => {
  expect(await report()).toMatchObject({ start: hours(177), end: hours(185), missing_count: 0 });
  expect(await api.post(`${JOBS}/late/_reanalyze`)).toEqual({
    acknowledged: true,
    reanalyzing: false,
  });
});

it('reports the late documents, and a delay that would have caught them', async () => {
  await tidemark.addDocuments(index, documents.filter(isLate).map(arrivingAfter(95 * MINUTE)));
  const { buckets, suggested_query_delay, ...found } = await report();
  expect(found).toMatchObject({
    missing_count: 3,
    earliest_missing_timestamp: hours(180),
    query_delay: '60s',
  });
  expect(buckets[3]).toEqual({ timestamp: hours(180), event_count: 5, source_count: 8 });
  expect(parseDuration(suggested_query_delay)).toBe(96 * MINUTE);
});

it('replays from the snapshot before them, to the results of a job that had them on time', async () => {
  const [, { snapshot_id }] = (await api.get(`${JOBS}/late/model_snapshots`)).model_snapshots;
  expect(await api.post(`${JOBS}/late/_reanalyze`)).toMatchObject({
    snapshot_id,
    from: hours(150),
  });
  expect((await jobs.finished('late')).state).toBe('closed');
  await jobs.run('punctual', job(), { end: hours(185.5) });
  expect(await jobs.output('late')).toEqual(await jobs.output('punctual'));
});

it('withdraws the false anomaly with its effect on scores, and does not alert again for true ones', async () => {
  const at = (records: any[], hour: number) =>
    records.find(({ timestamp }) => timestamp === hours(hour));
  const after = await jobs.records('late');
  expect(at(before, 180).record_score).toBeGreaterThan(75);
  expect(at(after, 180)).toBeUndefined();
  expect(at(after, 130).record_score).toBeGreaterThan(at(before, 130).record_score);
  for (const hour of [130, 170])
    expect(at(after, hour).written_at).toBe(at(before, hour).written_at);
});

it('lets a rule on the time of writing alert once, however old the bucket is', async () => {
  const { written_at } = before.find(({ timestamp }) => timestamp === hours(170));
  const alertsAt = async (now: number) => {
    const filter = [
      {
        query_string: {
          query:
            'job_id:late AND result_type:record AND is_interim:false AND initial_record_score:>=50',
        },
      },
      { range: { written_at: { gt: now - 15 * MINUTE, lte: now } } },
      { term: { timestamp: hours(170) } },
    ];
    return (
      await tidemark.cluster.post(`/${jobs.resultsIndex}/_count`, { query: { bool: { filter } } })
    ).count;
  };
  const runs = [-1, 14, 29].map((minutes) => alertsAt(written_at + minutes * MINUTE));
  expect(await Promise.all(runs)).toEqual([0, 1, 0]);
});

it('refuses to replay over data that has since been deleted', async () => {
  const query = { range: { time: { lt: hours(5) } } };
  await tidemark.cluster.post(`/${index}/_delete_by_query?refresh`, { query });
  await expectRefusal(
    api.send('POST', `${JOBS}/late/_reanalyze`, { start: hours(100) }),
    409,
    'no longer holds',
  );
  expect((await jobs.stats('late')).data_counts.bucket_count).toBe(185);
});
