import { FAULTS, startFaultProxy } from '../../support/fault_proxy';
import type { FaultProxy, ProxiedRequest } from '../../support/fault_proxy';
import { testClusterUrl, TestTidemark } from '../../support/tidemark';
import { describeOnElasticsearch, ELASTICSEARCH, Rollups } from './support';

const HOUR = 3_600_000;
const hours = (...numbers: number[]) =>
  numbers.map((n) => ({ time: Date.UTC(2024, 0, 1, n), host: 'a', value: 1 }));

function useInterruptions(runner: string, clusterUrl: () => string) {
  const stage = {
    proxy: undefined as unknown as FaultProxy,
    rollups: undefined as unknown as Rollups,
    send: (method: string, path: string, body?: object) =>
      stage.rollups.api.send(method as 'POST', `/_rollup/job/${path}`, body),

    /** Sends a request, and cuts the cluster off once it has done the first thing that matches. */
    async cut(matches: RegExp | ((request: ProxiedRequest) => boolean), send: () => Promise<any>) {
      const last = stage.proxy.inject(matches, FAULTS.lostAnswer);
      stage.proxy.inject(() => last.left === 0, FAULTS.unavailable, Infinity);
      const { status } = await send();
      stage.proxy.reset();
      return { status, wasCut: last.left === 0 };
    },
  };
  beforeAll(async () => {
    stage.proxy = await startFaultProxy(clusterUrl());
    const url = Object.assign(new URL(clusterUrl()), { host: new URL(stage.proxy.url).host }).href;
    const options = { clusterUrl: clusterUrl(), connection: { url }, settings: { stepMs: 0 } };
    stage.rollups = new Rollups(await new TestTidemark(options).start(), runner);
  });
  afterAll(async () => {
    await stage.rollups.deleteJobs().finally(() => stage.rollups.tidemark.close());
    await stage.proxy.close();
  });
  return stage;
}

describe('a built-in rollup job', () => {
  const stage = useInterruptions('tidemark', testClusterUrl);
  const { send, cut } = stage;

  /** Three rows of a deleted job, whose raw data is gone. */
  async function leftovers() {
    const job = await stage.rollups.rolled(hours(1, 2, 3));
    await send('DELETE', job.id);
    await stage.rollups.deleteRaw(job.source);
    return job;
  }

  /** A job with an empty checkpoint over them, as version 0.1 left one whose creation was cut. */
  async function halfMade() {
    const job = await leftovers();
    const _meta = { tidemark_rollup: { version: 1, jobs: [] } };
    await stage.rollups.tidemark.cluster.put(`/${job.index}/_mapping`, { _meta });
    await send('PUT', job.id, job.config);
    expect((await stage.rollups.get(job.id)).status).toEqual({ job_state: 'stopped' });
    return job;
  }

  it('that keeps earlier rows is made whole or not at all, wherever the cluster drops out', async () => {
    const { rollups } = stage;
    const { id, config, index } = await leftovers();
    expect((await send('PUT', id, config)).body.error.problems).toMatchObject([
      { field: 'existing_data', choices: ['keep', 'delete'] },
    ]);
    const outcomes = new Set();
    for (let last = 1, wasCut = true; wasCut; last++) {
      let count = 0;
      const keep = () => send('PUT', `${id}?existing_data=keep`, config);
      ({ wasCut } = await cut(() => ++count === last, keep));
      const job = await rollups.get(id);
      outcomes.add(job?.status.rolled_until ?? job?.status);
      if (job) expect((await send('DELETE', id)).status).toBe(200);
      expect(await rollups.totals(index)).toEqual([3, 3]);
    }
    expect(outcomes).toEqual(new Set([undefined, Date.UTC(2024, 0, 1, 4)]));
  });

  it('left half made neither hides nor deletes the earlier rows', async () => {
    const { id, index } = await halfMade();
    expect(await stage.rollups.totals(index)).toEqual([3, 3]);
    expect((await send('DELETE', id)).status).toBe(200);
    expect(await stage.rollups.totals(index)).toEqual([3, 3]);
  });

  it('left half made goes on from the earlier rows when started', async () => {
    const { rollups } = stage;
    const { id, index, source } = await halfMade();
    await rollups.tidemark.addDocuments(source, hours(5));
    await rollups.run(id);
    expect(await rollups.totals(index)).toEqual([4, 4]);
    await send('DELETE', id);
    expect(await rollups.totals(index)).toEqual([4, 4]);
  });

  it('replaces earlier rows on a retry, and deletes none for a job that is refused', async () => {
    const { rollups } = stage;
    const { id, index, config } = await leftovers();
    const replace = (body = config) => send('PUT', `${id}?existing_data=delete`, body);
    const refused = await replace({ ...config, metrics: [{ field: 'host', metrics: ['sum'] }] });
    expect(refused.body.error.problems).toMatchObject([{ field: 'metrics' }]);
    expect(await rollups.rows(index)).toHaveLength(3);
    expect((await cut(/_delete_by_query/, replace)).status).not.toBe(200);
    expect(await rollups.get(id)).toBeUndefined();
    expect((await replace()).status).toBe(200);
    expect(await rollups.rows(index)).toEqual([]);
  });

  it('finishes a reset that was cut short before it runs again', async () => {
    const { rollups } = stage;
    const { id, index, source } = await rollups.rolled(hours(1, 2, 3));
    await rollups.deleteRaw(source, { range: { time: { lt: hours(2)[0]!.time } } });
    await cut(new RegExp(`${index}/_refresh`), () => send('POST', `${id}/_reset`));
    expect((await rollups.get(id)).health.status).toBe('yellow');
    expect(await rollups.totals(index)).toEqual([0, 0]);
    expect((await rollups.run(id)).health.status).toBe('green');
    expect(await rollups.rows(index)).toHaveLength(2);
  });

  it('stays until the rows that were to go with it are gone', async () => {
    const { id, index } = await stage.rollups.rolled(hours(1, 2, 3));
    const remove = () => send('DELETE', `${id}?delete_data=true`);
    await cut(({ path, body }) => /_delete_by/.test(path) && !body.includes('range'), remove);
    expect((await remove()).status).toBe(200);
    expect(await stage.rollups.rows(index)).toEqual([]);
    expect((await stage.rollups.api.get(`/${index}/_rollup/data`))[index]).toBeUndefined();
  });

  it('takes an update whole or not at all', async () => {
    const { id } = await stage.rollups.create(await stage.rollups.source([]));
    const update = () => send('POST', `${id}/_update`, { page_size: 7 });
    await cut(({ method, path }) => method === 'PUT' && path.endsWith('_mapping'), update);
    expect((await stage.rollups.get(id)).config.page_size).toBe(1000);
    expect((await update()).body.page_size).toBe(7);
  });

  it('goes on with a repair from where it was cut short', async () => {
    const { rollups } = stage;
    const { id, index, source } = await rollups.rolled(hours(1, 2, 3, 4, 5));
    await rollups.tidemark.addDocuments(source, hours(1, 3, 5));
    let writes = 0;
    const repair = () => send('POST', `${id}/_repair`);
    await cut(({ path }) => path.includes(`${index}/_refresh`) && ++writes === 2, repair);
    expect((await rollups.get(id)).stats.documents_processed).toBe(6);
    expect((await repair()).status).toBe(200);
    const compared = stage.proxy.requests.find(({ body }) => body.includes('composite'));
    expect(compared?.body).toContain(`"gte":${hours(1)[0]!.time + HOUR}`);
    expect(await rollups.totals(index)).toEqual([8, 8]);
  });

  it('shows the oldest rows that an interrupted repair wrote', async () => {
    const { rollups } = stage;
    const { id, index, source } = await rollups.rolled(hours(2));
    await rollups.tidemark.addDocuments(source, hours(1));
    const repair = () => send('POST', `${id}/_repair`);
    await cut(new RegExp(`${index}/_refresh`), repair);
    await repair();
    expect(await rollups.totals(index)).toEqual([2, 2]);
  });
});

