import min from 'lodash/min';
import type { RollupConfig } from '../../../common/rollup/job_config';
import type { RetentionPreview } from '../../../common/rollup/types';
import type { Cluster } from '../../cluster/cluster';
import { deleteByQuery, refresh } from '../../cluster/indices';
import { search, totalHits } from '../../cluster/search';
import type { DocumentStore } from '../../ports';
import { reportingTo } from '../../store/collection';
import { countExpired } from '../audit/lost_documents';
import { Boundaries } from '../indexer/boundaries';
import type { FeedContext } from '../indexer/feed';
import type { RollupCheckpoint, RollupRecord, RollupStep } from '../state/checkpoint';
import { ALL_TIME, findStale } from '../state/repair_log';
import { rollupRecords } from '../storage/coverage';
import { rowsOf, SOURCE_MAY_BE_GONE } from '../storage/queries';

const ROWS_PER_DELETE = 20_000;

type Job = Pick<RollupRecord, 'uid' | 'definition' | 'checkpoint'>;
/** The tiers that read a job's rows, whoever may see them. `isWhole` if every record could be read. */
export async function findTiersAbove(store: DocumentStore, { id, rollup_index }: RollupConfig) {
  let isWhole = true;
  const all = await rollupRecords(reportingTo(store, () => (isWhole = false))).list();
  const reads = ({ definition }: RollupRecord) =>
    definition.source_job === id && definition.index_pattern === rollup_index;
  return { tiers: all.filter((record) => reads(record) && !record.deleting), isWhole };
}

/** The start of the first of a tier's buckets for which it still needs the rows below. */
async function neededFrom(cluster: Cluster, tier: RollupRecord, below: Job, wanted: number) {
  const { rolled_until = ALL_TIME.from } = tier.checkpoint;
  const stale = findStale(tier.checkpoint, below);
  const time = min([wanted, rolled_until, stale?.from, below.checkpoint.mending?.from]) ?? wanted;
  // Whole buckets only, so that the tier can recompute any of which a row is left.
  return time > ALL_TIME.from ? new Boundaries(cluster, tier.definition).floor(time) : time;
}

/** Up to when a job's rows are `due` to go, and up to when the tiers above let them. */
async function findCutoff({ cluster, store }: FeedContext, job: Job, due: number) {
  const { tiers, isWhole } = await findTiersAbove(store, job.definition);
  const needs = await Promise.all(tiers.map((tier) => neededFrom(cluster, tier, job, due)));
  return {
    // A record that cannot be read may be a tier's.
    allowed: isWhole ? Math.min(due, ...needs) : ALL_TIME.from,
    heldBy: tiers.filter((_, i) => (needs[i] ?? due) < due).map(({ id }) => id),
    hasTiers: tiers.length > 0,
  };
}

async function findDue(cluster: Cluster, { definition, checkpoint }: Job, retention?: string) {
  if (retention === undefined || checkpoint.rolled_until === undefined) return undefined;
  const expiry = await new Boundaries(cluster, definition).expiry(retention);
  return Math.min(expiry, checkpoint.rolled_until);
}

/**
 * Marks the rows that may go. Searches and tiers stop reading them once this is stored, and only
 * then are they deleted. `lookedUntil` is how far a last look for late data has just come.
 */
export async function planExpiry(
  step: RollupStep,
  checkpoint: RollupCheckpoint,
  lookedUntil?: number,
): Promise<RollupCheckpoint> {
  const { cluster, definition, uid } = step;
  const job = { uid, definition, checkpoint };
  const { rolled_from = Infinity, expired_until, missed_documents } = checkpoint;
  const kept = Math.max(rolled_from, expired_until ?? rolled_from);
  const due = await findDue(cluster, job, definition.retention);
  if (due === undefined || due <= kept) return checkpoint;
  const { allowed, hasTiers } = await findCutoff(step, job, Math.min(due, lookedUntil ?? due));
  if (allowed <= kept) return checkpoint;
  if (hasTiers && missed_documents && lookedUntil === undefined) {
    // Missed documents can reach the tiers above only through these rows.
    const from = expired_until ?? ALL_TIME.from;
    return { ...checkpoint, checking: { from, until: allowed, spent_ms: 0, purpose: 'expire' } };
  }
  const expired_documents = hasTiers
    ? await countExpired(step, checkpoint, kept, allowed)
    : undefined;
  return { ...checkpoint, expired_until: allowed, expired_documents, expiring: true };
}

/** Deletes marked rows until none is left or the step's time is up. */
export async function deleteExpired(
  step: RollupStep,
  checkpoint: RollupCheckpoint,
): Promise<RollupCheckpoint> {
  const { cluster, definition, uid, deadline } = step;
  const { expired_until = ALL_TIME.from } = checkpoint;
  // A tier that was created before the mark was stored may be reading these rows.
  const { allowed } = await findCutoff(step, { uid, definition, checkpoint }, expired_until);
  const query = rowsOf(definition, undefined, allowed);
  await refresh(cluster, definition.rollup_index);
  while (await deleteByQuery(cluster, definition.rollup_index, query, ROWS_PER_DELETE)) {
    if (deadline.hasPassed()) return checkpoint;
  }
  return { ...checkpoint, expiring: undefined };
}

/** What a retention would delete of a job's rows now. Changes nothing. */
export async function previewRetention(
  context: FeedContext,
  job: RollupRecord,
  retention = job.definition.retention,
): Promise<RetentionPreview> {
  const { cluster } = context;
  const { definition, checkpoint } = job;
  const due = await findDue(cluster, job, retention);
  if (due === undefined) return { rows: 0, until: null, held_rows: 0, held_by: [] };
  const { allowed, heldBy } = await findCutoff(context, job, due);
  async function countBefore(time: number) {
    const query = rowsOf(definition, checkpoint.expired_until, time);
    const body = { size: 0, track_total_hits: true, query };
    return totalHits(await search(cluster, definition.rollup_index, body, SOURCE_MAY_BE_GONE));
  }
  const [rows, old] = await Promise.all([countBefore(allowed), countBefore(due)]);
  const held_rows = old - rows;
  return {
    rows,
    until: rows > 0 ? allowed : null,
    held_rows,
    held_by: held_rows > 0 ? heldBy : [],
  };
}
