import { nextRun } from '../../common/cron';
import { DAY, SECOND } from '../../common/duration';
import type { RollupConfig } from '../../common/rollup/job_config';
import type { TimeSpan } from '../../common/rollup/types';
import { lookedUpIndices } from '../cluster/lookups';
import type { JobKind, StepResult } from '../jobs/job_kind';
import { describeTakeOver, hasEarlierRows, takeOverRows } from './audit/earlier_rows';
import { beginCheck, beginFollowing, checkForLateData, noteRepairs } from './audit/late_data';
import { Boundaries } from './indexer/boundaries';
import { findBelow, findReadable } from './indexer/feed';
import { rollUp } from './indexer/roll_up';
import { NativeRunner } from './native_runner';
import { deleteExpired, planExpiry } from './retention/expiry';
import { FIRST_CHECKPOINT, isBusy, ROLLUP_KIND } from './state/checkpoint';
import type { RollupCheckpoint, RollupChore, RollupStep, Stride } from './state/checkpoint';
import { ALL_TIME, logRepair } from './state/repair_log';
import { findEntry, findJob, readMeta } from './storage/catalog';
import { readSource, recheckFeed, recheckSource } from './storage/job_source';
import { documentsOf, findFirstDocument, findRowEdges } from './storage/queries';
import { deleteRows, inspectIndex, prepareIndex, removeFromIndex } from './storage/rollup_index';

/** A job rests this many times as long as its last look for late data took, before the next. */
const REST_PER_CHECK = 20;
/** How often a tier looks for repairs below, whatever its schedule. */
const FOLLOW_EVERY = 15 * SECOND;

/** Puts right a rollup index that was deleted, or whose list of jobs lost this one. */
async function hasLostRows({ cluster, definition: job, checkpoint }: RollupStep) {
  const meta = await inspectIndex(cluster, job.rollup_index);
  if (meta && findEntry(meta, job.id)) return false;
  const hasRows = meta && (await findRowEdges(cluster, job));
  if (!hasRows && checkpoint.rolled_until !== undefined) return true;
  await prepareIndex(cluster, job, (await readSource(cluster, job)).source);
  return false;
}

/** Nothing says that rows which no checkpoint vouches for are whole, so all are then checked. */
async function inheritRows({ cluster, definition: job, checkpoint, note }: RollupStep) {
  const meta = await readMeta(cluster, job.rollup_index);
  const { hasNativeRows } = (meta && findJob(meta, job)) ?? {};
  const taken = await takeOverRows(cluster, job, checkpoint, { hasNativeRows });
  const { rolled_from: from = 0, rolled_until: until = 0 } = taken;
  note('info', describeTakeOver(job));
  const repairs = logRepair(checkpoint, ALL_TIME);
  return { ...taken, repairs, checking: { from, until, spent_ms: 0 }, due_at: Date.now() };
}

async function beginRun(step: RollupStep, checkpoint: RollupCheckpoint): Promise<RollupCheckpoint> {
  const { cluster, definition: job, triggered } = step;
  const { checked, mending, rolled_until: from, stats } = checkpoint;
  const now = Date.now();
  const limit = await new Boundaries(cluster, job).oldEnough(now);
  const hasRested = !checked || now >= checked.at + checked.spent_ms * REST_PER_CHECK;
  return {
    ...checkpoint,
    due_at: nextRun(job.cron, now),
    run: { from, limit, checks: from !== undefined && Boolean(triggered || hasRested || mending) },
    stats: { ...stats, trigger_count: stats.trigger_count + 1 },
  };
}

async function carryRunOn(
  step: RollupStep,
  before: RollupCheckpoint,
  run: NonNullable<RollupCheckpoint['run']>,
  readable: Partial<TimeSpan>,
): Promise<RollupCheckpoint> {
  const { cluster, definition: job } = step;
  const source_signature = job.source_job
    ? undefined
    : await recheckSource(cluster, job, before.rolled_until, before.source_signature);
  const checkpoint = await rollUp(step, { ...before, source_signature }, run, readable);
  if (checkpoint.run) return { ...checkpoint, found_nothing: undefined };
  // Documents that are only too new to roll up are no cause for concern.
  const found_nothing =
    checkpoint.rolled_from === undefined &&
    (await findFirstDocument(cluster, job, documentsOf(job))) === undefined;
  const checks = run.checks && run.from !== undefined;
  const checking = checks ? await beginCheck(cluster, job, run.from ?? 0) : checkpoint.checking;
  return { ...checkpoint, found_nothing: found_nothing || undefined, checking };
}

