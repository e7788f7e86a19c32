import type { Cluster } from '../../cluster/cluster';
import { readNative } from '../../jobs/runner_selection';
import type { RequestContext } from '../../request_context';

/**
 * Filters and calendars serve jobs of both runners. Where the cluster has machine learning, its
 * own are the originals, and the store keeps a copy for those who may not read them there.
 * The original changes first. A retry goes by what the copy still holds, and so brings it into line.
 */
export type ListScope = Pick<RequestContext, 'cluster' | 'store'>;

/** Undefined where the cluster offers no machine learning, to this caller or at all. */
export async function askNative<T>(
  cluster: Cluster,
  ask: () => Promise<T>,
): Promise<T | undefined> {
  return (await offersMachineLearning(cluster)) ? readNative(cluster, 'anomaly', ask) : undefined;
}

export const offersMachineLearning = async (cluster: Cluster) =>
  (await cluster.status()).features.anomaly.default_runner === 'elasticsearch';
