import { documentId } from '../../../server/cluster/bulk';
import { useTidemark } from '../../support/tidemark';
import { expectRefusal, FEEDS, jobOver, JOBS } from './support';

const tidemark = useTidemark();
const { api, internal, cluster } = tidemark;

const bare = (options = {}) => ({ ...jobOver('logs', options), datafeed_config: undefined });
const fed = (datafeed_id: string) => jobOver('logs', { datafeed: { datafeed_id } });
const put = (id: string, job: object) => api.send('PUT', `${JOBS}/${id}`, job);
const putFeed = (id: string, job_id: string) =>
  api.send('PUT', `${FEEDS}/${id}`, { job_id, indices: ['logs'] });

const statusesOf = async (...requests: Array<Promise<{ status: number }>>) =>
  (await Promise.all(requests)).map(({ status }) => status).sort();

describe('requests that arrive at once', () => {
  beforeAll(() => Promise.all(['a', 'b', 'c'].map((id) => api.put(`${JOBS}/${id}`, bare()))));

  it('give a datafeed id to one of them, on whichever route', async () => {
    expect(
      await statusesOf(
        putFeed('f', 'a'),
        putFeed('f', 'b'),
        put('d', fed('f')),
        put('e', fed('f')),
      ),
    ).toEqual([200, 400, 400, 400]);
    expect((await api.get(`${FEEDS}/f`)).count).toBe(1);
  });

  it('give a job id to one of them', async () => {
    expect(await statusesOf(put('twin', fed('one')), put('twin', fed('two')))).toEqual([200, 400]);
  });

  it('give a name to a job or to a group, never to both', async () => {
    expect(await statusesOf(put('g', bare()), put('h', bare({ groups: ['g'] })))).toEqual([
      200, 400,
    ]);
    const update = api.send('POST', `${JOBS}/c/_update`, { groups: ['i'] });
    expect(await statusesOf(update, put('i', bare()))).toEqual([200, 400]);
  });

  it('may share a group', async () => {
    const member = bare({ groups: ['team'] });
    expect(await statusesOf(put('j', member), put('k', member))).toEqual([200, 200]);
  });
});

it('says which field holds a name that is taken', async () => {
  await api.put(`${JOBS}/first`, { ...fed('feed'), groups: ['all'] });
  const fieldOf = async (id: string, job: object) =>
    (await put(id, job)).body.error.problems[0].field;
  expect(await fieldOf('first', bare())).toBe('job_id');
  expect(await fieldOf('all', bare())).toBe('job_id');
  expect(await fieldOf('second', fed('feed'))).toBe('datafeed_config.datafeed_id');
  expect(await fieldOf('second', bare({ groups: ['first'] }))).toBe('groups');
});

it('reports a job of a later format, and goes on with all the others', async () => {
  await api.put(`${JOBS}/later`, fed('later'));
  await api.put(`${JOBS}/sound`, fed('sound'));
  const store = `/.${tidemark.prefix}-store`;
  const id = `anomaly_job:${documentId('later')}`;
  await cluster.post(`${store}/_update/${id}?refresh=true`, { doc: { text: '{"format":99}' } });

  const unreadable = [expect.stringContaining('[anomaly_job/later] was stored in format 99')];
  for (const path of [JOBS, `${JOBS}/_stats`, FEEDS, `${JOBS}/_all/results/overall_buckets`]) {
    expect(await api.get(path)).toMatchObject({ unreadable });
  }
  const { jobs } = await internal.post('/anomaly/results/_jobs', {});
  expect(jobs).toContainEqual(expect.objectContaining({ job_id: 'sound' }));
  await api.put(`${JOBS}/newer`, fed('newer'));
  await api.put('/_ml/calendars/days', { job_ids: ['_all'] });
  await api.post(`${FEEDS}/sound/_update`, { query_delay: '5m' });
  await expectRefusal(put('later', bare()), 400, 'already used');
  await expectRefusal(api.send('DELETE', `${JOBS}/later`), 500, 'format 99');
});
