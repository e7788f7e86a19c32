import { testRun } from './start_cluster';

export default async function stopCluster() {
  const node = testRun.temporaryNode;
  if (!node) return;
  delete testRun.temporaryNode;
  delete process.env.TIDEMARK_TEST_CLUSTER;
  await node.stop();
}
