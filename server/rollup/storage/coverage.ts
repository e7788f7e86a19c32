import { gridOf } from '../../../common/rollup/job_config';
import type { RollupConfig } from '../../../common/rollup/job_config';
import type { TimeSpan } from '../../../common/rollup/types';
import { jobRecords } from '../../jobs/job_record';
import type { RequestContext } from '../../request_context';
import type { StoredJob } from './catalog';
import { ROLLUP_KIND } from '../state/checkpoint';
import type { RollupCheckpoint, RollupChore } from '../state/checkpoint';
import { findRowEdges } from './queries';

export interface CoveringJob extends StoredJob {
  /** Undefined if the job has rolled nothing up. */
  span?: TimeSpan;
  /** Of the built-in job that wrote the rows. Without one, the last bucket may be unfinished. */
  checkpoint?: RollupCheckpoint;
}

/** The times that a job has rolled up. Whoever may read its rows may know this much of it. */
export async function findCoverage(context: RequestContext, job: StoredJob): Promise<CoveringJob> {
  const { cluster, store } = context;
  const { config, index, runner } = job;
  const records = jobRecords<RollupConfig, RollupCheckpoint, RollupChore>(store, ROLLUP_KIND);
  const record = runner === 'tidemark' ? await records.get(config.id) : undefined;
  if (record?.definition.rollup_index === index) {
    const { checkpoint, chore } = record;
    const { rolled_from: from, rolled_until: until, run } = checkpoint;
    if (chore === 'delete_rows' || chore === 'leave_index') return { ...job, checkpoint };
    if (from !== undefined && until !== undefined && from < until) {
      return { ...job, checkpoint, span: { from, until } };
    }
    if (from !== undefined || run) return { ...job, checkpoint };
  }
  const edges = await findRowEdges(cluster, config, index);
  // A job that has begun meanwhile shows its own rows only up to its checkpoint.
  if (edges && record && (await records.get(config.id))?.revision !== record.revision) {
    return findCoverage(context, job);
  }
  return { ...job, span: edges && { from: edges.first, until: gridOf(config).next(edges.last) } };
}
