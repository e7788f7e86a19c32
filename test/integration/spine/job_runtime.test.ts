import { TidemarkError } from '../../../common/errors';
import { bulkWrite, documentId } from '../../../server/cluster/bulk';
import { search } from '../../../server/cluster/search';
import { healthOf } from '../../../server/jobs/health';
import { jobRecords } from '../../../server/jobs/job_record';
import { clearLeftovers } from '../../../server/jobs/leftovers';
import { reserve } from '../../../server/jobs/reservation';
import { Runtime } from '../../../server/jobs/runtime';
import { findRunningJobs, runJob } from '../../../server/jobs/run_job';
import { createContext } from '../../../server/request_context';
import { DEFAULT_SETTINGS } from '../../../server/settings';
import { connect } from '../../../standalone/server/connection';
import { IndexStore } from '../../../standalone/server/index_store';
import { TimerScheduler } from '../../../standalone/server/timer_scheduler';
import { FAULTS, refuse, startFaultProxy } from '../../support/fault_proxy';
import { eventually } from '../../support/http';
import { testClusterUrl, useTidemark } from '../../support/tidemark';

const tidemark = useTidemark();
const cleanUps = [];
let proxy;
let index;

beforeAll(async () => {
  proxy = await startFaultProxy(testClusterUrl());
  index = await tidemark.createIndex('rows', { job: 'keyword' });
});
afterEach(async () => {
  proxy.reset();
  await Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp()));
});
afterAll(() => proxy.close());

/** One server process, running jobs whose steps the test writes. */
async function startProcess(step, overrides = {}, finish = undefined) {
  const footprint = () => ({ read: [], write: [] });
  const kind = { name: 'probe', label: 'probe', footprint, step, finish };
  const settings = { ...DEFAULT_SETTINGS, retryDelayMs: 2, ...overrides };
  const logger = { info() {}, warn() {}, error() {} };
  const connection = await connect({ url: proxy.url });
  const transport = connection.transportAs(connection.authorization);
  const store = new IndexStore(connection.cluster, `.${tidemark.prefix}-store`);
  const scheduler = new TimerScheduler(logger, settings);
  const revoked = [];
  const credentials = {
    transportFor: async () => transport,
    revoke: async (key) => void revoked.push(key),
  };
  const runtime = new Runtime({ transport, store, scheduler, credentials, logger, settings });
  scheduler.start({
    runJob: ({ id }, turn) => runJob(runtime, kind, id, turn),
    runningJobs: async () => [],
  });
  cleanUps.push(() => scheduler.stop().then(connection.close));
  const jobsOf = (key) => {
    const caller = { transport, space: 'default', grantCredentials: async () => key };
    return createContext(runtime, caller, new AbortController().signal).jobs(kind);
  };
  const jobs = jobsOf('first key');
  return {
    jobs,
    jobsOf,
    revoked,
    runtime,
    records: jobRecords(store, 'probe'),
    wake: (id) => scheduler.wake({ kind: 'probe', id }),
    async launch(id) {
      await jobs.create(id, {}, 0);
      await jobs.hold(id, (held) => held.start());
    },
    async settled(id, state) {
      await jobs.waitUntil(id, (job) => job.run.state === state && !job.lease);
      return jobs.get(id);
    },
  };
}

const countTo = (last, work) => async (step) => {
  await work?.(step);
  const checkpoint = step.checkpoint + 1;
  return { checkpoint, next: checkpoint < last ? 'now' : 'done' };
};

const searchRows = ({ cluster }, size = 0) => search(cluster, index, { size });
const inAnHour = () => Date.now() + 3_600_000;

it('repeats a step whose output was not wholly acknowledged, and writes each row once', async () => {
  const server = await startProcess(
    countTo(3, ({ cluster, id, checkpoint }) =>
      bulkWrite(
        cluster,
        index,
        [0, 1].map((row) => ({ id: documentId(id, checkpoint, row), document: { job: id } })),
        { refresh: true },
      ),
    ),
  );
  const faults = [FAULTS.rejectedBulkItem, FAULTS.lostAnswer, FAULTS.tooManyRequests];
  faults.forEach((fault) => proxy.inject(/_bulk/, fault));
  await server.launch('writer');

  const job = await server.settled('writer', 'stopped');
  expect(job.checkpoint).toBe(3);
  expect(healthOf(job)).toEqual({ status: 'green' });
  expect((await tidemark.cluster.get(`/${index}/_count?q=job:writer`)).count).toBe(6);
  const { messages } = await server.jobs.messages('writer');
  expect(messages.filter(({ level }) => level === 'warning')).toHaveLength(3);
});

it('fails a job after ten failures in a row, with the reason, and invalidates its key', async () => {
  const server = await startProcess(countTo(1, searchRows));
  const rule = proxy.inject(/rows\/_search/, FAULTS.failedShard, 50);
  await server.launch('doomed');

  const job = await server.settled('doomed', 'failed');
  expect(rule.left).toBe(40);
  expect(job.checkpoint).toBe(0);
  expect(healthOf(job)).toMatchObject({
    status: 'red',
    issues: [{ count: 10, details: expect.stringContaining('1 of 2 shards failed') }],
  });
  await eventually(() => expect(server.revoked).toEqual(['first key']));
});

