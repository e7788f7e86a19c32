import { HOUR, MINUTE } from '../../../common/duration';
import { describeUnless, whyTooOld } from '../../support/cluster_kind';
import { repeat, seededNoise } from '../../support/detection';
import { TestTidemark } from '../../support/tidemark';
import { ELASTICSEARCH } from '../rollup/support';
import { expectRefusal, FEEDS, JOBS, jobsOf } from './support';

const HOURS = 120;
const DOWNSAMPLED_HOURS = 90;
const START = (Math.floor(Date.now() / HOUR) - HOURS - 1) * HOUR;
const hours = (count: number) => START + count * HOUR;
const iso = (time: number) => new Date(time).toISOString();

/** Two interfaces of each of two hosts, every five minutes. Host `a` is busy in hour 110. */
function readings() {
  const { normal } = seededNoise(1);
  const series = ['a', 'b'].flatMap((host) =>
    [0, 1].map((n) => ({ host, nic: `eth${n}`, bytes: n * 4e9 })),
  );
  return repeat(HOURS * 12, (i) =>
    series.map((one) => {
      const load = (one.host === 'a' && Math.floor(i / 12) === 110 ? 5 : 1) * 100 + normal();
      // One reset falls in the downsampled part, and one in the raw part.
      one.bytes =
        one.nic === 'eth1' && [845, 1205].includes(i) ? 3 : one.bytes + Math.round(load * 300);
      return { '@timestamp': iso(START + i * 5 * MINUTE + 7000), ...one, load };
    }),
  ).flat();
}

const dimension = { type: 'keyword', time_series_dimension: true };
const PROPERTIES = {
  '@timestamp': { type: 'date' },
  host: dimension,
  nic: dimension,
  bytes: { type: 'long', time_series_metric: 'counter' },
  load: { type: 'double', time_series_metric: 'gauge' },
};

