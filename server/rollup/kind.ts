import { nextRun } from '../../common/cron';
import { DAY, parseDuration } from '../../common/duration';
import { intervalOf } from '../../common/rollup/job_config';
import type { RollupConfig } from '../../common/rollup/job_config';
import { lookedUpIndices } from '../cluster/lookups';
import type { JobKind, Step, StepResult } from '../jobs/job_kind';
import { describeTakeOver, hasEarlierRows, takeOverRows } from './audit/earlier_rows';
import { countMissed, describeRepair, Repair } from './audit/repair';
import { Boundaries } from './indexer/boundaries';
import { rollUp } from './indexer/roll_up';
import { NativeRunner } from './native_runner';
import { FIRST_CHECKPOINT, ROLLUP_KIND } from './state/checkpoint';
import type { RollupCheckpoint, RollupChore } from './state/checkpoint';
import { describeMissed } from './state/warnings';
import { findEntry, findJob, readMeta } from './storage/catalog';
import { findRowEdges } from './storage/queries';
import { deleteRows, inspectIndex, prepareIndex } from './storage/rollup_index';
import { readSourceFields, removeFromIndex } from './storage/rollup_index';

type RollupStep = Step<RollupConfig, RollupCheckpoint>;

const MIN_REPAIR_BUCKETS = 3;
/** A job rests this many times as long as its last look for late data took, before the next. */
const REST_PER_CHECK = 20;

/** Puts right a rollup index that was deleted, or whose list of jobs lost this one. */
async function hasLostRows({ cluster, definition: job, checkpoint }: RollupStep) {
  const meta = await inspectIndex(cluster, job.rollup_index);
  if (meta && findEntry(meta, job.id)) return false;
  const hasRows = meta && (await findRowEdges(cluster, job));
  if (!hasRows && checkpoint.rolled_until !== undefined) return true;
  await prepareIndex(cluster, job, await readSourceFields(cluster, job));
  return false;
}

/** Nothing says that rows which no checkpoint vouches for are whole, so all are then checked. */
async function inheritRows({ cluster, definition: job, checkpoint, note }: RollupStep) {
  const meta = await readMeta(cluster, job.rollup_index);
  const areNative = meta && findJob(meta, job)?.hasNativeRows;
  const taken = await takeOverRows(cluster, job, checkpoint, areNative);
  const { rolled_from: from = 0, rolled_until: until = 0 } = taken;
  note('info', describeTakeOver(job));
  return { ...taken, checking: { from, until, spent_ms: 0 }, due_at: Date.now() };
}

async function beginRun(step: RollupStep): Promise<RollupCheckpoint> {
  const { cluster, definition: job, checkpoint, triggered } = step;
  const { checked, rolled_until: from, stats } = checkpoint;
  const now = Date.now();
  const limit = await new Boundaries(cluster, job).oldEnough(now);
  const hasRested = !checked || now >= checked.at + checked.spent_ms * REST_PER_CHECK;
  return {
    ...checkpoint,
    due_at: nextRun(job.cron, now),
    run: { from, limit, checks: from !== undefined && (triggered || hasRested) },
    stats: { ...stats, trigger_count: stats.trigger_count + 1 },
  };
}

/** The check of the time that had been rolled up before this run. */
async function beginCheck({ cluster, definition: job }: RollupStep, rolledUntil: number) {
  const window =
    job.repair_window === undefined
      ? Math.max(DAY, MIN_REPAIR_BUCKETS * intervalOf(job).millis)
      : parseDuration(job.repair_window);
  const from = await new Boundaries(cluster, job).floor(Math.floor(rolledUntil - window));
  return { from, until: rolledUntil, spent_ms: 0 };
}

async function checkForLateData(
  { cluster, definition: job, deadline, pageSize, note }: RollupStep,
  checkpoint: RollupCheckpoint,
  checking: NonNullable<RollupCheckpoint['checking']>,
): Promise<RollupCheckpoint> {
  const began = Date.now();
  const spent = () => checking.spent_ms + Date.now() - began;
  const repair = new Repair(cluster, job, checkpoint, pageSize);
  const from = await repair.run(checking.from, checking.until, deadline);
  if (repair.outcome.rows_written > 0) note('info', describeRepair(repair.outcome));
  if (from !== undefined) {
    return { ...repair.checkpoint, checking: { ...checking, from, spent_ms: spent() } };
  }
  const missed = await countMissed(cluster, job, checking.until);
  if (missed > (checkpoint.missed_documents ?? 0)) note('warning', describeMissed(missed));
  return {
    ...repair.checkpoint,
    checking: undefined,
    checked: { at: Date.now(), spent_ms: spent() },
    missed_documents: missed,
  };
}

function resultOf(checkpoint: RollupCheckpoint): StepResult<RollupCheckpoint> {
  if (checkpoint.run || checkpoint.checking) return { checkpoint, next: 'now' };
  return { checkpoint, next: checkpoint.due_at ?? Date.now() + DAY };
}

/** A run rolls up every whole bucket that is old enough, then looks back for late data. */
async function step(step: RollupStep): Promise<StepResult<RollupCheckpoint>> {
  const { cluster, definition: job, triggered } = step;
  let { checkpoint } = step;
  const { due_at = Infinity, rolled_until, stats } = checkpoint;
  const isBusy = checkpoint.run ?? checkpoint.checking;
  if (!isBusy && !triggered && Date.now() < due_at) return resultOf(checkpoint);
  if (await hasLostRows(step)) {
    step.note('warning', `The rows in [${job.rollup_index}] are gone, so the job starts again.`);
    // The fresh checkpoint is stored before the index returns, or a crash would hide the loss.
    return resultOf({ ...FIRST_CHECKPOINT, stats, due_at: Date.now() });
  }
  if (!isBusy) {
    if (await hasEarlierRows(cluster, job, checkpoint)) return resultOf(await inheritRows(step));
    checkpoint = await beginRun(step);
    // Stored before the first row is, so that the job can tell its own rows from an earlier job's.
    if (checkpoint.rolled_from === undefined) return resultOf(checkpoint);
  } else if (triggered) checkpoint = { ...checkpoint, due_at: Date.now() };
  const inHand = checkpoint.run;
  if (inHand) {
    checkpoint = await rollUp(step, checkpoint, inHand);
    if (!checkpoint.run && inHand.checks && inHand.from !== undefined) {
      checkpoint = { ...checkpoint, checking: await beginCheck(step, inHand.from) };
    }
    // New rows are safe in a checkpoint before the check gets a chance to fail.
    if (checkpoint.rolled_until !== rolled_until) return resultOf(checkpoint);
  }
  if (!checkpoint.checking) return resultOf(checkpoint);
  return resultOf(await checkForLateData(step, checkpoint, checkpoint.checking));
}

export const rollupKind: JobKind<RollupConfig, RollupCheckpoint, undefined, RollupChore> = {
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
