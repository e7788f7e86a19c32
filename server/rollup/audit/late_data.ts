import { repairWindowOf } from '../../../common/rollup/job_config';
import type { RollupConfig } from '../../../common/rollup/job_config';
import type { TimeSpan } from '../../../common/rollup/types';
import type { Cluster } from '../../cluster/cluster';
import { Boundaries } from '../indexer/boundaries';
import type { RollupCheckpoint, RollupRecord, RollupStep } from '../state/checkpoint';
import { ALL_TIME, findStale, placeIn } from '../state/repair_log';
import { describeMissed } from '../state/warnings';
import { noteLost } from './lost_documents';
import { auditable } from './range';
import { countMissed, describeRepair, Repair } from './repair';

type Check = NonNullable<RollupCheckpoint['checking']>;

/** The check of the time that had been rolled up before this run. */
export async function beginCheck(cluster: Cluster, job: RollupConfig, rolledUntil: number) {
  const start = Math.floor(rolledUntil - repairWindowOf(job));
  return { from: await new Boundaries(cluster, job).floor(start), until: rolledUntil, spent_ms: 0 };
}

/** A tier's checkpoint once it has taken note of every repair below. */
export const noteRepairs = (tier: RollupCheckpoint, below: RollupRecord): RollupCheckpoint => ({
  ...tier,
  followed: placeIn(below),
  stale: findStale(tier, below),
});

/** A tier's checkpoint once it has recomputed a stretch of time. */
export function withRecomputed(tier: RollupCheckpoint, from = -Infinity, until: number) {
  const { stale } = tier;
  if (!stale || from > stale.from || until <= stale.from) return tier;
  return { ...tier, stale: until < stale.until ? { ...stale, from: until } : undefined };
}

/** Moves as much of a tier's stale time as it can read into a check. */
export async function beginFollowing(
  cluster: Cluster,
  job: RollupConfig,
  checkpoint: RollupCheckpoint,
  readable: Partial<TimeSpan>,
): Promise<RollupCheckpoint> {
  const { stale } = checkpoint;
  const span = stale && auditable(stale, checkpoint, { until: readable.until });
  if (!stale || !span) return checkpoint;
  const boundaries = new Boundaries(cluster, job);
  // A reset below marks all of time, whose start is no bucket's.
  const from = stale.from === ALL_TIME.from ? stale.from : await boundaries.floor(stale.from);
  const until = await boundaries.ceil(span.until);
  return { ...checkpoint, checking: { from, until, spent_ms: 0, purpose: 'follow' } };
}

/** Carries a check on until it is finished or the step's time is up. */
export async function checkForLateData(
  step: RollupStep,
  checkpoint: RollupCheckpoint,
  checking: Check,
  readable: Partial<TimeSpan>,
): Promise<RollupCheckpoint> {
  const { cluster, definition: job, deadline, pageSize, note } = step;
  const began = Date.now();
  const spent = () => checking.spent_ms + Date.now() - began;
  const follows = checking.purpose === 'follow';
  const repair = new Repair(cluster, job, checkpoint, { pageSize, isThorough: follows });
  const from = await repair.run(auditable(checking, checkpoint, readable), deadline);
  if (repair.outcome.rows_written > 0) note('info', describeRepair(repair.outcome));
  if (from !== undefined) {
    return { ...repair.checkpoint, checking: { ...checking, from, spent_ms: spent() } };
  }
  const counted = auditable(
    checking.purpose ? {} : { until: checking.until },
    checkpoint,
    readable,
  );
  // What a tier is about to follow is not missed.
  const isPending = checkpoint.stale && !follows;
  const missed = counted && !isPending ? await countMissed(cluster, job, counted) : 0;
  if (missed > (checkpoint.missed_documents ?? 0)) note('warning', describeMissed(missed));
  const done = { ...repair.checkpoint, checking: undefined, missed_documents: missed };
  if (follows)
    return withRecomputed(done, undefined, Math.min(checking.until, readable.until ?? Infinity));
  if (checking.purpose) return done;
  return { ...(await noteLost(step, done)), checked: { at: Date.now(), spent_ms: spent() } };
}