it('fails at once when credentials are refused, and says how to reauthorise', async () => {
  const server = await startProcess(countTo(1, searchRows));
  proxy.inject(/rows\/_search/, refuse(401, 'security_exception'));
  await server.launch('revoked');

  const { run } = await server.settled('revoked', 'failed');
  expect(run.failures).toMatchObject({ count: 1, reason: expect.stringContaining('reauthorise') });
  await server.jobs.hold('revoked', (held) => held.start());
  expect((await server.settled('revoked', 'stopped')).checkpoint).toBe(1);
});

it('halves the page for each circuit breaker, down to ten', async () => {
  const sizes = [];
  const server = await startProcess(
    countTo(1, (step) => searchRows(step, sizes[sizes.push(step.pageSize(100)) - 1])),
  );
  proxy.inject(/rows\/_search/, FAULTS.circuitBreaker, 5);
  await server.launch('shrinking');

  await server.settled('shrinking', 'stopped');
  expect(sizes).toEqual([100, 50, 25, 12, 10, 10]);
});

it('times out a request that never answers, says so, and goes on', async () => {
  const server = await startProcess(countTo(1, searchRows), { requestTimeoutMs: 1500 });
  proxy.inject(/rows\/_search/, FAULTS.neverAnswers);
  await server.launch('hanging');

  expect((await server.settled('hanging', 'stopped')).checkpoint).toBe(1);
  const { messages } = await server.jobs.messages('hanging');
  expect(messages.map(({ message }) => message).join()).toContain('timed out');
});

it('never runs a step in two processes at once', async () => {
  const seen = [];
  const step = countTo(30, ({ checkpoint }) => seen.push(checkpoint));
  const [first, second] = await Promise.all([startProcess(step), startProcess(step)]);
  await first.launch('shared');
  const nagging = setInterval(() => second.wake('shared'), 5);

  await first.settled('shared', 'stopped').finally(() => clearInterval(nagging));
  expect(seen).toEqual([...Array(30).keys()]);
});

it('does not let a worker that lost its job move the checkpoint', async () => {
  let signal;
  const server = await startProcess(async (step) => {
    await server.records.update(step.id, (job) => ({
      ...job,
      checkpoint: 7,
      lease: { token: 'another server', until: inAnHour() },
    }));
    signal = step.signal;
    return { checkpoint: 1, next: 'done' };
  });
  await server.launch('stolen');

  await eventually(() => expect(signal.aborted).toBe(true));
  expect(await server.jobs.get('stolen')).toMatchObject({
    checkpoint: 7,
    run: { state: 'started' },
  });
});

it('takes over a job whose server died, once its lease runs out', async () => {
  const server = await startProcess(countTo(1));
  await server.jobs.create('orphan', {}, 0);
  const lease = { token: 'dead server', until: Date.now() + 300 };
  await server.records.update('orphan', (job) => ({ ...job, lease, run: { state: 'started' } }));
  await server.wake('orphan');

  expect((await server.settled('orphan', 'stopped')).checkpoint).toBe(1);
});

it('hands a busy job to a request on another server, and goes on from its change', async () => {
  const step = async ({ checkpoint }) =>
    checkpoint < 0 ? { checkpoint, next: 'done' } : { checkpoint: checkpoint + 1, next: 'now' };
  const [worker, other] = await Promise.all([startProcess(step), startProcess(step)]);
  await worker.launch('busy');
  await worker.jobs.waitUntil('busy', ({ checkpoint }) => checkpoint > 2);

  await other.jobs.hold('busy', (held) => held.save({ checkpoint: -5 }));
  expect((await worker.settled('busy', 'stopped')).checkpoint).toBe(-5);
});

it('carries state between steps, but not past a failure or a changed checkpoint', async () => {
  const received = [];
  const server = await startProcess(async (step) => {
    received.push(step.carried);
    await searchRows(step);
    return {
      checkpoint: step.checkpoint + 1,
      carried: `after ${step.checkpoint}`,
      next: inAnHour(),
    };
  });
  const reaches = (count) =>
    server.jobs.waitUntil('memory', (job) => job.checkpoint === count && !job.lease);
  await server.launch('memory');
  await reaches(1);
  proxy.inject(/rows\/_search/, FAULTS.unavailable);
  await server.jobs.trigger('memory');
  await reaches(2);
  await server.jobs.hold('memory', (held) => held.save({ checkpoint: 10 }));
  await reaches(11);

  expect(received).toEqual([undefined, 'after 0', undefined, undefined]);
});

