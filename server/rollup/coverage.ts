import { gridOf } from '../../common/rollup/job_config';
import type { RollupConfig } from '../../common/rollup/job_config';
import type { TimeSpan } from '../../common/rollup/types';
import { jobRecords } from '../jobs/job_record';
import type { RequestContext } from '../request_context';
import type { StoredJob } from './catalog';
import { rollupKind } from './job_state';
import type { RollupCheckpoint } from './job_state';
import { findRowEdges } from './queries';

export interface CoveringJob extends StoredJob {
  /** Undefined if the job has rolled nothing up. */
  span?: TimeSpan;
  /** Only a built-in job that still exists has one. Any other's last bucket may be unfinished. */
  checkpoint?: RollupCheckpoint;
}

/** The times that a job has rolled up. Whoever may read its rows may know this much of it. */
export async function findCoverage(
  { cluster, store }: RequestContext,
  job: StoredJob,
): Promise<CoveringJob> {
  const { config, index, runner } = job;
  const records = jobRecords<RollupConfig, RollupCheckpoint>(store, rollupKind.name);
  const record = runner === 'tidemark' ? await records.get(config.id) : undefined;
  if (record?.definition.rollup_index === index) {
    const { checkpoint } = record;
    const { rolled_from: from, rolled_until: until } = checkpoint;
    const hasRows = from !== undefined && until !== undefined && from < until;
    return { ...job, checkpoint, span: hasRows ? { from, until } : undefined };
  }
  const edges = await findRowEdges(cluster, config, index);
  return { ...job, span: edges && { from: edges.first, until: gridOf(config).next(edges.last) } };
}
