import { at, comparable, describeRunners, keysAnd } from './support';

const SENSOR_FIELDS = {
  timestamp: 'date',
  node: 'keyword',
  title: 'keyword',
  building: 'keyword',
  temperature: 'long',
  price: 'double',
  load: 'double',
  voltage: 'float',
};

const readings = [
  ['2018-01-18T01:10Z', 'a', 200, 5.2, 1],
  ['2018-01-19T02:20Z', 'b', 201, 5.8, 7],
  ['2018-01-20T03:30Z', 'a', 202, 5.1, 12],
  ['2018-01-21T04:40Z', 'b', 198, 5.6, 14],
  ['2018-01-22T05:50Z', 'c', 200, 4.2, 22],
  ['2018-01-23T06:00Z', 'c', 202, 4.0, 3],
].map(([timestamp, node, temperature, voltage, load], i) => ({
  timestamp,
  node,
  temperature,
  voltage,
  load,
  ...(i < 2 && { building: 'north' }),
}));
const purchases = [{ timestamp: '2018-01-18T01:15Z', title: 'lamp', price: 30 }];

const sensorJob = {
  dates: { field: 'timestamp', interval: '60m', delay: '7d' },
  groups: { terms: { fields: ['node', 'title'] }, histogram: { fields: ['load'], interval: 5 } },
  metrics: [
    { field: 'temperature', metrics: ['min', 'max', 'sum'] },
    { field: 'voltage', metrics: ['avg'] },
    { field: 'price', metrics: ['avg', 'value_count'] },
  ],
};

const maxTemperature = { max_temperature: { max: { field: 'temperature' } } };