/**
 * A run rolls up every whole bucket that is old enough, looks back for late data, and then
 * deletes expired rows. Between runs, a tier recomputes what repairs below have changed.
 */
async function advance(step: RollupStep): Promise<RollupCheckpoint> {
  const { cluster, store, definition: job, triggered } = step;
  let { checkpoint } = step;
  const { due_at = Infinity, rolled_until, stats } = checkpoint;
  const below = await findBelow(store, job);
  if (below && !isBusy(checkpoint)) checkpoint = noteRepairs(checkpoint, below);
  const isDue = triggered || Date.now() >= due_at;
  if (!isBusy(checkpoint) && !isDue && !checkpoint.stale) return checkpoint;
  if (await hasLostRows(step)) {
    step.note('warning', `The rows in [${job.rollup_index}] are gone, so the job starts again.`);
    // The fresh checkpoint is stored before the index returns, or a crash would hide the loss.
    const repairs = logRepair(checkpoint, ALL_TIME);
    return { ...FIRST_CHECKPOINT, stats, repairs, due_at: Date.now() };
  }
  if (below) recheckFeed(job, below.definition);
  const readable = await findReadable(step, job, below);
  if (!isBusy(checkpoint)) {
    if (!isDue) return beginFollowing(cluster, job, checkpoint, readable);
    if (await hasEarlierRows(cluster, job, checkpoint)) return inheritRows(step);
    checkpoint = await beginRun(step, checkpoint);
    // Stored before the first row is, so that the job can tell its own rows from an earlier job's.
    if (checkpoint.rolled_from === undefined) return checkpoint;
  } else if (triggered) checkpoint = { ...checkpoint, due_at: Date.now() };
  if (checkpoint.expiring) return deleteExpired(step, checkpoint);
  if (checkpoint.run) checkpoint = await carryRunOn(step, checkpoint, checkpoint.run, readable);
  const { checking } = checkpoint;
  // New rows are safe in a checkpoint before the check gets a chance to fail.
  if (checking && checkpoint.rolled_until === rolled_until) {
    checkpoint = await checkForLateData(step, checkpoint, checking, readable);
  }
  if (!isBusy(checkpoint)) checkpoint = await beginFollowing(cluster, job, checkpoint, readable);
  if (isBusy(checkpoint)) return checkpoint;
  return planExpiry(step, checkpoint, checking?.purpose === 'expire' ? checking.until : undefined);
}

async function step(step: RollupStep): Promise<StepResult<RollupCheckpoint, Stride>> {
  const { carried = { width: 0 } } = step;
  const checkpoint = await advance({ ...step, carried });
  if (isBusy(checkpoint)) return { checkpoint, next: 'now', carried: checkpoint.run && carried };
  const due = checkpoint.due_at ?? Date.now() + DAY;
  const looksBelow = step.definition.source_job ? Date.now() + FOLLOW_EVERY : Infinity;
  return { checkpoint, next: Math.min(due, looksBelow) };
}

export const rollupKind: JobKind<RollupConfig, RollupCheckpoint, Stride, RollupChore> = {
  name: ROLLUP_KIND,
  label: 'rollup job',
  footprint: (job) => ({
    read: [job.index_pattern, ...lookedUpIndices(job.query)],
    write: [job.rollup_index],
  }),
  step,
  finish(chore, context) {
    const { id, definition } = context.job;
    switch (chore) {
      case 'delete_rows':
        return deleteRows(context.cluster, definition);
      case 'leave_index':
        return removeFromIndex(context.cluster, definition);
      case 'delete_native_job':
        return new NativeRunner(context).deleteJob(id);
    }
  },
};
