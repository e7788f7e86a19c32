import { FAULTS, startFaultProxy } from '../../support/fault_proxy';
import type { Fault, FaultProxy } from '../../support/fault_proxy';
import { eventually } from '../../support/http';
import { testClusterUrl, TestTidemark } from '../../support/tidemark';
import { at, Rollups } from './support';

let proxy: FaultProxy;
let rollups: Rollups;

const HOURS = Array.from({ length: 60 }, (_, i) => ({
  time: Math.floor(i / 3) * 3_600_000,
  host: `h${i % 3}`,
  value: 1,
}));
const post = (id: string, verb: string, body?: object) =>
  rollups.api.send('POST', `/_rollup/job/${id}/${verb}`, body);

beforeAll(async () => {
  proxy = await startFaultProxy(testClusterUrl());
  const tidemark = new TestTidemark({ connection: { url: proxy.url }, settings: { stepMs: 1 } });
  rollups = new Rollups(await tidemark.start());
});
afterEach(() => proxy.reset());
afterAll(() => rollups.tidemark.close().finally(() => proxy.close()));

it('waits for its schedule, and takes a new one while it runs', async () => {
  const { id, index } = await rollups.create(await rollups.source(HOURS));
  expect((await post(id, '_schedule_now')).status).toBe(409);
  await post(id, '_start');
  expect((await rollups.get(id)).status).toEqual({
    job_state: 'started',
    next_run_at: at('2099-01-01'),
  });
  const { body } = await post(id, '_update', { cron: '* * * * * ?', page_size: 7, delay: '1h' });
  expect(body).toMatchObject({ page_size: 7, groups: { date_histogram: { delay: '1h' } } });
  await eventually(async () => expect(await rollups.totals(index)).toEqual([60, 60]));
  await rollups.stop(id);

  await post(id, '_update', { delay: null });
  const [job] = (await rollups.api.get(`/${index}/_rollup/data`))[index].rollup_jobs;
  expect(job.fields.time).toEqual([
    { agg: 'date_histogram', fixed_interval: '1h', time_zone: 'UTC' },
  ]);
  expect((await post(id, '_update', { metrics: [] })).body.error.reason).toContain('[metrics]');
});

it('writes the same rows through failed searches, rejected rows and a tripped breaker', async () => {
  const { id, index, source } = await rollups.create(await rollups.source(HOURS));
  const isPage = ({ path, body }: any) => path.includes(source) && body.includes('composite');
  const faults = [
    proxy.inject(isPage, FAULTS.failedShard),
    proxy.inject(isPage, FAULTS.circuitBreaker),
    proxy.inject(new RegExp(`${index}/_bulk`), FAULTS.rejectedBulkItem),
    proxy.inject(new RegExp(`${index}/_bulk`), FAULTS.lostAnswer),
  ];
  const { stats, health } = await rollups.run(id);
  expect(faults.map(({ left }) => left)).toEqual([0, 0, 0, 0]);
  expect(stats).toMatchObject({ documents_processed: 60, rollups_indexed: 60 });
  expect(health.status).toBe('green');
  expect(await rollups.rows(index)).toHaveLength(60);
});

it('widens its slices from step to step, when each step has time for only one', async () => {
  const { stats } = await rollups.run((await rollups.create(await rollups.source(HOURS))).id);
  expect(stats.rollups_indexed).toBe(60);
  // Twenty buckets: one, then up to sixteen times as many.
  expect(stats.index_total).toBeLessThan(10);
});

it('narrows a slice that timed out without a word, but reports a shard that failed', async () => {
  const timedOut: Fault = async (forward) => {
    const { status, text } = await forward();
    return { status, text: JSON.stringify({ ...JSON.parse(text), timed_out: true }) };
  };
  const warnings = [];
  for (const fault of [timedOut, FAULTS.failedShard]) {
    const { id, index, source } = await rollups.create(await rollups.source(HOURS));
    let pages = 0;
    const isSecondPage = ({ path, body }) =>
      path.includes(source) && body.includes('composite') && ++pages === 2;
    const injected = proxy.inject(isSecondPage, fault);
    await rollups.run(id);
    expect([injected.left, ...(await rollups.totals(index))]).toEqual([0, 60, 60]);
    const { messages } = await rollups.api.get(`/_rollup/job/${id}/_messages`);
    warnings.push(messages.filter(({ level }) => level === 'warning'));
  }
  expect(warnings).toMatchObject([[], [{ message: expect.stringContaining('shards failed') }]]);
});

it('shows no row beyond its checkpoint, and leaves none behind when deleted', async () => {
  const { id, index, source } = await rollups.create(await rollups.source(HOURS));
  let pages = 0;
  const isLaterPage = ({ path }: any) => path.includes(`${index}/_bulk`) && ++pages > 1;
  proxy.inject(isLaterPage, FAULTS.rejectedBulkItem, Infinity);
  await post(id, '_start');
  await post(id, '_schedule_now');
  await eventually(async () => expect((await rollups.get(id)).status.job_state).toBe('failed'));
  const { status, stats } = await rollups.get(id);
  expect(status.reason).toContain('injected rejection');
  expect(stats.index_failures).toBe(10);
  await rollups.tidemark.cluster.post(`/${index}/_refresh`);
  expect((await rollups.rows(index)).length).toBeGreaterThan(3);
  expect(await rollups.totals(index)).toEqual([3, 3]);
  expect(await rollups.totals(`${index},${source}`)).toEqual([60, 60]);
  await rollups.api.delete(`/_rollup/job/${id}`);
  expect(await rollups.totals(index)).toEqual([3, 3]);
});

it('starts again when it is reset, or its rollup index is deleted', async () => {
  const { id, index } = await rollups.rolled(HOURS.slice(0, 6));
  await post(id, '_reset');
  expect(await rollups.rows(index)).toEqual([]);
  await rollups.run(id);
  expect(await rollups.totals(index)).toEqual([6, 6]);
  await rollups.tidemark.cluster.delete(`/${index}`);
  await rollups.run(id);
  expect(await rollups.totals(index)).toEqual([6, 6]);
});

it('plants no metadata that would let the cluster create rollup jobs', async () => {
  const { index } = await rollups.create(await rollups.source([]), { id: 'constructor' });
  const { _meta } = (await rollups.tidemark.cluster.get(`/${index}/_mapping`))[index].mappings;
  expect(Object.keys(_meta)).toEqual(['tidemark_rollup']);
  expect(await rollups.totals(index)).toEqual([0, 0]);
  const listed = await rollups.tidemark.internal.get(`/rollup/indices?pattern=${index}`);
  expect(listed).toMatchObject([
    { index, jobs: [{ config: { id: 'constructor' }, runner: 'tidemark' }] },
  ]);
});

it('estimates the rows of a large source from samples', async () => {
  const documents = Array.from({ length: 25_000 }, (_, i) => ({
    time: i * 60_000,
    host: `h${i % 100}`,
  }));
  const draft = rollups.config(await rollups.source(documents), {
    rollup_index: undefined,
    cron: undefined,
  });
  const { estimate } = await rollups.api.post('/_rollup/job/_preview', draft);
  expect(estimate).toMatchObject({
    source_documents: 25_000,
    rollup_rows: 25_000,
    rows_exact: false,
  });
  expect(estimate.saved_bytes).toBe(estimate.source_bytes - estimate.rollup_bytes);
});
