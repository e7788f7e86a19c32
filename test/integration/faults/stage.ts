import { fork } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { startSearchNode } from '../../../standalone/search_node';
import { startFaultProxy } from '../../support/fault_proxy';
import { httpClient } from '../../support/http';
import { TestTidemark } from '../../support/tidemark';

/** A server process behind a fault proxy of its own. */
async function startServerProcess(
  bundle: string,
  clusterUrl: string,
  prefix: string,
  errors: string[],
) {
  const proxy = await startFaultProxy(clusterUrl);
  let child;
  let url;
  async function start() {
    child = fork(bundle, [proxy.url, prefix], { execArgv: [], silent: true });
    child.stderr.on('data', (text) => errors.push(String(text)));
    [url] = await once(child, 'message');
  }
  async function kill() {
    child.kill('SIGKILL');
    if (child.exitCode === null && child.signalCode === null) await once(child, 'exit');
  }
  await start();
  return {
    proxy,
    start,
    kill,
    signal: (name) => child.kill(name),
    api: httpClient(() => `${url}/api/tidemark`),
  };
}

/** A search node that can be restarted, with two servers on it. */
export async function startStage() {
  const folder = mkdtempSync(join(tmpdir(), 'tidemark-faults-'));
  chmodSync(folder, 0o755);
  const bundle = join(folder, 'server.js');
  buildSync({
    entryPoints: [join(__dirname, 'server_process.ts')],
    outfile: bundle,
    bundle: true,
    platform: 'node',
  });

  const options = { dataDir: join(folder, 'data'), heap: '1g', shortLived: true };
  let node = await startSearchNode(options);
  const port = Number(new URL(node.url).port);
  const data = new TestTidemark({ clusterUrl: node.url });
  const errors: string[] = [];
  const servers = await Promise.all(
    [0, 1].map(() => startServerProcess(bundle, node.url, data.prefix, errors)),
  );

  return {
    /** Names, and direct access to the cluster. Its own server is never started. */
    data,
    servers,
    api: servers[0].api,
    /** What the servers logged as bugs. */
    errors,
    stopCluster: () => node.stop(),
    async startCluster() {
      node = await startSearchNode({ ...options, settings: { 'http.port': port } });
    },
    async close() {
      await Promise.all(servers.map((server) => server.kill().then(server.proxy.close)));
      await node.stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

export type Stage = Awaited<ReturnType<typeof startStage>>;
