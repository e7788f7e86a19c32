import { prepareThreads } from '../../scripts/checkout';
import { connect } from '../../standalone/server/connection';
import { startTemporarySearchNode, type SearchNode } from '../../standalone/search_node';
import { quickFolder, TEST_NODE } from './test_node';

/** Jest loads its set-up and its teardown apart, so they meet on the global object. */
export const testRun = globalThis as { temporaryNode?: SearchNode };

async function statusOf(url: string) {
  const { cluster, close } = await connect({ url });
  return cluster.status().finally(close);
}

/** Suites are chosen before any request can be awaited: see `cluster_kind.ts`. */
async function describeGivenClusters() {
  const { env } = process;
  if (env.TIDEMARK_TEST_CLUSTER) {
    env.TIDEMARK_TEST_FLAVOUR = (await statusOf(env.TIDEMARK_TEST_CLUSTER)).cluster.flavour;
  }
  if (!env.TIDEMARK_TEST_ELASTICSEARCH) return;
  const { cluster, features } = await statusOf(env.TIDEMARK_TEST_ELASTICSEARCH);
  const { rollup } = features;
  env.TIDEMARK_TEST_VERSION = cluster.version;
  if (rollup.default_runner === 'tidemark') env.TIDEMARK_TEST_NO_NATIVE_ROLLUPS = rollup.reason;
}

/** Leaves the address of a cluster in TIDEMARK_TEST_CLUSTER, starting a node if it names none. */
export default async function startCluster() {
  prepareThreads();
  await describeGivenClusters();
  if (process.env.TIDEMARK_TEST_CLUSTER) return;
  testRun.temporaryNode = await startTemporarySearchNode(
    { ...TEST_NODE, onProgress: (message) => console.error(`\n${message}`) },
    quickFolder(),
  );
  process.env.TIDEMARK_TEST_CLUSTER = testRun.temporaryNode.url;
}
