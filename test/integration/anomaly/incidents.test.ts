import { HOUR } from '../../../common/duration';
import { useTidemark } from '../../support/tidemark';
import { expectRefusal, hours, jobOver, JOBS, jobsOf, METRIC_FIELDS, metrics } from './support';

const tidemark = useTidemark();
const { api, cluster } = tidemark;
const jobs = jobsOf(tidemark);

const high = (from: number, to: number, by: number) =>
  Object.fromEntries(Array.from({ length: to - from }, (_, i) => [from + i, by]));
const all = metrics(260, { 130: 40, ...high(200, 210, 60), 206: 900, 259: 5000 });
/** Without these, the second incident seems to start an hour later. */
const isLate = ({ time, host }: any) => host === 'a' && time >= hours(200) && time < hours(201);

const list = async (id: string, query = '') =>
  (await api.get(`${JOBS}/${id}/results/incidents?sort=start&desc=false${query}`)).incidents;
const hourOf = (time: number) => (time - hours(0)) / HOUR;
const outline = async (id: string, query = '') =>
  (await list(id, query)).map(({ start, end, state }: any) => [hourOf(start), hourOf(end), state]);
const idsOf = async (id: string) => (await list(id)).map(({ incident_id }: any) => incident_id);

const WHOLE = [
  [130, 131, 'recovered'],
  [200, 210, 'recovered'],
  [259, 260, 'open'],
];

let index: string;

beforeAll(async () => {
  index = await tidemark.createIndex('metrics', METRIC_FIELDS, all);
  await jobs.run('whole', jobOver(index), { end: hours(260) });
});

it('lists incidents by period, score and state, a page at a time', async () => {
  expect(await outline('whole')).toEqual(WHOLE);
  expect(await outline('wh*', `&start=${hours(209)}&end=${hours(259)}`)).toEqual([WHOLE[1]]);
  expect(await outline('whole', '&state=open')).toEqual([WHOLE[2]]);
  const [first, second] = await list('whole');
  expect(await api.post(`${JOBS}/whole/results/incidents`, { score: 100.5 })).toEqual({
    count: 0,
    incidents: [],
  });
  expect(
    await api.post(`${JOBS}/whole/results/incidents`, { sort: 'end', page: { from: 2, size: 1 } }),
  ).toEqual({ count: 3, incidents: [first] });
  expect(await api.get(`${JOBS}/whole/results/incidents/${second.incident_id}`)).toEqual({
    count: 1,
    incidents: [second],
  });
  expect(second).toMatchObject({ job_id: 'whole', detector_index: 0, partition_field_value: 'a' });
  await expectRefusal(api.send('GET', `${JOBS}/whole/results/incidents?state=shut`), 400, 'state');
});

it.each(['start', 'end', 'score'])(
  'gives each group its whole length when they are sorted by %s',
  async (sort) => {
    const body = { jobs: ['whole'], sort, offset: 1, size: 2 };
    const { groups } = await tidemark.internal.post('/anomaly/results/_incident_groups', body);
    const { incidents } = await tidemark.internal.post('/anomaly/results/_incidents', body);
    expect(groups).toHaveLength(2);
    expect(groups).toMatchObject(
      incidents.map(({ start, end }: any) => ({ start, end, count: 1 })),
    );
  },
);

it('goes back to how things stood on a revert, and forgets them on a reset', async () => {
  await jobs.run('back', jobOver(index), { end: hours(204) });
  const then = await list('back');
  expect(await outline('back')).toEqual([WHOLE[0], [200, 204, 'open']]);
  const [{ snapshot_id }] = (await api.get(`${JOBS}/back/model_snapshots`)).model_snapshots;
  await jobs.resume('back', { end: hours(260) });
  const later = await list('back');
  expect(await outline('back')).toEqual(WHOLE);

  const revert = `${JOBS}/back/model_snapshots/${snapshot_id}/_revert`;
  await api.post(revert, { delete_intervening_results: true });
  expect(await list('back')).toEqual(then);
  await jobs.resume('back', { end: hours(260) });
  expect(await list('back')).toEqual(later);

  await api.post(revert);
  await tidemark.addDocuments(index, [{ time: hours(260), host: 'b', value: 102 }]);
  await jobs.resume('back', { end: hours(261) });
  expect(await outline('back')).toEqual([WHOLE[0], WHOLE[1], [259, 260, 'recovered']]);

  await api.post(`${JOBS}/back/_update`, { results_retention_days: 3 });
  await api.send('DELETE', '/_ml/_delete_expired_data/back');
  expect(await idsOf('back')).toEqual(later.slice(1).map(({ incident_id }: any) => incident_id));
  await api.post(`${JOBS}/back/_reset`);
  expect(await list('back')).toEqual([]);
});

