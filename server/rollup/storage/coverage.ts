import { gridOf } from '../../../common/rollup/job_config';
import type { RollupConfig } from '../../../common/rollup/job_config';
import type { TimeSpan } from '../../../common/rollup/types';
import type { Cluster } from '../../cluster/cluster';
import { jobRecords } from '../../jobs/job_record';
import type { DocumentStore } from '../../ports';
import type { StoredJob } from '../../sources/rollups';
import { ROLLUP_KIND } from '../state/checkpoint';
import type { RollupCheckpoint, RollupChore } from '../state/checkpoint';
import { findStale } from '../state/repair_log';
import { findRowEdges } from './queries';

export interface CoveringJob extends StoredJob {
  /** Undefined if the job has rolled nothing up. */
  span?: TimeSpan;
  /** Of the built-in job that wrote the rows. Without one, the last bucket may be unfinished. */
  checkpoint?: RollupCheckpoint;
}

export const rollupRecords = (store: DocumentStore) =>
  jobRecords<RollupConfig, RollupCheckpoint, RollupChore>(store, ROLLUP_KIND);

/** The built-in job that writes the rows under this id in this index, if one still does. */
export async function findWriter(store: DocumentStore, index: string, id: string) {
  const record = await rollupRecords(store).get(id);
  return record?.definition.rollup_index === index ? record : undefined;
}

/** The times that a job has rolled up. Whoever may read its rows may know this much of it. */
export async function findCoverage(
  context: { cluster: Cluster; store: DocumentStore },
  stored: StoredJob,
): Promise<CoveringJob> {
  const { cluster, store } = context;
  const { config, index, runner } = stored;
  const record = runner === 'tidemark' ? await findWriter(store, index, config.id) : undefined;
  const job = record ? { ...stored, expired_until: record.checkpoint.expired_until } : stored;
  function spanOf(first: number, until: number) {
    const from = Math.max(first, job.expired_until ?? first);
    return from < until ? { from, until } : undefined;
  }
  if (record) {
    const { checkpoint, chore } = record;
    const { rolled_from: from, rolled_until: until = -Infinity, run } = checkpoint;
    if (chore === 'delete_rows' || chore === 'leave_index') return { ...job, checkpoint };
    if (from !== undefined) return { ...job, checkpoint, span: spanOf(from, until) };
    if (run) return { ...job, checkpoint };
  }
  const edges = await findRowEdges(cluster, config, index);
  // A job that has begun meanwhile shows its own rows only up to its checkpoint.
  if (
    edges &&
    record &&
    (await findWriter(store, index, config.id))?.revision !== record.revision
  ) {
    return findCoverage(context, stored);
  }
  return { ...job, span: edges && spanOf(edges.first, gridOf(config).next(edges.last)) };
}

/** What a tier lacks of the jobs beneath it: repairs yet to follow, and their own known faults. */
export async function findArrears(store: DocumentStore, job: CoveringJob) {
  const beneath = await Promise.all(
    (job.below ?? []).map(({ index, id }) => findWriter(store, index, id)),
  );
  const tiers = [job.checkpoint, ...beneath.map((record) => record?.checkpoint)];
  const stale = beneath.flatMap((below, i) => {
    const tier = tiers[i];
    const span = tier && below && findStale(tier, below);
    return span && span.from < (below.checkpoint.rolled_until ?? -Infinity) ? [span] : [];
  });
  return { stale, beneath: beneath.filter((record) => record !== undefined) };
}
