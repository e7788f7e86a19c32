import { eventually } from '../../support/http';
import {
  ago,
  describeOnEachRunner,
  EVENT_FIELDS,
  sum,
  sumByHost,
  syncedOn,
  terms,
} from './harness';

describeOnEachRunner('the life of a transform', (transforms) => {
  const { api, cluster, tidemark, runner } = transforms;
  const continuous = { pivot: sumByHost, ...syncedOn('at') };
  const exists = async (index: string) => (await cluster.send('GET', `/${index}`)).status === 200;
  let source: string;

  beforeAll(async () => {
    source = await transforms.source(EVENT_FIELDS, [
      { host: 'a', n: 1, at: ago(9000) },
      { host: 'a', n: 2, at: ago(8000) },
      { host: 'b', n: 4, at: ago(7000) },
    ]);
  });

  it('runs a batch once, and reports it in stats and messages', async () => {
    const id = await transforms.run(source, { pivot: sumByHost });
    expect(await transforms.totals(id)).toEqual({ a: 3, b: 4 });
    expect(await transforms.until(id, ({ state }) => state === 'stopped')).toMatchObject({
      runner,
      health: { status: 'green' },
      stats: { documents_processed: 3, documents_indexed: 2 },
    });
    await eventually(async () => expect(await transforms.messages(id)).toMatch(/Finished/));
  });

  it('lists in pages, by pattern and by name', async () => {
    const ids = [
      await transforms.create(source, continuous),
      await transforms.create(source, continuous),
    ].sort();
    for (const id of ids) await transforms.call(id, '_start');
    for (const [from, id] of ids.entries()) {
      const query = `from=${from}&size=1`;
      const page = { count: 2, transforms: [{ id, runner }] };
      expect(await api.get(`/_transform/${tidemark.prefix}*?${query}`)).toMatchObject(page);
      const stats = await api.get(`/_transform/${ids.join(',')}/_stats?${query}`);
      expect(stats).toMatchObject(page);
      expect(stats.transforms[0].health.status).toBe('green');
    }
    await api.post(`/_transform/${tidemark.prefix}*/_stop?wait_for_completion=true`);
    for (const id of ids) expect((await transforms.stats(id)).state).toBe('stopped');
    expect((await api.send('GET', `/_transform/${ids[0]},nope`)).status).toBe(404);
    expect((await api.send('GET', '/_transform/nope*?allow_no_match=false')).status).toBe(404);
  });

  it('exports a definition that creates the same transform again', async () => {
    const id = await transforms.create(source, {
      pivot: {
        group_by: { host: terms('host', { missing_bucket: true }) },
        aggs: { total: sum('n') },
      },
      description: 'Totals',
      _meta: { owner: 'ops' },
      settings: { max_page_search_size: 20 },
      ...syncedOn('at'),
    });
    const exported = async () =>
      (await api.get(`/_transform/${id}?exclude_generated=true`)).transforms[0];
    const before = await exported();
    await api.delete(`/_transform/${id}`);
    await api.put(`/_transform/${id}?runner=${runner}`, before);
    expect(await exported()).toEqual(before);
    expect(before).toMatchObject({
      _meta: { owner: 'ops' },
      pivot: { aggregations: { total: sum('n') } },
    });
  });

  it('keeps ids unique, whichever runner is asked', async () => {
    const id = await transforms.create(source, { pivot: sumByHost });
    const body = { source: { index: source }, dest: { index: id }, pivot: sumByHost };
    for (const query of ['', '?runner=tidemark']) {
      const { status, body: answer } = await api.send('PUT', `/_transform/${id}${query}`, body);
      expect([status, answer.error.type]).toEqual([400, 'resource_already_exists_exception']);
    }
  });

  it('updates what is named, merges settings and removes what is null', async () => {
    const pivot = { ...sumByHost, aggregations: { last: { max: { field: 'at' } } } };
    const id = await transforms.create(source, {
      pivot,
      settings: { max_page_search_size: 20, docs_per_second: 5 },
      retention_policy: { time: { field: 'last', max_age: '1d' } },
    });
    await transforms.call(id, '_update', {
      description: 'New',
      settings: { docs_per_second: null },
      retention_policy: null,
    });
    const [updated] = (await api.get(`/_transform/${id}`)).transforms;
    expect(updated).toMatchObject({ description: 'New', pivot });
    expect(updated.settings).toEqual({ max_page_search_size: 20 });
    expect(updated.retention_policy).toBeUndefined();
    const refused = await api.send('POST', `/_transform/${id}/_update`, { pivot });
    expect([refused.status, refused.body.error.reason]).toEqual([
      400,
      expect.stringContaining('pivot'),
    ]);
  });

  it('follows new documents when told to run now, and after a stop', async () => {
    const live = await transforms.source(EVENT_FIELDS, [{ host: 'a', n: 1, at: ago(9000) }]);
    const id = await transforms.run(live, continuous);
    await transforms.add(live, { host: 'a', n: 2, at: ago(0) });
    await transforms.call(id, '_schedule_now');
    await transforms.reach(id, 2);
    expect(await transforms.totals(id)).toEqual({ a: 3 });
    await transforms.call(id, '_stop?wait_for_completion=true&wait_for_checkpoint=true');
    expect((await api.send('POST', `/_transform/${id}/_schedule_now`)).status).toBe(409);
    await transforms.add(live, { host: 'b', n: 5, at: ago(0) });
    await transforms.call(id, '_start');
    expect((await transforms.reach(id, 3)).stats.documents_indexed).toBe(3);
    expect(await transforms.totals(id)).toEqual({ a: 3, b: 5 });
  });

  it('resets and deletes a running transform only by force', async () => {
    const id = await transforms.run(source, continuous);
    expect((await api.send('POST', `/_transform/${id}/_reset`)).status).toBe(409);
    expect((await api.send('DELETE', `/_transform/${id}`)).status).toBe(409);
    await transforms.call(id, '_reset?force=true');
    expect(await transforms.stats(id)).toMatchObject({
      state: 'stopped',
      checkpointing: { last: { checkpoint: 0 } },
    });
    expect(await exists(id)).toBe(false);
    await transforms.call(id, '_start');
    await transforms.reach(id, 1);
    await api.delete(`/_transform/${id}?force=true`);
    expect(await transforms.totals(id)).toEqual({ a: 3, b: 4 });
  });

  it("leaves the user's own index as it was made, until asked to delete it", async () => {
    const index = await tidemark.createIndex('own', { host: 'text', total: 'integer' });
    const id = await transforms.run(source, { pivot: sumByHost, dest: { index } });
    expect(await transforms.mappings(index)).toEqual({
      host: { type: 'text' },
      total: { type: 'integer' },
    });
    await transforms.call(id, '_reset?force=true');
    expect(await exists(index)).toBe(true);
    await api.delete(`/_transform/${id}?delete_dest_index=true`);
    expect(await exists(index)).toBe(false);
  });

  it('fails on rows that the destination refuses, and starts again by force', async () => {
    const index = await tidemark.createIndex('narrow', { host: 'long' });
    const id = await transforms.create(source, { ...continuous, dest: { index } });
    await transforms.call(id, '_start');
    const { reason, health } = await transforms.until(id, ({ state }) => state === 'failed');
    expect([reason, health.status]).toEqual([expect.stringContaining('[host]'), 'red']);
    expect((await api.send('POST', `/_transform/${id}/_start`)).status).toBe(409);
    expect((await api.send('POST', `/_transform/${id}/_stop`)).status).toBe(409);
    await cluster.delete(`/${index}`);
    await transforms.call(id, '_start?force=true');
    await transforms.reach(id, 1);
    expect(await transforms.totals(index)).toEqual({ a: 3, b: 4 });
  });

  it('checks the source at the start when validation is deferred', async () => {
    const id = transforms.newId();
    const body = {
      source: { index: tidemark.name('later') },
      dest: { index: id },
      pivot: sumByHost,
    };
    await api.put(`/_transform/${id}?defer_validation=true&runner=${runner}`, body);
    expect((await api.send('POST', `/_transform/${id}/_start`)).status).toBe(400);
    await tidemark.createIndex('later', EVENT_FIELDS, [{ host: 'a', n: 1 }]);
    expect((await api.get(`/_transform/${id}/_preview`)).preview).toEqual([
      { host: 'a', total: 1 },
    ]);
  });

  it.each([
    [
      'a pipeline that does not exist',
      { dest: { pipeline: 'no-such-pipeline' } },
      /no-such-pipeline/,
    ],
    [
      'a script that does not compile',
      { pivot: { ...sumByHost, group_by: { x: { terms: { script: 'nope(' } } } } },
      /compile|script/,
    ],
    ['a sync field that is no date', syncedOn('host'), /sync.time.field/],
    ['an unknown option', { frequncy: '1s' }, /frequncy/],
  ])('refuses %s', async (_, config, cause) => {
    const { status, body } = await transforms.put(transforms.newId(), source, {
      pivot: sumByHost,
      ...config,
    });
    expect([status, body.error?.reason]).toEqual([400, expect.stringMatching(cause)]);
  });

  it('refuses an alias as the destination of a continuous transform', async () => {
    const alias = tidemark.name('alias');
    await cluster.put(`/${await transforms.source({})}/_alias/${alias}`);
    const { status, body } = await transforms.put(transforms.newId(), source, {
      ...continuous,
      dest: { index: alias },
    });
    expect([status, body.error.reason]).toEqual([400, expect.stringMatching(/alias.*rollover/)]);
  });

  it('warns that a filter relative to now will not work', async () => {
    const query = { range: { at: { lte: 'now-1h' } } };
    const { body } = await transforms.put(transforms.newId(), source, {
      ...continuous,
      source: { query },
    });
    expect(body.warnings).toEqual([expect.stringMatching(/relative to \[now\] will not work/)]);
  });
});
