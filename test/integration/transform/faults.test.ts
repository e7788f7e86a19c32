import { DAY } from '../../../common/duration';
import { FAULTS, refuse, startFaultProxy } from '../../support/fault_proxy';
import type { FaultProxy, ProxiedRequest } from '../../support/fault_proxy';
import { eventually } from '../../support/http';
import { testClusterUrl, TestTidemark } from '../../support/tidemark';
import { ago, EVENT_FIELDS, sumByHost, syncedOn, Transforms } from './harness';

describe('a built-in transform on a troubled cluster', () => {
  const events = (prefix: string) =>
    Array.from({ length: 30 }, (_, n) => ({ host: `${prefix}${n}`, n, at: ago(DAY) }));
  const totalsOf = (prefix: string) =>
    Object.fromEntries(events(prefix).map(({ host, n }) => [host, n]));
  const isPage = ({ body }: ProxiedRequest) =>
    body.includes('composite') && !body.includes('"lt":1000}');
  const inPages = { pivot: sumByHost, settings: { max_page_search_size: 10 } };
  let proxy: FaultProxy;
  let transforms: Transforms;
  let source: string;

  beforeAll(async () => {
    proxy = await startFaultProxy(testClusterUrl());
    const tidemark = new TestTidemark({
      connection: { url: proxy.url },
      settings: { retryDelayMs: 1 },
    });
    transforms = new Transforms(await tidemark.start(), 'tidemark');
    source = await transforms.source(EVENT_FIELDS, events('h'));
  });
  afterEach(async () => {
    proxy.reset();
    await transforms.deleteAll();
  });
  afterAll(async () => {
    await transforms.tidemark.close();
    await proxy.close();
  });

  it('goes on with a repair from where a request was cut short', async () => {
    await transforms.tidemark.stop();
    await transforms.tidemark.start({ settings: { stepMs: 0 } });
    try {
      const id = await transforms.run(source, inPages);
      const { api, cluster } = transforms.tidemark;
      await cluster.post(`/${id}/_delete_by_query?refresh=true`, { query: { match_all: {} } });
      const writesRows = ({ path }: ProxiedRequest) => path.startsWith(`/${id}/_bulk`);
      proxy.inject(writesRows, (forward) => forward(), 2);
      proxy.inject(writesRows, FAULTS.unavailable);
      expect((await api.send('POST', `/_transform/${id}/_repair`)).status).toBe(503);

      await cluster.post(`/${id}/_refresh`);
      const { count: written } = await cluster.get(`/${id}/_count`);
      expect(written).toBeGreaterThan(0);

      const findings = await api.post(`/_transform/${id}/_repair`);
      expect(findings).toMatchObject({ rows_checked: 30, missing: 30 });
      expect(findings.differences).toHaveLength(30 - written);
      expect(await transforms.totals(id)).toEqual(totalsOf('h'));
    } finally {
      await transforms.tidemark.restart();
    }
  });

  it('stays as it was when the cluster refuses to delete its destination', async () => {
    const id = await transforms.run(source, inPages);
    const deletesIndex = ({ method, path }: ProxiedRequest) =>
      method === 'DELETE' && path === `/${id}`;
    proxy.inject(deletesIndex, refuse(403, 'security_exception'));
    expect((await transforms.tidemark.api.send('POST', `/_transform/${id}/_reset`)).status).toBe(
      403,
    );
    expect(await transforms.stats(id)).toMatchObject({
      health: { status: 'green' },
      checkpointing: { last: { checkpoint: 1 } },
    });
  });

  async function failure(config: object) {
    const id = await transforms.create(source, config);
    await transforms.call(id, '_start');
    return transforms.until(id, ({ state }) => state === 'failed');
  }

  it('retries after failed shards and rejected rows', async () => {
    const id = await transforms.create(source, inPages);
    const rules = [
      proxy.inject(isPage, FAULTS.failedShard, 2),
      proxy.inject(new RegExp(`${id}/_bulk`), FAULTS.rejectedBulkItem, 2),
    ];
    await transforms.call(id, '_start');
    expect((await transforms.reach(id, 1)).stats.documents_indexed).toBe(30);
    expect(rules.map(({ left }) => left)).toEqual([0, 0]);
    expect(await transforms.totals(id)).toEqual(totalsOf('h'));
  });

  it('fails after ten passing failures in a row, or as many as it is told', async () => {
    proxy.inject(isPage, FAULTS.failedShard, Infinity);
    expect(await failure(inPages)).toMatchObject({
      reason: expect.stringContaining('shards failed'),
      stats: { search_failures: 10 },
      checkpointing: { last: { checkpoint: 0 } },
    });
    const impatient = await failure({ pivot: sumByHost, settings: { num_failure_retries: 1 } });
    expect(impatient.stats.search_failures).toBe(2);
  });

  it('finishes a run of many pages although every third fails', async () => {
    let pages = 0;
    proxy.inject((request) => isPage(request) && ++pages % 3 === 0, FAULTS.unavailable, Infinity);
    const id = await transforms.run(source, {
      pivot: sumByHost,
      settings: { max_page_search_size: 10, num_failure_retries: 1 },
    });
    expect((await transforms.stats(id)).stats.search_failures).toBeGreaterThan(0);
    expect(await transforms.totals(id)).toEqual(totalsOf('h'));
  });

  it('never gives up when unattended', async () => {
    proxy.inject(isPage, FAULTS.unavailable, 12);
    const id = await transforms.run(source, { pivot: sumByHost, settings: { unattended: true } });
    expect(await transforms.totals(id)).toEqual(totalsOf('h'));
  });

  it('halves the page for a circuit breaker, and fails if the smallest trips it', async () => {
    const sizeOf = ({ body }: ProxiedRequest) => JSON.parse(body).aggs.rows.composite.size;
    proxy.inject(
      (request) => isPage(request) && sizeOf(request) > 20,
      FAULTS.circuitBreaker,
      Infinity,
    );
    const id = await transforms.run(source, {
      pivot: sumByHost,
      settings: { max_page_search_size: 80 },
    });
    expect([...new Set(proxy.requests.filter(isPage).map(sizeOf))]).toEqual([80, 40, 20]);
    expect(await transforms.totals(id)).toEqual(totalsOf('h'));
    proxy.inject(isPage, FAULTS.circuitBreaker, Infinity);
    expect((await failure(inPages)).reason).toMatch(/circuit_breaking/);
  });

  it('fails at once when its source index is deleted', async () => {
    const doomed = await transforms.source(EVENT_FIELDS, events('h'));
    const id = await transforms.run(doomed, { pivot: sumByHost, ...syncedOn('at') });
    await transforms.cluster.delete(`/${doomed}`);
    await transforms.call(id, '_schedule_now');
    const { health } = await transforms.until(id, ({ state }) => state === 'failed');
    expect(health.issues).toMatchObject([{ count: 1, details: expect.stringContaining(doomed) }]);
  });

  it('goes on with the rest when an index behind its pattern is deleted between pages', async () => {
    const { tidemark, cluster } = transforms;
    const older = await tidemark.createIndex('logs-1', EVENT_FIELDS, events('z'));
    await tidemark.createIndex('logs-2', EVENT_FIELDS, events('h'));
    const isLaterPage = (request: ProxiedRequest) =>
      isPage(request) && request.body.includes('"after"');
    const rule = proxy.inject(isLaterPage, async (forward, request) => {
      await cluster.delete(`/${older}`);
      return FAULTS.failedShard(forward, request);
    });
    const id = await transforms.run(tidemark.name('logs-*'), inPages);
    expect(rule.left).toBe(0);
    expect(await transforms.totals(id)).toEqual(totalsOf('h'));
  });

  it('asks an idle source one question, always the same', async () => {
    const id = await transforms.run(source, { pivot: sumByHost, ...syncedOn('at') });
    proxy.reset();
    await transforms.catchUp(id);
    const { stats } = await transforms.catchUp(id);
    const asked = proxy.requests.filter(({ path }) =>
      [source, id].some((index) => path.startsWith(`/${index}/`)),
    );
    expect(asked).toHaveLength(stats.trigger_count - 1);
    expect(new Set(asked.map(({ body }) => body)).size).toBe(1);
  });

  it('times out on a request that is never answered, says so, and completes', async () => {
    const id = await transforms.create(source, inPages);
    await transforms.tidemark.stop();
    await transforms.tidemark.start({ settings: { requestTimeoutMs: 2000 } as any });
    proxy.inject(isPage, FAULTS.neverAnswers);
    await eventually(() => transforms.call(id, '_start'));
    await transforms.reach(id, 1);
    expect(await transforms.messages(id)).toMatch(/timed out/);
    expect(await transforms.totals(id)).toEqual(totalsOf('h'));
  });
});