describeOnElasticsearch('a native rollup job', () => {
  const stage = useInterruptions('elasticsearch', () => ELASTICSEARCH!);
  const { send, cut } = stage;
  const isChange = (verb: string) => (request: ProxiedRequest) =>
    request.method === verb && request.path.startsWith('/_rollup');

  it('keeps doubles though its creation had to be sent again', async () => {
    const { rollups } = stage;
    const config = rollups.config(await rollups.source([{ ...hours(1)[0], value: 16_777_217 }]));
    const id = rollups.tidemark.name('again');
    const create = () => send('PUT', `${id}?runner=elasticsearch`, config);
    await cut(isChange('PUT'), create);
    expect((await create()).status).toBe(409);
    await rollups.run(id);
    expect(await rollups.totals(config.rollup_index)).toEqual([1, 16_777_217]);
  });

  it('is deleted once by the retry of an adoption that had not reached it', async () => {
    const { id } = await stage.rollups.rolled(hours(1));
    stage.proxy.inject(isChange('DELETE'), FAULTS.unavailable, Infinity);
    expect((await send('POST', `${id}/_adopt`)).status).toBe(503);
    stage.proxy.reset();
    expect((await send('POST', `${id}/_adopt`)).status).toBe(200);
    expect(stage.proxy.requests.filter(isChange('DELETE'))).toHaveLength(1);
    expect((await stage.rollups.get(id)).health.status).toBe('green');
  });

  it('is adopted by a retry', async () => {
    const { rollups } = stage;
    const { id, index, source } = await rollups.rolled(hours(1, 2));
    await rollups.deleteRaw(source);
    const adopt = () => send('POST', `${id}/_adopt`);
    for (const moment of [new RegExp(`${index}/_refresh`), isChange('DELETE')]) {
      expect((await cut(moment, adopt)).status).not.toBe(200);
      expect(await rollups.totals(index)).toEqual([2, 2]);
    }
    expect((await adopt()).status).toBe(200);
    expect(await rollups.get(id)).toMatchObject({
      runner: 'tidemark',
      health: { status: 'green' },
    });
    await send('DELETE', id);
    expect(await rollups.get(id)).toBeUndefined();
    expect(await rollups.totals(index)).toEqual([2, 2]);
  });

  it('stays until the rows that were to go with it are gone', async () => {
    const { id, index } = await stage.rollups.rolled(hours(1, 2));
    const remove = () => send('DELETE', `${id}?delete_data=true`);
    await cut(new RegExp(`${index}/_refresh`), remove);
    expect((await remove()).status).toBe(200);
    expect(await stage.rollups.rows(index)).toEqual([]);
  });
});
