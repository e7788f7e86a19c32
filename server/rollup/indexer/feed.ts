import type { RollupShape } from '../../../common/rollup/job_config';
import type { TimeSpan } from '../../../common/rollup/types';
import type { Cluster } from '../../cluster/cluster';
import type { DocumentStore } from '../../ports';
import type { RollupRecord } from '../state/checkpoint';
import { ALL_TIME } from '../state/repair_log';
import { readCatalog } from '../../sources/rollups';
import { findCoverage, findWriter } from '../storage/coverage';
import { Boundaries } from './boundaries';

export interface FeedContext {
  cluster: Cluster;
  store: DocumentStore;
}

/** The built-in job whose rows a tier reads, unless that is native or deleted. */
export const findBelow = async (store: DocumentStore, job: RollupShape) =>
  job.source_job ? findWriter(store, job.index_pattern, job.source_job) : undefined;

/** The time for which the job below has all of its rows. */
async function findWholeRows(context: FeedContext, job: RollupShape, below?: RollupRecord) {
  if (below) {
    const { expired_until, rolled_until } = below.checkpoint;
    return { from: expired_until, until: below.deleting ? undefined : rolled_until };
  }
  const jobs = (await readCatalog(context.cluster, job.index_pattern)).get(job.index_pattern);
  const stored = jobs?.find(({ config }) => config.id === job.source_job);
  if (!stored) return {};
  const { span, expired_until: from } = await findCoverage(context, stored);
  // Nothing tells whether Elasticsearch's runner has finished its last bucket.
  return { from, until: span && span.until - Number(stored.runner === 'elasticsearch') };
}

/**
 * The buckets that a job may compute. For a tier, those whose rows below are all there: none that
 * reaches past the checkpoint below, and none that retention has begun to delete.
 */
export async function findReadable(
  context: FeedContext,
  job: RollupShape,
  below: RollupRecord | undefined,
): Promise<Partial<TimeSpan>> {
  if (!job.source_job) return {};
  const { from, until } = await findWholeRows(context, job, below);
  const boundaries = new Boundaries(context.cluster, job);
  return {
    from: from === undefined ? from : await boundaries.ceil(from),
    until: until === undefined ? ALL_TIME.from : await boundaries.floor(until),
  };
}
