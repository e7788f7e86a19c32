import { forbidden, hasStatus } from '../../../common/errors';
import type { Cluster } from '../../cluster/cluster';
import { jobRecords } from '../../jobs/job_record';
import { readNative } from '../../jobs/runner_selection';
import type { RequestContext } from '../../request_context';
import { ANOMALY_JOB } from '../jobs/footprint';
import type { Checkpoint, Definition } from '../jobs/job_types';

/**
 * Filters and calendars serve jobs of both runners. Where the cluster has machine learning, its
 * own are the originals, and the store keeps a copy for those who may not read them there.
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

/** Every built-in job, whoever may see it. */
export const allBuiltInJobs = async ({ store }: Pick<RequestContext, 'store'>) =>
  (await jobRecords<Definition, Checkpoint>(store, ANOMALY_JOB.name).list()).map(
    ({ definition }) => definition,
  );

/** A shared list can silence a job, so changing it takes the right to change each job it reaches. */
export async function requireChangeOfJobs(
  context: RequestContext,
  subject: string,
  isReached: (job: Definition['job']) => boolean,
): Promise<void> {
  const footprints = (await allBuiltInJobs(context))
    .filter(({ job }) => isReached(job))
    .map((definition) => ANOMALY_JOB.footprint(definition, context.settings));
  const needs = {
    read: footprints.flatMap(({ read }) => read),
    write: footprints.flatMap(({ write }) => write),
  };
  await context.access.require(needs, subject).catch((error: unknown) => {
    if (!hasStatus(error, 403)) throw error;
    throw forbidden(`You cannot change ${subject}: it applies to a job that you may not change`);
  });
}
