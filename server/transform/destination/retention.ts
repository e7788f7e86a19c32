import { parseDuration } from '../../../common/duration';
import type { TransformConfig } from '../../../common/transform/config';
import type { Cluster } from '../../cluster/cluster';
import { deleteByQuery } from '../../cluster/indices';
import { search, timeRange } from '../../cluster/search';

/** Rows dated before this are due for deletion. */
export const retentionCutoff = ({ retention_policy: policy }: TransformConfig) =>
  policy && Date.now() - parseDuration(policy.time.max_age);

/** Deletes the rows that are too old, and tells when the oldest of the others will be. */
export async function applyRetention(cluster: Cluster, config: TransformConfig) {
  const { retention_policy: policy, dest } = config;
  if (!policy) return { deleted: 0, nextExpiry: undefined };
  const { field, max_age } = policy.time;
  const tooOld = timeRange(field, undefined, retentionCutoff(config));
  const deleted = await deleteByQuery(cluster, dest.index, tooOld);
  const { aggregations } = await search<unknown, { oldest: { value: number | null } }>(
    cluster,
    dest.index,
    { size: 0, aggs: { oldest: { min: { field } } } },
    { ignore_unavailable: true },
  );
  const oldest = aggregations?.oldest.value;
  return { deleted, nextExpiry: oldest == null ? undefined : oldest + parseDuration(max_age) + 1 };
}
