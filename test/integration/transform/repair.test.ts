import { DAY } from '../../../common/duration';
import { eventually } from '../../support/http';
import { ago, EVENT_FIELDS, sumByHost, syncedOn, useTransforms } from './harness';

describe('verifying and repairing a built-in transform', () => {
  // Every step ends after one page, so that scheduled work has to resume.
  const transforms = useTransforms({ settings: { stepMs: 0 } });
  const { api, cluster, tidemark } = transforms;
  const event = (host: string, n = 1) => ({ host, n, at: ago(DAY) });
  const EVERY_SECOND = { cron: '* * * * * ?' };

  it('mends only the rows that differ, whatever the length of their keys', async () => {
    const [long, longer] = ['x'.repeat(600), 'x'.repeat(601)];
    const source = await transforms.source(
      EVENT_FIELDS,
      ['same', 'changed', 'gone', long, longer].map((host) => event(host)),
    );
    const id = await transforms.run(source, { pivot: sumByHost });
    await transforms.remove(source, { terms: { host: ['gone', longer] } });
    await transforms.add(source, event('changed'), event('new'));
    await cluster.put(`/${id}/_doc/stray`, { host: 'stray', total: 9 });
    const found = { consistent: false, missing: 1, stale: 1, orphaned: 3 };
    expect(await transforms.call(id, '_verify?size=1')).toMatchObject({
      ...found,
      differences: { length: 3 },
    });
    expect(await transforms.call(id, '_repair')).toMatchObject(found);
    expect(await transforms.totals(id)).toEqual({ same: 1, changed: 2, new: 1, [long]: 1 });
    const { hits } = await cluster.post(`/${id}/_search`, {
      version: true,
      query: { term: { host: 'same' } },
    });
    expect(hits.hits[0]._version).toBe(1);
    expect(await transforms.call(id, '_verify')).toMatchObject({ consistent: true });
  });

  it("leaves alone another transform's rows, and the user's own documents", async () => {
    const index = await tidemark.createIndex('shared', { host: 'keyword' }, [
      { host: 'mine', total: 0 },
    ]);
    const sources = [
      await transforms.source(EVENT_FIELDS, [event('a')]),
      await transforms.source(EVENT_FIELDS, [event('b')]),
    ];
    await transforms.run(sources[0]!, { pivot: sumByHost, dest: { index } });
    const id = await transforms.run(sources[1]!, { pivot: sumByHost, dest: { index } });
    expect(await transforms.call(id, '_repair')).toMatchObject({ consistent: true, foreign: 2 });
    expect(await transforms.totals(index)).toEqual({ mine: 0, a: 1, b: 1 });
  });

  it('follows rows that a pipeline gives other ids and fields', async () => {
    const source = await transforms.source(EVENT_FIELDS, [event('a'), event('b')]);
    const processors = [
      { set: { field: '_id', value: 'row-{{host}}' } },
      { rename: { field: 'host', target_field: 'name' } },
    ];
    await transforms.withPipeline(processors, async (pipeline) => {
      const id = await transforms.run(source, { pivot: sumByHost, dest: { pipeline } });
      await transforms.remove(source, { term: { host: 'a' } });
      await transforms.add(source, event('b'));
      expect((await transforms.call(id, '_repair')).differences).toMatchObject([
        { kind: 'stale', id: 'row-b' },
        { kind: 'orphaned', id: 'row-a' },
      ]);
      expect(await transforms.rows(id)).toEqual([{ name: 'b', total: 2 }]);
    });
  });

  it('refuses to judge rows that a pipeline sends to another index', async () => {
    const source = await transforms.source(EVENT_FIELDS, [event('a')]);
    const elsewhere = tidemark.name('elsewhere');
    await transforms.withPipeline(
      [{ set: { field: '_index', value: elsewhere } }],
      async (pipeline) => {
        const id = await transforms.run(source, { pivot: sumByHost, dest: { pipeline } });
        const { status, body } = await api.send('POST', `/_transform/${id}/_verify`);
        expect([status, body.error.reason]).toEqual([400, expect.stringContaining(elsewhere)]);
      },
    );
  });

  it('deletes nothing when the source pattern matches no index', async () => {
    const source = await tidemark.createIndex('restored-1', EVENT_FIELDS, [event('a')]);
    const id = await transforms.run(tidemark.name('restored-*'), { pivot: sumByHost });
    await cluster.delete(`/${source}`);
    expect((await api.send('POST', `/_transform/${id}/_repair`)).status).toBe(409);
    expect(await transforms.totals(id)).toEqual({ a: 1 });
  });

  it('finds orphans in a destination that is read in several slices', async () => {
    const source = await transforms.source(EVENT_FIELDS, [
      { n: 1, host: Array.from({ length: 20_000 }, (_, i) => `h${i}`) },
      ...['x', 'y', 'z'].map((host) => event(host)),
    ]);
    const id = await transforms.run(source, { pivot: sumByHost });
    await transforms.remove(source, { exists: { field: 'at' } });
    await transforms.call(id, '_start');
    expect((await transforms.reach(id, 2)).stats.documents_deleted).toBe(3);
    expect((await cluster.get(`/${id}/_count`)).count).toBe(20_000);
  });

  it('reconciles on a schedule', async () => {
    const source = await transforms.source(
      EVENT_FIELDS,
      Array.from({ length: 25 }, (_, i) => event(`h${i}`, i)),
    );
    const id = await transforms.run(source, {
      pivot: sumByHost,
      ...syncedOn('at'),
      reconcile: EVERY_SECOND,
      settings: { max_page_search_size: 10 },
    });
    await transforms.remove(source, { range: { n: { gte: 2 } } });
    await eventually(async () => expect(await transforms.totals(id)).toEqual({ h0: 0, h1: 1 }));
    await eventually(async () =>
      expect(await transforms.messages(id)).toMatch(/Orphaned rows deleted/),
    );
  });

  it('runs a batch again on its schedule, ending as a fresh run would', async () => {
    const source = await transforms.source(EVENT_FIELDS, [event('a'), event('b')]);
    const id = await transforms.run(source, {
      pivot: sumByHost,
      schedule: { cron: '0 0 0 1 1 ? 2099' },
    });
    expect(await transforms.stats(id)).toMatchObject({
      state: 'started',
      checkpointing: { next_run_at: Date.UTC(2099, 0, 1) },
    });
    await transforms.call(id, '_update', { schedule: EVERY_SECOND });
    await transforms.reach(id, 2);
    await transforms.remove(source, { term: { host: 'a' } });
    await transforms.add(source, event('b'));
    await eventually(async () => expect(await transforms.totals(id)).toEqual({ b: 2 }));
  });

  it('has nothing to compare before the first checkpoint', async () => {
    const id = await transforms.create(await transforms.source(EVENT_FIELDS), { pivot: sumByHost });
    expect((await api.send('POST', `/_transform/${id}/_verify`)).status).toBe(409);
  });
});
