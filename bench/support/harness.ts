import { randomBytes } from 'node:crypto';
import { tmpdir } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { request } from 'undici';
import { PUBLIC_API } from '../../common/api_paths';
import type { Cluster } from '../../server/cluster/cluster';
import { path } from '../../server/cluster/path';
import type { HttpMethod } from '../../server/ports';
import { startTemporarySearchNode } from '../../standalone/search_node';
import { startServer } from '../../standalone/server';
import type { ServerOptions } from '../../standalone/server';
import { connect } from '../../standalone/server/connection';

const POLL_MS = 25;

export interface Harness {
  cluster: Cluster;
  clusterUrl: string;
  url: string;
  indexPrefix: string;
  /** Calls Tidemark's API, and throws on anything but success. */
  api<T = unknown>(method: HttpMethod, route: string, body?: unknown): Promise<T>;
  /** A fresh name for a job or index. Such indices are deleted at the end. */
  name(suffix: string): string;
}

/** Runs a benchmark with a server on the cluster in TIDEMARK_TEST_CLUSTER, or on a new node. */
export async function withHarness(
  run: (harness: Harness) => Promise<void>,
  options: Pick<ServerOptions, 'publicDir' | 'channels'> = {},
): Promise<void> {
  const named = process.env.TIDEMARK_TEST_CLUSTER;
  const node = named ? { url: named, stop: async () => {} } : await startTemporarySearchNode({});
  const prefix = `bench${randomBytes(4).toString('hex')}`;
  try {
    const server = await startServer({
      host: '127.0.0.1',
      port: 0,
      connection: { url: node.url },
      dataDir: tmpdir(),
      ...options,
      encryptionKey: prefix.repeat(3),
      settings: { indexPrefix: prefix },
      logger: { info() {}, warn: console.error, error: console.error },
    });
    const { cluster } = server.connection;
    let count = 0;
    try {
      await run({
        cluster,
        clusterUrl: node.url,
        url: server.url,
        indexPrefix: prefix,
        api: (method, route, body) => call(server.url + PUBLIC_API + route, method, body),
        name: (suffix) => `${prefix}-${suffix}-${count++}`,
      });
    } finally {
      // Jobs that still ran would write their indices again.
      await server.stop();
      const cleaner = await connect({ url: node.url });
      await deleteIndices(cleaner.cluster, [`${prefix}*`, `.${prefix}*`]).finally(cleaner.close);
    }
  } finally {
    await node.stop();
  }
}

export async function call<T>(url: string, method: HttpMethod, body?: unknown): Promise<T> {
  const { username, password } = new URL(url);
  const credentials = Buffer.from(decodeURIComponent(`${username}:${password}`)).toString('base64');
  const authorization = username ? `Basic ${credentials}` : undefined;
  const headers = { 'kbn-xsrf': 'true', 'content-type': 'application/json', authorization };
  const response = await request(url, { method, headers, body: JSON.stringify(body) });
  const text = await response.body.text();
  if (response.statusCode >= 300) throw new Error(`${method} ${new URL(url).pathname}: ${text}`);
  return JSON.parse(text) as T;
}

export async function deleteIndices(cluster: Cluster, patterns: string[]): Promise<void> {
  const { indices } = await cluster.request<{ indices: Array<{ name: string }> }>(
    'GET',
    path`/_resolve/index/${patterns}`,
    { query: { expand_wildcards: 'all' } },
  );
  for (const { name } of indices) await cluster.request('DELETE', path`/${name}`);
}

export async function waitUntil(isDone: () => Promise<boolean>): Promise<void> {
  while (!(await isDone())) await sleep(POLL_MS);
}

export async function secondsFor(work: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
}
