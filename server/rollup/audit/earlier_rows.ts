import max from 'lodash/max';
import union from 'lodash/union';
import type { RollupConfig } from '../../../common/rollup/job_config';
import type { Cluster } from '../../cluster/cluster';
import { ignoreMissing } from '../../cluster/errors';
import { refresh } from '../../cluster/indices';
import { sampleArrayFields } from '../indexer/array_probe';
import { Boundaries } from '../indexer/boundaries';
import type { RollupCheckpoint } from '../state/checkpoint';
import type { StoredJob } from '../../sources/rollups';
import { documentsOf, findEdge, findFirstDocument, findRowEdges } from '../storage/queries';
import { rowsOf, SOURCE_MAY_BE_GONE, timestampField } from '../storage/queries';
import { Repair } from './repair';

/** What the index says of the job that wrote them. */
export type EarlierRows = Partial<Pick<StoredJob, 'hasNativeRows' | 'expired_until'>>;

/** Whether the index holds rows under the job's id from before any that the job knows of. */
export async function hasEarlierRows(
  cluster: Cluster,
  job: RollupConfig,
  { rolled_from, run }: RollupCheckpoint,
): Promise<boolean> {
  if (rolled_from === undefined && run) return false;
  const query = rowsOf(job, undefined, rolled_from);
  const earlier = { index: job.rollup_index, field: timestampField(job), query };
  return (await findEdge(cluster, earlier).catch(ignoreMissing)) !== undefined;
}

/**
 * The checkpoint that goes on from all rows under the job's id. Their last bucket is completed
 * first: a job can be stopped in the middle of one, and its rows do not tell whether it was.
 */
export async function takeOverRows(
  cluster: Cluster,
  job: RollupConfig,
  checkpoint: RollupCheckpoint,
  { hasNativeRows: areNative, expired_until }: EarlierRows = {},
): Promise<RollupCheckpoint> {
  await refresh(cluster, job.rollup_index);
  const edges = await findRowEdges(cluster, job);
  const expired = max([checkpoint.expired_until, expired_until]);
  if (!edges) return { ...checkpoint, expired_until: expired };
  const until = await new Boundaries(cluster, job).after(edges.last);
  const arrayFields = await sampleArrayFields(cluster, job).catch(ignoreMissing);
  const repair = new Repair(cluster, job, {
    ...checkpoint,
    set_fields: union(checkpoint.set_fields, arrayFields),
    rolled_from: edges.first,
    rolled_until: until,
    expired_until: expired,
    native_until: checkpoint.native_until ?? (areNative ? until : undefined),
  });
  const remaining = documentsOf(job, edges.last, until);
  // A tier's first run recomputes all that it can read, and only it knows how much that is.
  const found = job.source_job
    ? undefined
    : await findFirstDocument(cluster, job, remaining, SOURCE_MAY_BE_GONE);
  if (found !== undefined) {
    await repair.recompute({ from: edges.last, until });
    await refresh(cluster, job.rollup_index);
  }
  return { ...repair.checkpoint, stats: checkpoint.stats };
}

export const describeTakeOver = (job: RollupConfig) =>
  `Continues from the rows in [${job.rollup_index}].`;