it('keeps an id when late data moves the start', async () => {
  const source = await tidemark.createIndex(
    'late',
    METRIC_FIELDS,
    all.filter((one) => !isLate(one)),
  );
  await jobs.run('late', jobOver(source), { end: hours(260) });
  expect((await outline('late'))[1]).toEqual([201, 210, 'recovered']);
  const ids = await idsOf('late');
  await tidemark.addDocuments(source, all.filter(isLate));
  await api.post(`${JOBS}/late/_reanalyze?start=${hours(200)}`);
  await jobs.finished('late');
  expect(await outline('late')).toEqual(WHOLE);
  expect(await idsOf('late')).toEqual(ids);
});

it('derives incidents from the records of a release that tracked none', async () => {
  await jobs.run('old', jobOver(index), { end: hours(180) });
  const [tracked] = await list('old');
  await cluster.post(`/${jobs.resultsIndex}/_delete_by_query?refresh=true`, {
    query: {
      bool: { filter: [{ term: { job_id: 'old' } }, { wildcard: { result_type: '*incident*' } }] },
    },
  });
  expect(await list('old')).toEqual([tracked]);
  expect(await list('old', `&start=${hours(130.5)}`)).toEqual([tracked]);
  expect(await list('old', `&incident_id=${tracked.incident_id}`)).toEqual([tracked]);
  await jobs.resume('old', { end: hours(260) });
  expect(await outline('old')).toEqual(WHOLE);
});

it('acknowledges an incident, and takes that back', async () => {
  const [id] = await idsOf('whole');
  const path = (incident: string) => `${JOBS}/whole/results/incidents/${incident}/_acknowledge`;
  const marks = async () => (await list('whole')).map(({ acknowledged }: any) => acknowledged);
  await api.post(path(id));
  const by = new URL(tidemark.clusterUrl).username || undefined;
  expect(await marks()).toEqual([{ at: expect.any(Number), by }, undefined, undefined]);
  await api.send('DELETE', path(id));
  expect(await marks()).toEqual([undefined, undefined, undefined]);
  await expectRefusal(api.send('POST', path('none')), 404, 'has no incident [none]');
});

it('silences a series for a time or for good, until that is lifted', async () => {
  const path = `${JOBS}/whole/silences`;
  const host = (value: string) => ({ entities: [{ field: 'host', value }] });
  const silenced = async () => (await list('whole'))[2].silenced;
  const other = await api.post(path, host('b'));
  expect(await silenced()).toBeUndefined();
  await api.post(path, host('a'));
  const timed = await api.post(path, { ...host('a'), duration: '2h' });
  expect(timed.until - timed.at).toBe(2 * HOUR);
  expect(await silenced()).toEqual(timed);
  expect(await api.get(`${JOBS}/_all/silences`)).toEqual({ count: 2, silences: [other, timed] });
  await api.send('DELETE', `${path}/${timed.silence_id}`);
  expect(await silenced()).toBeUndefined();

  const stray = { entities: [{ field: 'rack', value: 'a' }] };
  await expectRefusal(api.send('POST', path, stray), 400, 'not split by [rack]');
  await expectRefusal(api.send('POST', path, { until: hours(0) }), 400, 'over already');
  await api.send('DELETE', `${JOBS}/whole`);
  await jobs.create('whole', jobOver(index));
  expect((await api.get(path)).count).toBe(0);
});
