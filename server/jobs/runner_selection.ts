import { badRequest, hasStatus } from '../../common/errors';
import type { Feature, FeatureStatus, Runner } from '../../common/jobs';
import { chooseRunner } from '../../common/runner_choice';
import type { Cluster } from '../cluster/cluster';

/** The runner of a new job. One that was asked for and cannot do the job is refused. */
export function selectRunner(
  status: FeatureStatus,
  requested: Runner | undefined,
  builtInOptions: string[] = [],
): Runner {
  const { runner, reason } = chooseRunner(status, builtInOptions);
  // A cluster that has the API gets to give its own answer, which may be newer than our status.
  const isImpossible = builtInOptions.length > 0 || !status.native_api;
  if (requested === 'elasticsearch' && isImpossible) {
    throw badRequest(`[runner] cannot be [elasticsearch]. ${reason}`);
  }
  return requested ?? runner;
}

/**
 * Reads from the cluster's own job API, or gives undefined where it has none, the job is not
 * there, or the caller may not use it: people without those privileges still have built-in jobs.
 */
export async function readNative<T>(
  cluster: Cluster,
  feature: Feature,
  read: () => Promise<T>,
): Promise<T | undefined> {
  if (!(await cluster.status()).features[feature].native_api) return undefined;
  try {
    return await read();
  } catch (error) {
    if (hasStatus(error, 403, 404)) return undefined;
    throw error;
  }
}
