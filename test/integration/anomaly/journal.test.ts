import range from 'lodash/range';
import { useTidemark } from '../../support/tidemark';
import { eventually } from '../../support/http';
import { FEEDS, hours, jobOver, JOBS, jobsOf, MEAN_BY_HOST, storedModel } from './support';
import { METRIC_FIELDS, metrics } from './support';

const tidemark = useTidemark();
const { api, cluster, prefix } = tidemark;
const jobs = jobsOf(tidemark);
const HOSTS = ['a', ...range(30).map((n) => `host-${n}`)];

const storedStates = async (id: string) =>
  (await cluster.post(`/${prefix}-models-shared/_search?q=job_id:${id}&size=100`)).hits.hits;
const wholeModels = async (id: string) =>
  (await storedStates(id)).filter(({ _id, _source }) => _id === `${_source.state_id}-0`).length;

describe('posted data', () => {
  const documents = metrics(60, { 45: 50, 57: 90 }, HOSTS).map((document, n) => ({
    ...document,
    user: `user-${n % 3}`,
    note: `Served page ${n % 7} ${n % 400 === 0 ? 'after a long wait' : 'quickly'}`,
  }));
  const rule = { actions: ['skip_model_update'], scope: { host: { filter_id: 'frozen' } } };

  /** Between any two requests the filter, the job or the time moves on. */
  async function live(id: string, between: () => Promise<unknown>) {
    const job = `${JOBS}/${id}`;
    const post = async (from: number, to: number) => {
      const part = documents.filter(({ time }) => time >= hours(from) && time < hours(to));
      await api.post(`${job}/_data`, part);
      await between();
    };
    await api.post('/_ml/filters/frozen/_update', { add_items: ['a'] });
    await jobs.create(id, {
      analysis_config: {
        bucket_span: '1h',
        categorization_field_name: 'note',
        detectors: [
          { ...MEAN_BY_HOST, custom_rules: [rule] },
          { function: 'median', field_name: 'value' },
          { function: 'distinct_count', field_name: 'host', by_field_name: 'user' },
          { function: 'count', by_field_name: 'mlcategory' },
        ],
        influencers: ['user'],
      },
      data_description: { time_field: 'time' },
    });
    await api.post(`${job}/_open`);
    await post(0, 5.5);
    await api.post('/_ml/filters/frozen/_update', { remove_items: ['a'] });
    await post(5.5, 12.25);
    await api.post(`${job}/_flush`, { skip_time: `${hours(14)}` });
    await post(12.25, 20.5);
    expect(await wholeModels(id)).toBe(0);
    const conditions = [{ applies_to: 'actual', operator: 'gt', value: 102.5 }];
    const custom_rules = [{ actions: ['skip_model_update'], conditions }];
    await api.post(`${job}/_update`, { detectors: [{ detector_index: 0, custom_rules }] });
    await post(20.5, 50.5);
    await post(50.5, 60);
    await api.post(`${job}/_close`);
    return { ...(await jobs.output(id)), model: await storedModel(cluster, prefix, id) };
  }

  it('ends with the same results and the same model when replayed before each request', async () => {
    await api.put('/_ml/filters/frozen', { items: [] });
    const calm = await live('calm', async () => undefined);
    expect(calm.results.filter(({ record_score }) => record_score > 25)).not.toEqual([]);
    expect(await live('replayed', () => tidemark.restart())).toEqual(calm);
    expect(await storedStates('replayed')).toHaveLength(1);
  });
});

describe('a datafeed in real time', () => {
  const SPAN = 3_600_000;
  let index: string;
  let next = 0;

  // Shifted by the query delay, so that the job's present is early in a bucket.
  const delay = (Date.now() % SPAN) + SPAN - 60_000;
  const present = () => Date.now() - delay;
  const job = () => jobOver(index, { datafeed: { frequency: '1s', query_delay: `${delay}ms` } });

  async function arrive(ids: string[]) {
    const time = present() + 3000;
    await tidemark.addDocuments(
      index,
      HOSTS.map((host) => ({ time, host, value: next++ })),
    );
    for (const id of ids) await hasRead(id);
  }
  const hasRead = (id: string) =>
    eventually(async () =>
      expect((await jobs.stats(id)).data_counts.processed_record_count).toBe(next),
    );

  it('stores nothing of an open bucket, and reads it again after a restart', async () => {
    const first = HOSTS.map((host) => ({ time: present() - 1000, host, value: next++ }));
    index = await tidemark.createIndex('live', METRIC_FIELDS, first);
    const ids = ['reread', 'detached'];
    for (const id of ids) await jobs.create(id, job());
    for (const id of ids) await jobs.start(id);
    for (const id of ids) await hasRead(id);
    const before = await storedStates('reread');
    await arrive(ids);
    await tidemark.restart();
    await arrive(ids);
    expect(await storedStates('reread')).toEqual(before);

    for (const id of ids) await api.post(`${FEEDS}/${id}/_stop`);
    await tidemark.restart();
    await api.delete(`${FEEDS}/detached`);
    await api.post(`${JOBS}/reread/_close`);
    await api.post(`${JOBS}/reread/_open`);
    await tidemark.restart();
    for (const id of ids) {
      await api.post(`${JOBS}/${id}/_flush`, { advance_time: `${present() + SPAN}` });
      expect(await jobs.buckets(id)).toMatchObject([{ event_count: next, is_interim: false }]);
      await hasRead(id);
    }
  });
});
