import { prepareThreads } from '../../scripts/checkout';
import { startTemporarySearchNode, type SearchNode } from '../../standalone/search_node';

/** Jest loads its set-up and its teardown apart, so they meet on the global object. */
export const testRun = globalThis as { temporaryNode?: SearchNode };

/** Leaves the address of a cluster in TIDEMARK_TEST_CLUSTER, starting a node if it names none. */
export default async function startCluster() {
  prepareThreads();
  if (process.env.TIDEMARK_TEST_CLUSTER) return;
  testRun.temporaryNode = await startTemporarySearchNode({
    shortLived: true,
    settings: { 'cluster.max_shards_per_node': 5000 },
    onProgress: (message) => console.error(`\n${message}`),
  });
  process.env.TIDEMARK_TEST_CLUSTER = testRun.temporaryNode.url;
}
