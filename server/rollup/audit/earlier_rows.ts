import { union } from 'lodash';
import type { RollupConfig } from '../../../common/rollup/job_config';
import type { Cluster } from '../../cluster/cluster';
import { ignoreMissing } from '../../cluster/errors';
import { refresh } from '../../cluster/indices';
import { sampleArrayFields } from '../indexer/array_probe';
import { Boundaries } from '../indexer/boundaries';
import type { RollupCheckpoint } from '../state/checkpoint';
import { documentsOf, findEdge, findFirstDocument, findRowEdges } from '../storage/queries';
import { rowsOf, SOURCE_MAY_BE_GONE, timestampField } from '../storage/queries';
import { Repair } from './repair';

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
  areNative = false,
): Promise<RollupCheckpoint> {
  await refresh(cluster, job.rollup_index);
  const edges = await findRowEdges(cluster, job);
  if (!edges) return checkpoint;
  const until = await new Boundaries(cluster, job).after(edges.last);
  const arrayFields = await sampleArrayFields(cluster, job).catch(ignoreMissing);
  const repair = new Repair(cluster, job, {
    ...checkpoint,
    set_fields: union(checkpoint.set_fields, arrayFields),
    rolled_from: edges.first,
    rolled_until: until,
    native_until: checkpoint.native_until ?? (areNative ? until : undefined),
  });
  const remaining = documentsOf(job, edges.last, until);
  if ((await findFirstDocument(cluster, job, remaining, SOURCE_MAY_BE_GONE)) !== undefined) {
    await repair.recompute({ from: edges.last, until });
    await refresh(cluster, job.rollup_index);
  }
  return { ...repair.checkpoint, stats: checkpoint.stats };
}

export const describeTakeOver = (job: RollupConfig) =>
  `Continues from the rows in [${job.rollup_index}].`;