describeUnless(whyTooOld(8, 17), 'data streams', () => {
  const tidemark = new TestTidemark({ clusterUrl: ELASTICSEARCH });
  const { api, cluster } = tidemark;
  const jobs = jobsOf(tidemark);
  const streams: string[] = [];
  const metrics = tidemark.name('metrics');

  const jobOver = (index: string, detector: object, analysis = {}, datafeed = {}) => ({
    analysis_config: {
      bucket_span: '1h',
      detectors: [{ partition_field_name: 'host', ...detector }],
      ...analysis,
    },
    data_description: { time_field: '@timestamp' },
    datafeed_config: { indices: [index], ...datafeed },
  });
  const majorOf = async (id: string) =>
    (await jobs.records(id)).filter(({ initial_record_score }) => initial_record_score >= 50);

  const putTemplate = (name: string, settings: object, properties: object) =>
    cluster.put(`/_index_template/${name}`, {
      index_patterns: [name],
      data_stream: {},
      template: { settings: { number_of_replicas: 0, ...settings }, mappings: { properties } },
    });

  async function append(name: string, documents: object[]) {
    const lines = documents.map((one) => `{"create":{}}\n${JSON.stringify(one)}\n`).join('');
    const answer = await cluster.post(
      `/${name}/_bulk?refresh=true&filter_path=items.*.error`,
      lines,
    );
    expect(answer).toEqual({});
  }

  async function createStream(name: string, settings: object, properties: object) {
    await putTemplate(name, settings, properties);
    await cluster.put(`/_data_stream/${name}`);
    streams.push(name);
  }

  /** A time-series index that no stream has yet. */
  async function createPart(name: string, from: number, to: number) {
    const time_series = { start_time: iso(hours(from)), end_time: iso(hours(to)) };
    const settings = {
      mode: 'time_series',
      routing_path: ['host'],
      time_series,
      number_of_replicas: 0,
    };
    await cluster.put(`/${name}`, { settings, mappings: { properties: PROPERTIES } });
  }

  beforeAll(async () => {
    await tidemark.start();
    const all = readings();
    const [full, summed] = [tidemark.name('full'), `${metrics}-old`];
    await createPart(full, 0, DOWNSAMPLED_HOURS);
    await append(full, all.slice(0, DOWNSAMPLED_HOURS * 48));
    await cluster.put(`/${full}/_block/write`);
    await cluster.post(`/${full}/_downsample/${summed}`, { fixed_interval: '1h' });
    await createStream(metrics, { mode: 'time_series', look_back_time: '2d' }, PROPERTIES);
    await append(metrics, all.slice(DOWNSAMPLED_HOURS * 48));
  });

  afterAll(async () => {
    for (const name of streams) {
      await cluster.delete(`/_data_stream/${name}`);
      await cluster.delete(`/_index_template/${name}`);
    }
    await tidemark.close();
  });

  it('analyses a counter as a rate, through resets and across the join', async () => {
    const job = jobOver(`${metrics}*`, { function: 'sum', field_name: 'bytes' });
    const { health } = await jobs.run('counter', job, { end: hours(HOURS) });
    expect(health.status).toBe('green');
    expect((await api.get(`${JOBS}/counter`)).jobs[0].analysis_config).toMatchObject({
      counters: { fields: ['bytes'] },
      detectors: [{ detector_description: 'sum(bytes) partitionfield=host per second' }],
    });
    expect(await majorOf('counter')).toMatchObject([
      { timestamp: hours(110), partition_field_value: 'a', actual: [expect.closeTo(1000, -1)] },
    ]);
    const totals = jobOver(
      metrics,
      { function: 'max', field_name: 'bytes' },
      { counters: { fields: [] } },
    );
    expect((await api.post(`${FEEDS}/_preview`, totals))[0].bytes).toBeGreaterThan(1e6);
  });

  it('finds counters for a datafeed that is added later', async () => {
    const { datafeed_config, ...job } = jobOver(metrics, { function: 'mean', field_name: 'bytes' });
    await jobs.create('later', job);
    await api.put(`${FEEDS}/later`, { ...datafeed_config, job_id: 'later' });
    expect((await api.get(`${FEEDS}/later/_preview`))[0].bytes).toBeCloseTo(100, -1);
  });

  it('finds counters and their dimensions in an ordinary index', async () => {
    const index = await tidemark.createIndex('plain', PROPERTIES, readings().slice(0, 96));
    const job = jobOver(index, { function: 'mean', field_name: 'bytes' });
    expect((await jobs.create('plain', job)).analysis_config.counters).toEqual({
      fields: ['bytes'],
      series_fields: ['host', 'nic'],
    });
    const rows = await api.get(`${FEEDS}/plain/_preview`);
    expect(rows.map(({ bytes }: any) => bytes)).toEqual(Array(8).fill(expect.closeTo(100, -1)));
  });

  it('analyses a downsampled gauge, and counts its documents, across the join', async () => {
    const detectors = ['mean', 'sum', 'max', 'count'].map((name) => ({
      function: name,
      field_name: name === 'count' ? undefined : 'load',
      partition_field_name: 'host',
    }));
    for (const auto_aggregate of [true, false]) {
      const id = `gauge-${auto_aggregate}`;
      const job = jobOver(`${metrics}*`, {}, { detectors }, { auto_aggregate });
      expect(await jobs.run(id, job, { end: hours(HOURS) })).toMatchObject({
        health: { status: 'green' },
        data_counts: { processed_record_count: HOURS * 48, missing_field_count: 0 },
      });
      expect((await jobs.feedStats(id)).extraction).toBe(
        auto_aggregate ? 'automatic_aggregation' : 'documents',
      );
      expect((await majorOf(id)).map((one) => [one.timestamp, one.detector_index])).toEqual(
        [0, 1, 2].map((index) => [hours(110), index]),
      );
      const report = await api.get(`${JOBS}/${id}/_delayed_data?start=${hours(0)}`);
      expect(report.buckets.map((one: any) => one.source_count)).toEqual(Array(HOURS).fill(48));
    }
  });

  it('refuses what downsampled data cannot give', async () => {
    const preview = (job: object) => api.send('POST', `${FEEDS}/_preview`, job);
    const fine = jobOver(`${metrics}*`, { function: 'count' }, { bucket_span: '15m' });
    await expectRefusal(preview(fine), 400, 'downsampled to 1h');
    expect((await preview({ ...fine, start: hours(DOWNSAMPLED_HOURS) })).status).toBe(200);
    const median = jobOver(`${metrics}-old`, { function: 'median', field_name: 'load' });
    await expectRefusal(preview(median), 400, 'Field [load] is [aggregate_metric_double]');
  });

  it('reads logsdb, passthrough objects and histograms', async () => {
    const logs = tidemark.name('logs');
    const attributes = {
      type: 'passthrough',
      priority: 1,
      properties: { host: { type: 'keyword' } },
    };
    const properties = {
      attributes,
      message: { type: 'match_only_text' },
      took: { type: 'histogram' },
    };
    await createStream(logs, { mode: 'logsdb', sort: { field: '@timestamp' } }, properties);
    const took = { values: [1, 10], counts: [3, 1] };
    await append(
      logs,
      repeat(48, (i) => ({
        '@timestamp': iso(hours(i)),
        attributes: { host: 'a' },
        message: `Took ${i} ms`,
        took,
      })),
    );
    const detectors = [
      { function: 'mean', field_name: 'took', partition_field_name: 'host' },
      { function: 'median', field_name: 'took' },
      { function: 'count', by_field_name: 'mlcategory' },
    ];
    const job = jobOver(logs, {}, { detectors, categorization_field_name: 'message' });
    const { series, categories, warnings } = await api.post(`${JOBS}/_backtest`, job);
    expect({ categories, warnings }).toMatchObject({
      categories: [{ num_matches: 47 }],
      warnings: [],
    });
    expect(series.map((one: any) => one.points[10].actual).sort()).toEqual([1, 1, 3.25]);
  });
});
