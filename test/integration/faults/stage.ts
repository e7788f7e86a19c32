import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { startSearchNode } from '../../../standalone/search_node';
import { quickFolder, TEST_NODE } from '../../support/test_node';
import { TestTidemark } from '../../support/tidemark';
import { startServerProcess } from './server_process';

/** Waits that are short enough for many faults in a row. */
const SETTINGS = { leaseMs: 3000, retryDelayMs: 100, requestTimeoutMs: 5000, stepMs: 20 };

/** A search node that can be restarted, with two servers on it. */
export async function startStage() {
  const folder = mkdtempSync(join(quickFolder(), 'tidemark-faults-'));
  chmodSync(folder, 0o755);
  const options = { ...TEST_NODE, dataDir: join(folder, 'data'), heap: '1g' };
  let node = await startSearchNode(options);
  const port = Number(new URL(node.url).port);
  const data = new TestTidemark({ clusterUrl: node.url });
  const errors: string[] = [];
  const servers = await Promise.all(
    [0, 1].map(() =>
      startServerProcess(node.url, { ...SETTINGS, indexPrefix: data.prefix }, errors),
    ),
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
      node = await startSearchNode({
        ...options,
        settings: { ...options.settings, 'http.port': port },
      });
    },
    async close() {
      await Promise.all(servers.map((server) => server.close()));
      await node.stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

export type Stage = Awaited<ReturnType<typeof startStage>>;
