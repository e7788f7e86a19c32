import { nextRun } from '../../common/cron';
import { DAY, parseDuration } from '../../common/duration';
import { intervalOf } from '../../common/rollup/job_config';
import type { RollupConfig } from '../../common/rollup/job_config';
import type { Step, StepResult } from '../jobs/job_kind';
import { countMissed, describeRepair, Repair } from './audit/repair';
import { findEntry } from './catalog';
import { Boundaries } from './indexer/boundaries';
import { rollUp } from './indexer/roll_up';
import { FIRST_CHECKPOINT } from './job_state';
import type { RollupCheckpoint } from './job_state';
import { describeMissed } from './job_warnings';
import { findRowEdges } from './queries';
import { inspectIndex, prepareIndex, readSourceFields } from './rollup_index';

type RollupStep = Step<RollupConfig, RollupCheckpoint>;

const MIN_REPAIR_BUCKETS = 3;
/** A job rests this many times as long as its last look for late data took, before the next. */
const REST_PER_CHECK = 20;

/** Puts right a rollup index that was deleted, or whose list of jobs lost this one. */
async function withSoundIndex({ cluster, definition: job, checkpoint, note }: RollupStep) {
  const meta = await inspectIndex(cluster, job.rollup_index);
  if (meta && findEntry(meta, job.id)) return checkpoint;
  const hasRows = meta && (await findRowEdges(cluster, job));
  if (hasRows || checkpoint.rolled_until === undefined) {
    await prepareIndex(cluster, job, await readSourceFields(cluster, job));
    return checkpoint;
  }
  note('warning', `The rows in [${job.rollup_index}] are gone, so the job starts again.`);
  return undefined;
}

async function beginRun(step: RollupStep, checkpoint: RollupCheckpoint): Promise<RollupCheckpoint> {
  const { cluster, definition: job, triggered } = step;
  const { checked, rolled_until: from, stats } = checkpoint;
  const now = Date.now();
  const delay = parseDuration(job.groups.date_histogram.delay ?? '0');
  const limit = await new Boundaries(cluster, job).floor(Math.floor(now - delay));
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
  const from = await repair.run(checking, deadline);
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
export async function step(step: RollupStep): Promise<StepResult<RollupCheckpoint>> {
  const { run, checking, due_at = Infinity, stats } = step.checkpoint;
  const isDue = step.triggered || Date.now() >= due_at;
  if (!run && !checking && !isDue) return resultOf(step.checkpoint);
  const sound = await withSoundIndex(step);
  // The fresh checkpoint is stored before the index returns, or a crash would hide the loss.
  if (!sound) return resultOf({ ...FIRST_CHECKPOINT, stats, due_at: Date.now() });

  let checkpoint = sound;
  if (!run && !checking) checkpoint = await beginRun(step, checkpoint);
  else if (step.triggered) checkpoint = { ...checkpoint, due_at: Date.now() };
  const inHand = checkpoint.run;
  if (inHand) {
    checkpoint = await rollUp(step, checkpoint, inHand);
    if (!checkpoint.run && inHand.checks && inHand.from !== undefined) {
      checkpoint = { ...checkpoint, checking: await beginCheck(step, inHand.from) };
    }
    // New rows are safe in a checkpoint before the check gets a chance to fail.
    if (checkpoint.rolled_until !== sound.rolled_until) return resultOf(checkpoint);
  }
  if (!checkpoint.checking) return resultOf(checkpoint);
  return resultOf(await checkForLateData(step, checkpoint, checkpoint.checking));
}