describeRunners('a rollup job', (rollups) => {
  const { api, tidemark, runner } = rollups;
  let sensor: Awaited<ReturnType<typeof rollups.create>>;

  beforeAll(async () => {
    sensor = await rollups.rolled([...readings, ...purchases], sensorJob, SENSOR_FIELDS);
  });

  async function expectSameAsRaw(indices: string, aggs: object, query?: object) {
    const { aggregations, rollup } = await rollups.search(indices, aggs, query);
    expect(comparable(aggregations)).toEqual(
      comparable(await rollups.searchRaw(sensor.source, aggs, query)),
    );
    expect(rollup.warnings).toEqual([]);
  }

  it('reports its configuration with defaults, its position and its statistics', async () => {
    const { config, status, stats, ...rest } = await rollups.get(`${sensor.id}/`);
    expect(config).toEqual({
      ...sensor.config,
      id: sensor.id,
      timeout: '20s',
      groups: {
        ...sensorJob.groups,
        date_histogram: {
          field: 'timestamp',
          fixed_interval: '60m',
          delay: '7d',
          time_zone: 'UTC',
        },
      },
    });
    expect(status).toMatchObject({ job_state: 'stopped' });
    expect(status.current_position).toEqual({
      'timestamp.date_histogram': at('2018-01-23T06:00Z'),
      'load.histogram': 0,
      'node.terms': 'c',
      'title.terms': null,
    });
    expect(stats).toMatchObject({ documents_processed: 7, rollups_indexed: 7, search_failures: 0 });
    expect(rest).toEqual({ runner, health: { status: 'green' } });
  });

  it('goes from stopped to started and back, under the older paths too', async () => {
    const id = tidemark.name('Older');
    const path = `/_xpack/rollup/job/${id}`;
    const config = rollups.config(sensor.source, sensorJob);
    expect(await api.put(`${path}?runner=${runner}`, config)).toEqual({ acknowledged: true });
    expect((await rollups.get(id)).status).toEqual({ job_state: 'stopped' });
    expect((await api.send('PUT', path, config)).status).toBe(409);
    expect(await api.post(`${path}/_start`)).toEqual({ started: true });
    expect(await api.post(`${path}/_start`)).toEqual({ started: true });
    const refused = await api.send('DELETE', path);
    expect([refused.status, refused.body.error.reason]).toEqual([
      409,
      expect.stringContaining('STOPPED'),
    ]);
    expect(await rollups.stop(id)).toEqual({ stopped: true });
    expect(await rollups.stop(id)).toEqual({ stopped: true });
    const { jobs } = await api.get('/_rollup/job');
    expect(jobs.map((job: any) => job.config.id)).toEqual(expect.arrayContaining([id, sensor.id]));
    expect(await api.delete(path)).toEqual({ acknowledged: true });
    expect(await api.get(path)).toEqual({ jobs: [] });
    expect((await api.send('POST', `${path}/_start`)).status).toBe(404);
    expect((await api.send('DELETE', path)).status).toBe(404);
  });

  it.each([
    [{ index_pattern: '*' }, 'would match rollup index'],
    [{ rollup_index: 'all-*' }, '[rollup_index]'],
    [{ cron: 'hourly' }, '[cron]'],
    [{ page_size: 0 }, '[page_size]'],
    [{ page_size: undefined }, '[page_size] is required'],
    [{ query: { nonsense: {} } }, 'nonsense'],
    [{ colour: 'red' }, 'unknown field [colour]'],
    [{ dates: { field: 'node', interval: '1h' } }, 'found [keyword] for field [node]'],
    [{ dates: { field: 'timestamp', calendar_interval: '2d' } }, 'calendar interval'],
    [{ dates: { field: 'timestamp', interval: '1h', time_zone: 'Mars/Base' } }, 'Mars/Base'],
    [{ groups: { terms: { fields: ['nope'] } } }, 'name [nope]'],
    [{ groups: { histogram: { fields: ['node'], interval: 5 } } }, 'for field [node]'],
    [{ metrics: [{ field: 'node', metrics: ['max'] }] }, 'for field [node]'],
    [{ metrics: [{ field: 'timestamp', metrics: ['sum'] }] }, 'date field [timestamp]'],
    [{ metrics: [{ field: 'load', metrics: ['median'] }] }, 'Unsupported metric [median]'],
  ])('is refused with %j', async (change, reason) => {
    const config = rollups.config(sensor.source, { ...sensorJob, ...change });
    const id = tidemark.name('bad');
    const { status, body } = await api.send('PUT', `/_rollup/job/${id}?runner=${runner}`, config);
    expect([status, body.error.reason]).toEqual([400, expect.stringContaining(reason)]);
    expect(await rollups.get(id)).toBeUndefined();
  });

  it('does not write to an ordinary index', async () => {
    const rollup_index = await rollups.source([]);
    await expect(rollups.create(sensor.source, { ...sensorJob, rollup_index })).rejects.toThrow(
      /400.*non-rollup data/,
    );
  });

  it('has capabilities by source and by rollup index', async () => {
    const capabilities = {
      job_id: sensor.id,
      rollup_index: sensor.index,
      index_pattern: sensor.source,
      fields: {
        timestamp: [
          { agg: 'date_histogram', fixed_interval: '60m', delay: '7d', time_zone: 'UTC' },
        ],
        load: [{ agg: 'histogram', interval: 5 }],
        node: [{ agg: 'terms' }],
        title: [{ agg: 'terms' }],
        temperature: [{ agg: 'min' }, { agg: 'max' }, { agg: 'sum' }],
        voltage: [{ agg: 'avg' }],
        price: [{ agg: 'avg' }, { agg: 'value_count' }],
      },
    };
    expect(await api.get(`/${sensor.index}/_rollup/data`)).toEqual({
      [sensor.index]: { rollup_jobs: [capabilities] },
    });
    const bySource = await api.get(`/_rollup/data/${sensor.source}`);
    expect(Object.keys(bySource)).toEqual([sensor.source]);
    expect(bySource[sensor.source].rollup_jobs).toContainEqual(capabilities);
    expect(await api.get(`/${sensor.source}/_rollup/data`)).toEqual({});
  });

  it('answers a metric with no hits, by GET as well', async () => {
    const body = { size: 0, aggregations: maxTemperature };
    const answer = await api.get(`/${sensor.index}/_rollup_search`, body);
    expect(answer).toMatchObject({
      timed_out: false,
      terminated_early: false,
      hits: { total: { value: 0, relation: 'eq' }, max_score: 0, hits: [] },
      aggregations: { max_temperature: { value: 202 } },
      rollup: { rolled_until: at('2018-01-23T07:00Z'), warnings: [] },
    });
  });

  describe.each(['alone', 'with its source'])('searched %s', (how) => {
    const indices = () => (how === 'alone' ? sensor.index : `${sensor.source},${sensor.index}`);

    it('nests a week of nodes with their metrics', () => {
      const metrics = { ...maxTemperature, avg_voltage: { avg: { field: 'voltage' } } };
      return expectSameAsRaw(indices(), {
        timeline: {
          date_histogram: { field: 'timestamp', fixed_interval: '7d' },
          aggs: { nodes: { terms: { field: 'node' }, aggs: metrics } },
        },
      });
    });

    it('counts documents that lack some fields, and values', () =>
      expectSameAsRaw(indices(), {
        titles: {
          terms: { field: 'title', missing: '-' },
          aggs: { p: { avg: { field: 'price' } } },
        },
        prices: { value_count: { field: 'price' } },
        loads: { histogram: { field: 'load', interval: 10, keyed: true } },
      }));

    it('orders and cuts terms by an average', () =>
      expectSameAsRaw(indices(), {
        nodes: {
          terms: { field: 'node', size: 2, order: { v: 'desc' } },
          aggs: { v: { avg: { field: 'voltage' } } },
        },
      }));

    it('takes the filters that Kibana sends', () =>
      expectSameAsRaw(
        indices(),
        { sum: { sum: { field: 'temperature' } } },
        {
          bool: {
            filter: [
              { exists: { field: 'node' } },
              { range: { timestamp: { gte: '2018-01-19', lte: '2018-01-22||/d' } } },
              { range: { load: { gte: 5, lt: 25 } } },
            ],
            must_not: { match_phrase: { node: 'b' } },
          },
        },
      ));
  });

  it.each([
    [{ avg: { field: 'temperature' } }, 'it keeps only [min, max, sum]'],
    [{ date_histogram: { field: 'timestamp', fixed_interval: '90m' } }, 'such as 1h, 2h, 3h'],
    [{ date_histogram: { field: 'timestamp', calendar_interval: '1d' } }, '[fixed_interval]'],
    [{ histogram: { field: 'load', interval: 7 } }, 'multiples of 5'],
    [{ terms: { field: 'building' } }, 'it keeps terms of [node, title]'],
    [{ cardinality: { field: 'node' } }, 'of type [cardinality]'],
    [{ max: { field: 'temperature', script: '1' } }, 'unknown field [script]'],
  ])('says what would work in place of %j', async (aggregation, advice) => {
    expect(await rollups.refusal(sensor.index, { a: aggregation })).toContain(advice);
  });

  it('shares an index with an overlapping job, and counts each document once', async () => {
    await rollups.run(
      (
        await rollups.create(sensor.source, {
          dates: sensorJob.dates,
          groups: { terms: { fields: ['node', 'building'] } },
          metrics: [],
          rollup_index: sensor.index,
        })
      ).id,
    );
    const byNode = (aggs?: object) => ({ nodes: { terms: { field: 'node' }, aggs } });
    const buildings = { buildings: { terms: { field: 'building' } } };
    await expectSameAsRaw(sensor.index, byNode());
    await expectSameAsRaw(sensor.index, byNode(buildings));
    await expectSameAsRaw(sensor.index, byNode({ ...buildings, ...maxTemperature }));
  });

  it('rolls up a filtered alias, and counts rolled and raw data once', async () => {
    const day = (date: number, host: string, value: number) => ({
      time: `2024-01-0${date}T12:00Z`,
      host,
      value,
      zone: host === 'z' ? 'test' : 'live',
    });
    const index = await rollups.source([day(1, 'a', 10), day(1, 'b', 7), day(1, 'z', 99)]);
    const alias = `${index}-live`;
    await tidemark.cluster.put(`/${index}/_alias/${alias}`, { filter: { term: { zone: 'live' } } });
    const job = await rollups.create(alias);
    await rollups.run(job.id);
    await rollups.deleteRaw(index);
    await tidemark.addDocuments(index, [day(2, 'a', 5), day(2, 'z', 99)]);
    const sums = async (query?: object) => {
      const aggs = { h: { terms: { field: 'host' }, aggs: { s: { sum: { field: 'value' } } } } };
      const { aggregations } = await rollups.search(`${alias},${job.index}`, aggs, query);
      return keysAnd(aggregations.h.buckets, ({ s }) => s.value);
    };
    expect(await sums({ term: { host: 'a' } })).toEqual([['a', 15]]);
    await rollups.run(job.id);
    expect(await sums()).toEqual([
      ['a', 15],
      ['b', 7],
    ]);
  });

  it('offers a choice about the rows that a deleted job left', async () => {
    const documents = [1, 2].map((value) => ({ time: at(`0${value}:10`), host: 'a', value }));
    const { id, index, source, config } = await rollups.rolled(documents);
    const recreate = (params: string, body = config) =>
      api.send('PUT', `/_rollup/job/${id}?${params}`, body);
    await api.delete(`/_rollup/job/${id}`);
    await rollups.deleteRaw(source, { term: { value: 1 } });
    expect(await rollups.totals(index)).toEqual([2, 3]);

    const refused = await recreate(`runner=${runner}`);
    expect(refused.status).toBe(409);
    expect(refused.body.error.reason).toMatch(/existing_data=keep.*existing_data=delete/);
    const other = await recreate('existing_data=keep', { ...config, metrics: [] });
    expect(other.body.error.reason).toContain('differed in [metrics]');

    expect((await recreate('existing_data=keep')).status).toBe(200);
    await tidemark.addDocuments(source, [{ time: at('03:10'), host: 'a', value: 4 }]);
    await rollups.run(id);
    expect(await rollups.totals(index)).toEqual([3, 7]);

    await api.delete(`/_rollup/job/${id}`);
    expect((await recreate(`runner=${runner}&existing_data=delete`)).status).toBe(200);
    await rollups.run(id);
    expect(await rollups.totals(index)).toEqual([2, 6]);
    await api.delete(`/_rollup/job/${id}?delete_data=true`);
    expect(await api.get(`/${index}/_rollup/data`)).toEqual({});
    expect(await rollups.rows(index)).toEqual([]);
  });

  it('ranks terms without values last by their average', async () => {
    const idle = Array.from({ length: 30 }, (_, i) => ({ time: 0, host: `idle${i}` }));
    const { index } = await rollups.rolled([...idle, { time: 0, host: 'z', value: -5 }]);
    const terms = { field: 'host', size: 1, order: { a: 'desc' } };
    const { aggregations } = await rollups.search(index, {
      h: { terms, aggs: { a: { avg: { field: 'value' } } } },
    });
    expect(keysAnd(aggregations.h.buckets, ({ a }) => a.value)).toEqual([['z', -5]]);
  });

  it('is verified against its source', async () => {
    const { id, source } = await rollups.rolled([
      { time: at('01:10'), host: 'a', value: 16_777_217 },
      { time: at('02:10'), host: 'a', value: 0.1 },
    ]);
    expect(await api.post(`/_rollup/job/${id}/_verify`)).toMatchObject({
      buckets_checked: 2,
      count: 0,
    });
    await tidemark.addDocuments(source, [{ time: at('01:20'), host: 'b', value: 2 }]);
    const { differences, missed_documents } = await api.post(`/_rollup/job/${id}/_verify`);
    expect(missed_documents).toBe(1);
    expect(differences).toMatchObject([
      { key: at('01:00'), kind: 'late_data', raw_count: 2, rolled_count: 1 },
    ]);
    const sum = { field: 'value', metric: 'sum', raw: 16_777_219, rolled: 16_777_217 };
    expect(differences[0].metrics).toContainEqual(sum);
  });
});
