import { DAY, HOUR, MINUTE } from '../../../common/duration';
import { eventually } from '../../support/http';
import { ago, EVENT_FIELDS, sum, sumByHost, syncedOn, terms, useTransforms } from './harness';

describe('a built-in continuous transform', () => {
  const transforms = useTransforms();
  const { cluster, tidemark } = transforms;
  const continuous = { pivot: sumByHost, ...syncedOn('at') };
  const event = (host: string, n: number, age = 1) => ({ host, n, at: ago(age) });

  it('catches up with a document dated yesterday, and suggests ingest time', async () => {
    const source = await transforms.source(EVENT_FIELDS, [
      event('a', 1, MINUTE),
      event('b', 1, 9 * DAY),
    ]);
    const id = await transforms.run(source, continuous);
    await transforms.add(source, event('a', 2, DAY), { host: 'undated', n: 4 });
    const { checkpointing, stats } = await transforms.catchUp(id);
    expect(await transforms.totals(id)).toEqual({ a: 3, b: 1, undated: 4 });
    expect([checkpointing.late_documents, stats.documents_indexed]).toEqual([2, 4]);
    await eventually(async () => expect(await transforms.messages(id)).toMatch(/ingest time/));
  });

  it('catches up with a document that was not yet searchable at its checkpoint', async () => {
    const source = tidemark.name('unrefreshed');
    const mappings = { properties: { host: { type: 'keyword' } } };
    await cluster.put(`/${source}`, { settings: { refresh_interval: -1 }, mappings });
    await transforms.add(source, event('a', 1, MINUTE));
    await cluster.post(`/${source}/_doc`, event('a', 2));
    const id = await transforms.run(source, continuous);
    expect(await transforms.totals(id)).toEqual({ a: 1 });
    await cluster.post(`/${source}/_refresh`);
    await transforms.catchUp(id);
    expect(await transforms.totals(id)).toEqual({ a: 3 });
  });

  it('holds back documents within the delay, and takes them when their time comes', async () => {
    const source = await transforms.source(EVENT_FIELDS, [
      event('a', 1, 2 * HOUR),
      event('a', 2, MINUTE),
    ]);
    const id = await transforms.run(source, {
      ...continuous,
      sync: { time: { field: 'at', delay: '1h' } },
    });
    expect((await transforms.catchUp(id)).checkpointing.last.checkpoint).toBe(1);
    expect(await transforms.totals(id)).toEqual({ a: 1 });
    await transforms.call(id, '_update', syncedOn('at'));
    await transforms.catchUp(id);
    expect(await transforms.totals(id)).toEqual({ a: 3 });
  });

  it('says that rows may be stale once documents are deleted, until it is repaired', async () => {
    const source = await transforms.source(EVENT_FIELDS, [event('a', 1, DAY), event('b', 2, DAY)]);
    const id = await transforms.run(source, continuous);
    await transforms.remove(source, { term: { host: 'a' } });
    expect((await transforms.catchUp(id)).health).toMatchObject({
      status: 'yellow',
      issues: [{ type: 'rows_may_be_stale', count: 1 }],
    });
    await transforms.call(id, '_repair');
    expect((await transforms.catchUp(id)).health.status).toBe('green');
    expect(await transforms.totals(id)).toEqual({ b: 2 });
  });

  it('deletes a row that its bucket_selector no longer lets through', async () => {
    const small = {
      bucket_selector: { buckets_path: { total: 'total' }, script: 'params.total < 5' },
    };
    const hosts = Array.from({ length: 35 }, (_, i) => event(`big${i}`, 9, DAY));
    const source = await transforms.source(EVENT_FIELDS, [
      ...hosts,
      event('x', 1, DAY),
      event('y', 1, DAY),
    ]);
    const id = await transforms.run(source, {
      ...continuous,
      pivot: { ...sumByHost, aggregations: { total: sum('n'), small } },
      settings: { max_page_search_size: 10 },
    });
    expect(await transforms.totals(id)).toEqual({ x: 1, y: 1 });
    await transforms.add(source, event('x', 9), event('big1', 1));
    expect((await transforms.catchUp(id)).stats.documents_deleted).toBe(1);
    expect(await transforms.totals(id)).toEqual({ y: 1 });
  });

  it('deletes a row that its pipeline now drops', async () => {
    const source = await transforms.source(EVENT_FIELDS, [event('a', 1, DAY), event('b', 1, DAY)]);
    await transforms.withPipeline([{ drop: { if: 'ctx.total > 5' } }], async (pipeline) => {
      const id = await transforms.run(source, { ...continuous, dest: { pipeline } });
      await transforms.add(source, event('a', 9));
      await transforms.catchUp(id);
      expect(await transforms.totals(id)).toEqual({ b: 1 });
    });
  });

  it("recomputes more entities than the index's limit on terms", async () => {
    const source = await transforms.source(EVENT_FIELDS, [event('first', 1, DAY)]);
    await cluster.put(`/${source}/_settings`, { max_terms_count: 7 });
    const id = await transforms.run(source, continuous);
    await transforms.add(source, ...Array.from({ length: 30 }, (_, i) => event(`h${i}`, i)));
    await transforms.catchUp(id);
    expect(await transforms.call(id, '_verify')).toMatchObject({
      consistent: true,
      rows_checked: 31,
      pending: 0,
    });
  });

  it('starts from a time with the entities that changed since, each computed whole', async () => {
    const source = await transforms.source(EVENT_FIELDS, [
      event('old', 1, 9 * DAY),
      event('both', 2, 9 * DAY),
      event('both', 4, HOUR),
    ]);
    const id = await transforms.create(source, continuous);
    const refused = await transforms.api.send('POST', `/_transform/${id}/_start?from=soon`);
    expect([refused.status, refused.body.error.reason]).toEqual([
      400,
      expect.stringContaining('[from]'),
    ]);
    await transforms.call(id, '_start?from=now-1d');
    await transforms.reach(id, 1);
    expect(await transforms.call(id, '_repair')).toMatchObject({ consistent: true });
    expect(await transforms.totals(id)).toEqual({ both: 6 });
  });

  it('recomputes every row after its query is edited or its destination deleted', async () => {
    const source = await transforms.source(EVENT_FIELDS, [
      event('a', 1, DAY),
      event('a', 2, DAY),
      event('b', 1, DAY),
    ]);
    const id = await transforms.run(source, continuous);
    await transforms.call(id, '_update', { source: { index: source, query: { term: { n: 2 } } } });
    expect((await transforms.catchUp(id)).health.issues[0].details).toMatch(/source was edited/);
    expect(await transforms.totals(id)).toEqual({ a: 2, b: 1 });
    await cluster.delete(`/${id}`);
    await transforms.add(source, event('c', 2));
    await transforms.catchUp(id);
    expect(await transforms.totals(id)).toEqual({ a: 2, c: 2 });
    expect((await transforms.mappings(id)).host).toEqual({ type: 'keyword' });
  });

  it('deletes rows that expire while the source is idle', async () => {
    const source = await transforms.source(EVENT_FIELDS, [
      event('a', 1, MINUTE - 2000),
      event('b', 1),
    ]);
    const id = await transforms.run(source, {
      latest: { unique_key: ['host'], sort: 'at' },
      retention_policy: { time: { field: 'at', max_age: '60s' } },
      ...syncedOn('at'),
      frequency: '1s',
    });
    await transforms.until(id, ({ stats }) => stats.documents_deleted > 0);
    expect(await transforms.call(id, '_repair')).toMatchObject({ consistent: true });
    expect(await transforms.rows(id)).toMatchObject([{ host: 'b' }]);
  });

  it('leaves out the bucket that is still filling when checkpoints are aligned', async () => {
    const source = await transforms.source(EVENT_FIELDS, [
      { n: 1, at: '2001-01-01' },
      { n: 2, at: ago(1) },
    ]);
    const group_by = { era: { date_histogram: { field: 'at', fixed_interval: '15000d' } } };
    const id = await transforms.run(source, {
      ...continuous,
      pivot: { ...sumByHost, group_by },
      settings: { align_checkpoints: true },
    });
    expect(await transforms.rows(id)).toEqual([{ era: '1970-01-01T00:00:00.000Z', total: 1 }]);
  });

  it('throttles, shows progress, and resumes from its position after a restart', async () => {
    const source = await transforms.source(
      EVENT_FIELDS,
      Array.from({ length: 50 }, (_, i) => event(`h${i}`, i, DAY)),
    );
    const id = await transforms.create(source, {
      ...continuous,
      settings: { max_page_search_size: 10, docs_per_second: 0.001 },
    });
    await transforms.call(id, '_start');
    const { state, checkpointing } = await transforms.until(
      id,
      ({ stats }) => stats.pages_processed > 0,
    );
    const { docs_processed, total_docs, percent_complete } = checkpointing.next.checkpoint_progress;
    expect([state, total_docs, percent_complete]).toEqual([
      'indexing',
      50,
      expect.closeTo(docs_processed * 2),
    ]);
    expect(docs_processed).toBeLessThanOrEqual(10);
    await transforms.call(id, '_stop?wait_for_checkpoint=true');
    await tidemark.restart();
    expect((await transforms.stats(id)).state).toBe('stopping');
    await transforms.call(id, '_update', { settings: { docs_per_second: null } });
    expect(await transforms.reach(id, 1)).toMatchObject({
      state: 'stopped',
      stats: { documents_indexed: 50 },
    });
  });

  it.each(['date_nanos', 'long'])(
    'follows a %s sync field, with keys of every type',
    async (type) => {
      const fields = {
        at: type,
        n: 'long',
        flag: 'boolean',
        ratio: 'float',
        exact: 'double',
        day: 'date_nanos',
        id: 'unsigned_long',
      };
      const keys = {
        flag: true,
        ratio: 0.1,
        exact: 2,
        day: '2024-01-01T00:00:00.123456Z',
        id: 2n ** 63n + 1n,
      };
      const source = await transforms.source(fields, [{ ...keys, n: 1, at: Date.now() - DAY }]);
      const group_by = Object.fromEntries(Object.keys(keys).map((field) => [field, terms(field)]));
      const id = await transforms.run(source, { ...continuous, pivot: { ...sumByHost, group_by } });
      await transforms.add(
        source,
        { ...keys, n: 2, at: Date.now() - 1 },
        { ...keys, n: 4, at: Date.now() - DAY },
      );
      await transforms.catchUp(id);
      expect(await transforms.rows(id)).toEqual([
        { ...keys, ratio: Math.fround(0.1), day: '2024-01-01T00:00:00.123Z', total: 7 },
      ]);
      await transforms.remove(source, { match_all: {} });
      expect(await transforms.call(id, '_verify')).toMatchObject({ orphaned: 1 });
    },
  );

  it('moves its aliases to a destination that it creates', async () => {
    const source = await transforms.source(EVENT_FIELDS, [event('a', 1, DAY)]);
    const alias = tidemark.name('current');
    const config = {
      pivot: { ...sumByHost, group_by: { host: terms('host') } },
      dest: { aliases: [{ alias, move_on_creation: true }] },
    };
    await transforms.run(source, config);
    const newer = await transforms.run(source, config);
    expect(Object.keys(await cluster.get(`/_alias/${alias}`))).toEqual([newer]);
  });
});