it('lets a gently stopped job finish its unit of work', async () => {
  const server = await startProcess(async ({ stopping }) =>
    stopping ? { checkpoint: 'finished', next: 'done' } : { checkpoint: 'open', next: inAnHour() },
  );
  await server.launch('gentle');
  await server.jobs.stop('gentle', { gently: true, wait: true });

  expect((await server.jobs.get('gentle')).checkpoint).toBe('finished');
});

it("moves a running job to the editor's key, so no edit runs under someone else's", async () => {
  const server = await startProcess(async () => ({ checkpoint: 1, next: inAnHour() }));
  await server.launch('edited');
  await server.jobsOf('second key').hold('edited', (held) => held.save({ definition: { a: 1 } }));
  expect((await server.jobs.get('edited')).run.credentials).toBe('second key');
  expect(server.revoked).toEqual(['first key']);

  await server.jobs.hold('edited', (held) => held.delete());
  expect(server.revoked).toEqual(['first key', 'second key']);
  expect(await server.jobs.find('edited')).toBeUndefined();
});

it('refuses, and leaves alone, a job stored by a newer release', async () => {
  const connection = await connect({ url: testClusterUrl() });
  cleanUps.push(connection.close);
  const store = new IndexStore(connection.cluster, `.${tidemark.prefix}-store`);
  await store.create('later_job', 'a', '{"format":99,"value":{}}');

  await expect(jobRecords(store, 'later').update('a', () => ({}))).rejects.toThrow(
    'newer Tidemark',
  );
  expect((await store.get('later_job', 'a')).text).toContain('99');
});

describe('a change with a chore', () => {
  async function cutShort(id, change) {
    const done = [];
    let isDown = true;
    const server = await startProcess(countTo(1), {}, async (chore) => {
      if (isDown) throw new TidemarkError(503, 'unavailable', 'down');
      done.push(chore);
    });
    await server.jobs.create(id, {}, 0);
    await expect(server.jobs.hold(id, change)).rejects.toThrow('down');
    expect(healthOf(await server.jobs.get(id))).toMatchObject({
      status: 'yellow',
      issues: [{ type: 'change_unfinished' }],
    });
    isDown = false;
    return { ...server, done };
  }

  it('is finished once, by the next request, before anything else', async () => {
    const { jobs, done } = await cutShort('chore', (held) => held.save({ chore: 'sweep' }));
    expect(await jobs.hold('chore', async () => [...done])).toEqual(['sweep']);
    expect(healthOf(await jobs.hold('chore', async ({ job }) => job)).status).toBe('green');
    expect(done).toEqual(['sweep']);
  });

  it('leaves a partly deleted job that can only be deleted', async () => {
    const { jobs, done } = await cutShort('doomed', (held) => held.delete('purge'));
    await expect(jobs.hold('doomed', (held) => held.start())).rejects.toThrow('partly deleted');
    await jobs.hold('doomed', (held) => held.delete(), { toDelete: true });
    expect([done, await jobs.exists('doomed')]).toEqual([['purge'], false]);
  });
});

it('lets one request at a time hold a name, whatever order they ask in', async () => {
  const { runtime } = await startProcess(countTo(1));
  const inside = [];
  let count = 0;
  const work = async () => {
    inside.push(++count);
    await new Promise((resolve) => setTimeout(resolve, 60));
    count--;
  };
  await Promise.all(
    [['a', 'b'], ['b', 'a'], ['b']].map((names) => reserve(runtime.host, names, work)),
  );
  expect(inside).toEqual([1, 1, 1]);
  expect(await runtime.host.store.list('reservation')).toEqual([]);
});

it('frees what a job carried once it is stopped, here or on another server', async () => {
  const here = await startProcess(async () => ({
    checkpoint: 1,
    next: inAnHour(),
    carried: 'model',
  }));
  const there = await startProcess(countTo(1));
  for (const id of ['near', 'far', 'running']) await here.launch(id);
  await eventually(async () => expect(here.runtime.carried.size).toBe(3));
  await here.jobs.stop('near');
  expect(here.runtime.carried.has('probe/near')).toBe(false);
  await there.jobs.stop('far');
  await findRunningJobs(here.runtime, ['probe']);
  expect([...here.runtime.carried.keys()]).toEqual(['probe/running']);
});

it('revokes a key whose job never came to use it, and keeps one that is in use', async () => {
  const { runtime, jobsOf, jobs, revoked, records } = await startProcess(async () => ({
    checkpoint: 1,
    next: inAnHour(),
  }));
  for (const id of ['keyed', 'unkeyed']) {
    await jobs.create(id, {}, 0);
    await jobsOf(`key of ${id}`).hold(id, (held) => held.start());
    await jobs.waitUntil(id, (job) => job.checkpoint === 1 && !job.lease);
  }
  // As a stop leaves it when the server dies straight after the write.
  await records.update('unkeyed', (job) => ({ ...job, run: { state: 'stopped' } }));
  await clearLeftovers(runtime);
  expect(revoked).toContain('key of unkeyed');
  expect(revoked).not.toContain('key of keyed');
});
