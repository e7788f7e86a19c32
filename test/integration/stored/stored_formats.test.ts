import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sumBy from 'lodash/sumBy';
import { STORE_FORMAT } from '../../../server/store/collection';
import { describeUnless } from '../../support/cluster_kind';
import { eventually } from '../../support/http';
import { testClusterUrl, TestTidemark } from '../../support/tidemark';
import { dumpIndices, restoreIndices } from './index_dump';
import * as scenario from './scenario';

const { END, FIELDS, JOB, MIDDLE, POSTED, SPIKE } = scenario;
const FIXTURES = join(__dirname, '../../fixtures/stored');
const CURRENT = `format-${STORE_FORMAT}.json`;

const channels = new Map([['ops', { type: 'webhook', send: async () => ({ status: 'sent' }) }]]);

// Stored documents name their indices, so every fixture uses the same prefix.
const newServer = () => new TestTidemark({ settings: { indexPrefix: 'stored' }, channels });

async function recordCurrentFormat() {
  const tidemark = await newServer().start();
  const source = await tidemark.createIndex('source', FIELDS, scenario.firstDocuments());
  await scenario.storeEverything(tidemark, source);
  const answers = await scenario.readEverything(tidemark);
  await tidemark.stop();
  const fixture = { answers, indices: await dumpIndices(tidemark, source) };
  await tidemark.close();
  // Never over an existing one: that is what users have stored.
  writeFileSync(join(FIXTURES, CURRENT), JSON.stringify(fixture), { flag: 'wx' });
}

it('has a fixture of the current format, which TIDEMARK_RECORD_FORMAT=1 records', async () => {
  if (process.env.TIDEMARK_RECORD_FORMAT) await recordCurrentFormat();
  expect(readdirSync(FIXTURES)).toContain(CURRENT);
});

function describeFixture(file: string) {
  const { answers, indices } = JSON.parse(readFileSync(join(FIXTURES, file), 'utf8'));
  const tidemark = newServer();
  const { api, cluster } = tidemark;
  const later = scenario.documents(MIDDLE, END, 0);
  const total = sumBy([...scenario.firstDocuments(), ...later], 'value');

  beforeAll(async () => {
    await restoreIndices(tidemark, indices);
    const arrived = later.map((document) => ({ ...document, ingested: Date.now() }));
    await tidemark.createIndex('source', FIELDS, [...scenario.firstDocuments(), ...arrived]);
    await tidemark.start();
  });
  afterAll(() => tidemark.close());

  it('opens whole', async () => {
    expect(answers[`${JOB}/results/records`].count).toBeGreaterThan(0);
    expect(await scenario.readEverything(tidemark)).toMatchObject(answers);
  });

  it('resumes its running rollup and transform where they were', async () => {
    await eventually(async () => {
      const aggs = { total: { sum: { field: 'value' } } };
      const { aggregations } = await api.post('/stored-rolled/_rollup_search', { size: 0, aggs });
      expect(aggregations.total.value).toBe(total);
      const { hits } = await cluster.get('/stored-hosts/_search');
      expect(hits.hits.map(({ _source }) => _source.total)).toEqual([total / 2, total / 2]);
    });
  });

  it('resumes its anomaly job with the model, rule and calendar that it had', async () => {
    await scenario.analyseUntil(tidemark, END);
    const { buckets } = await api.get(`${JOB}/results/buckets?size=1000`);
    expect(buckets.map(({ event_count }) => event_count)).toEqual(Array(120).fill(4));
    expect(buckets.at(-2).scheduled_events).toEqual(['Upgrade']);
    const { records } = await api.post(`${JOB}/results/records`, {
      start: MIDDLE,
      record_score: 25,
    });
    expect(records).toMatchObject([{ timestamp: SPIKE, partition_field_value: 'a' }]);
  });

  if (file === 'format-1.json') return;

  it('keeps its alert in force, and its silence', async () => {
    expect((await api.get('/_alerts/kept')).alerts).toMatchObject([
      {
        jobs: ['all-kept'],
        min_score: 60,
        channels: ['ops'],
        status: { health: { status: 'green' } },
      },
    ]);
    expect((await api.get(`${JOB}/silences`)).count).toBe(1);
  });

  it('replays the journal of a job that was left open, with its open bucket', async () => {
    await api.post(`${POSTED}/_data`, later);
    const { buckets } = await api.get(`${POSTED}/results/buckets?size=1000`);
    expect(buckets.map(({ event_count }) => event_count)).toEqual(Array(119).fill(4));
    const query = { start: MIDDLE, record_score: 25 };
    const { records } = await api.post(`${POSTED}/results/records`, query);
    expect(records.map(({ timestamp }) => timestamp)).toEqual([SPIKE, SPIKE]);
  });

  if (file === 'format-2.json') return;

  it('merges its stored sketches with new ones, in the tier above', async () => {
    const all = [...scenario.firstDocuments(), ...later];
    const median = all.map(({ value }) => value).sort((a, b) => a - b)[all.length / 2];
    const aggs = {
      notes: { cardinality: { field: 'note' } },
      middle: { percentiles: { field: 'value', percents: [50] } },
    };
    await eventually(async () => {
      const answer = await api.post('/stored-coarse/_rollup_search', { size: 0, aggs });
      const { notes, middle } = answer.aggregations;
      expect(notes.value).toBe(new Set(all.map(({ note }) => note)).size);
      expect(Math.abs(middle.values['50.0'] / median - 1)).toBeLessThan(0.01);
    });
  });

  it('goes on taking the rate of its counter', async () => {
    await scenario.analyseUntil(tidemark, END, 'rates');
    const { hits } = await cluster.post('/stored-anomalies-shared/_search', {
      size: 1000,
      query: { query_string: { query: `job_id:rates AND result_type:model_plot` } },
    });
    const since = hits.hits.map(({ _source }) => _source).filter((one) => one.timestamp >= MIDDLE);
    expect(since.map(({ actual }) => actual)).toEqual(Array(48).fill(2));
  });
}

const secured = new URL(testClusterUrl()).username
  ? 'its jobs were stored without keys'
  : undefined;
for (const file of readdirSync(FIXTURES))
  describeUnless(secured, file, () => describeFixture(file));
