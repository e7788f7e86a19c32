import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { MEGABYTE } from '../../common/bytes';
import { HOUR } from '../../common/duration';
import { eventually } from '../../test/support/http';
import { Cluster } from '../cluster/cluster';
import { isTooLarge } from '../cluster/errors';
import { DEFAULT_SETTINGS } from '../settings';
import { Threads } from './threads';

const TASKS = `
  import { threadId } from 'node:worker_threads';
  import { path } from '../cluster/path';
  import { serveTasks } from './serve_tasks';
  const tasks = {
    async hold(megabytes, context) {
      const turns = (context.takeKept(() => true) ?? 0) + 1;
      await context.useMemory(megabytes * 2 ** 20);
      context.keep(turns);
      return { turns, threadId };
    },
    ask: (_, { cluster }) => cluster.request('GET', path\`/\`),
    exit: () => process.exit(7),
    hog() {
      for (const all = []; ; ) all.push(new Array(100_000).fill(0.5));
    },
  };
  serveTasks(Object.entries(tasks).map(([name, run]) => ({ name, run })));
`;

const folder = mkdtempSync(join(tmpdir(), 'tidemark-threads-'));
let threads: Threads;
/** The requests that the cluster has yet to answer. */
let asked: Array<{ signal: AbortSignal; answer(status: number, body: object): void }>;

const transport = ({ signal }) =>
  new Promise((resolve) =>
    asked.push({
      signal,
      answer: (status, body) => resolve({ status, text: JSON.stringify(body) }),
    }),
  );
const clusterWith = (signal?: AbortSignal) => new Cluster(transport, { timeoutMs: HOUR, signal });
const run = (name: string, owner: string, input?: unknown, options = {}) =>
  threads.run({ name }, input, { owner, cluster: clusterWith(), ...options });
const DUE_NOW = { neededAt: () => Date.now() };

beforeAll(() => {
  const outfile = (process.env.TIDEMARK_THREAD_SCRIPT = join(folder, 'thread.js'));
  const stdin = { contents: TASKS, resolveDir: __dirname };
  buildSync({ stdin, outfile, bundle: true, platform: 'node' });
});
beforeEach(() => {
  asked = [];
  threads = new Threads({ settings: { ...DEFAULT_SETTINGS, modelMemoryBytes: 100 * MEGABYTE } });
});
afterEach(() => threads.close());
afterAll(() => rmSync(folder, { recursive: true }));

test('small models share a thread, and make way for one that has grown large', async () => {
  const { threadId } = await run('hold', 'small', 1);
  expect(await run('hold', 'growing', 1)).toEqual({ threadId, turns: 1 });
  expect(await run('hold', 'growing', 70)).toEqual({ threadId, turns: 2 });
  expect((await run('hold', 'small', 1)).threadId).not.toBe(threadId);
  expect(await run('hold', 'growing', 70)).toEqual({ threadId, turns: 3 });
});

test('an idle model is evicted for room, and one that is needed soon is not', async () => {
  await run('hold', 'busy', 40, DUE_NOW);
  await run('hold', 'idle', 40, { neededAt: () => Date.now() + HOUR });
  await expect(run('hold', 'greedy', 61)).rejects.toMatchObject({
    status: 429,
    message: expect.stringMatching(/at least 61 MB.* allows 100 MB .* others need 40 MB/),
  });
  expect(threads.owners).toEqual(['busy', 'idle']);
  await run('hold', 'modest', 30);
  expect(threads.memory.usedBytes).toBe(70 * MEGABYTE);
  expect((await run('hold', 'busy', 40)).turns).toBe(2);
  expect((await run('hold', 'idle', 20)).turns).toBe(1);
});

test.each([
  ['exit', /ended with code 7/],
  ['hog', /ran out of memory/],
])('a thread that meets its end by %s fails that task and no other', async (name, message) => {
  const neighbour = run('ask', 'neighbour');
  await eventually(() => expect(asked).toHaveLength(1));
  await expect(run(name, 'culprit')).rejects.toThrow(message);
  await eventually(() => expect(asked).toHaveLength(2));
  asked[1].answer(200, { fine: true });
  expect(await neighbour).toEqual({ fine: true });
  expect(threads.memory.usedBytes).toBe(0);
});

test("the cluster's refusal comes back with its causes", async () => {
  const failure = run('ask', 'job').catch((error) => error);
  await eventually(() => expect(asked).toHaveLength(1));
  asked[0].answer(429, { error: { type: 'circuit_breaking_exception', reason: 'Too large' } });
  expect(isTooLarge(await failure)).toBe(true);
  expect((await failure).toBody()).toMatchObject({ status: 429, error: { reason: 'Too large' } });
});

test('errands queue, and cancelling one ends its request and lets the next begin', async () => {
  const first = new AbortController();
  const [cancelled, ...others] = [first.signal, undefined, undefined].map((signal, n) =>
    threads.queue({ name: n < 2 ? 'ask' : 'hold' }, 5, clusterWith(signal)),
  );
  await eventually(() => expect(asked).toHaveLength(2));
  expect(threads.owners).toHaveLength(2);
  first.abort(new Error('Hung up'));
  await expect(cancelled).rejects.toThrow('Hung up');
  expect(asked.filter(({ signal }) => signal.aborted)).toHaveLength(1);
  expect((await others[1]).turns).toBe(1);
  asked.forEach(({ answer }) => answer(200, {}));
  await others[0];
  expect(threads.owners).toEqual([]);
});
