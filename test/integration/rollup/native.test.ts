import { at, comparable, describeOnElasticsearch, useRollups } from './support';

describeOnElasticsearch('native rollups', () => {
  const rollups = useRollups('elasticsearch');
  const { api, tidemark } = rollups;
  const doc = (time: string, value: number, host: unknown = 'a') => ({
    time: at(time),
    host,
    value,
  });
  const post = (id: string, verb: string) => api.send('POST', `/_rollup/job/${id}/${verb}`);

  /** A job that Tidemark had no part in creating. */
  async function rollUpDirectly(documents: object[]) {
    const source = await rollups.source(documents);
    const config = rollups.config(source);
    const id = `${source}-job`;
    await tidemark.cluster.put(`/_rollup/job/${id}`, config);
    await rollups.run(id);
    return { id, source, index: config.rollup_index };
  }

  /** Leaves the last bucket as a job stopped between two pages would. */
  const dropRow = (index: string, time: string, host: string) =>
    rollups.deleteRaw(index, {
      bool: {
        filter: [
          { term: { 'host.terms.value': host } },
          { term: { 'time.date_histogram.timestamp': at(time) } },
        ],
      },
    });

  it('go to the cluster by default, unless they need the built-in runner', async () => {
    const source = await rollups.source([]);
    const runnerOf = async (name: string, options: object, params = '') => {
      const id = tidemark.name(name);
      const { status } = await api.send(
        'PUT',
        `/_rollup/job/${id}${params}`,
        rollups.config(source, options),
      );
      return status === 200 ? (await rollups.get(id)).runner : status;
    };
    const query = { match_all: {} };
    expect(await runnerOf('plain', {})).toBe('elasticsearch');
    expect(await runnerOf('plain', {}, '?runner=tidemark')).toBe(409);
    expect(await runnerOf('filtered', { query })).toBe('tidemark');
    const index_pattern = await rollups.source([doc('01:00', 1, ['a', 'b'])]);
    expect(await runnerOf('tagged', { index_pattern })).toBe('tidemark');
    expect(await runnerOf('forced', { query }, '?runner=elasticsearch')).toBe(400);
    expect(await runnerOf('stars', { cron: '* * * * * *' })).toBe(400);
    for (const verb of ['_repair', '_update', '_schedule_now', '_reset']) {
      expect((await post(tidemark.name('plain'), verb)).body.error.reason).toContain('[_adopt]');
    }
  });

  it('leave an option that Tidemark does not know for the cluster to judge', async () => {
    const config = rollups.config(await rollups.source([]), { of_a_later_version: 1 });
    const refusal = async (path: string, client = api) =>
      (await client.send('PUT', `/_rollup/job/${tidemark.name('newer')}${path}`, config)).body
        .error;
    const [ours, theirs] = [await refusal(''), await refusal('', tidemark.cluster)];
    expect(ours).toMatchObject({
      type: theirs.type,
      reason: expect.stringContaining('unknown field [of_a_later_version]'),
    });
    expect((await refusal('?runner=tidemark')).problems).toEqual([
      { field: 'of_a_later_version', detail: 'unknown field' },
    ]);
  });

  it('say that they keep floats, and verify within that precision', async () => {
    const { id, index } = await rollUpDirectly([doc('01:00', 16_777_217)]);
    const { rollup } = await rollups.search(index, { s: { sum: { field: 'value' } } });
    expect(rollup.warnings).toMatchObject([{ type: 'single_precision' }]);
    expect((await post(id, '_verify')).body.count).toBe(0);
  });

  it('rank terms by documents, and take an unfinished last bucket from the raw data', async () => {
    const { index, source } = await rollUpDirectly([
      ...['01:00', '02:00', '03:00'].map((time) => doc(time, 1, 'rows')),
      ...[1, 2, 3, 4].map(() => doc('01:00', 1, 'documents')),
      doc('03:00', 8, 'z'),
    ]);
    await dropRow(index, '03:00', 'z');
    await tidemark.addDocuments(source, [doc('09:00', 2, 'new')]);
    const aggs = {
      top: { terms: { field: 'host', size: 1 } },
      common: { terms: { field: 'host', min_doc_count: 4, order: { _key: 'desc' } } },
      some: { terms: { field: 'host', size: 1, exclude: 'doc.*' } },
    };
    const { aggregations } = await rollups.search(`${index},${source}`, aggs);
    expect(comparable(aggregations)).toEqual(comparable(await rollups.searchRaw(source, aggs)));
  });

  it('are adopted with no gap or overlap, even from the middle of a bucket', async () => {
    const documents = [doc('01:00', 1), doc('02:00', 2), doc('02:00', 4, 'b')];
    const { id, index, source } = await rollUpDirectly(documents);
    await dropRow(index, '02:00', 'b');
    await post(id, '_start');
    expect((await post(id, '_adopt')).status).toBe(409);
    await rollups.stop(id);
    expect((await post(id, '_adopt')).body).toEqual({ acknowledged: true });
    expect((await tidemark.cluster.get(`/_rollup/job/${id}`)).jobs).toEqual([]);
    expect(await rollups.get(id)).toMatchObject({
      runner: 'tidemark',
      status: { rolled_until: at('03:00') },
    });
    expect((await post(id, '_adopt')).status).toBe(400);

    await tidemark.addDocuments(source, [doc('01:30', 8), doc('03:00', 16, ['a', 'b'])]);
    await rollups.run(id);
    expect(await rollups.rows(index)).toHaveLength(4);
    expect(await rollups.totals(index)).toEqual([5, 31]);
    expect((await post(id, '_verify')).body.count).toBe(0);
    expect((await rollups.get(id)).health.issues).toMatchObject([{ type: 'repeated_documents' }]);
    const aggs = { s: { sum: { field: 'value' } } };
    const own = await tidemark.cluster.post(`/${index}/_rollup_search`, { size: 0, aggs });
    expect(own.aggregations.s.value).toBe(31);
  });
});
