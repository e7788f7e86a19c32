import type { JobState } from '../../../common/anomaly/api';
import { conflict } from '../../../common/errors';
import { isActive } from '../../jobs/job_record';
import type { HeldJob } from '../../jobs/jobs';
import type { RequestContext } from '../../request_context';
import { readLiveSettings } from '../lists/live_settings';
import { Analysis, loadModel } from '../model/analysis';
import { Snapshots } from '../model/snapshots';
import { stateOf } from '../stats';
import { builtInJobs } from './footprint';
import type { AnomalyJobRecord, Checkpoint, Definition, JobScope } from './job_types';

export type Held = HeldJob<Definition, Checkpoint>;

/** Runs `work` between two steps of the job, under the caller's credentials. */
export function holdJob<T>(
  context: RequestContext,
  id: string,
  work: (held: Held, scope: JobScope) => Promise<T>,
): Promise<T> {
  return builtInJobs(context).hold(id, (held) => {
    const cluster = context.cluster.withSignal(held.signal);
    return work(held, { job: held.job.definition.job, cluster, settings: context.settings });
  });
}

export function requireState(record: AnomalyJobRecord, wanted: JobState, action: string): void {
  const state = stateOf(record);
  if (state === wanted) return;
  const remedy = wanted === 'opened' ? 'open' : 'close';
  throw conflict(`Cannot ${action} because job [${record.id}] is ${state}: ${remedy} it first`);
}

export function requireStoppedDatafeed(record: AnomalyJobRecord, action: string): void {
  if (!isActive(record)) return;
  const id = record.definition.datafeed?.datafeed_id;
  throw conflict(`Cannot ${action} while datafeed [${id}] is started: stop it first`);
}

/** Stores a checkpoint, and then lets go of the model state that it replaces. */
export async function moveTo(held: Held, scope: JobScope, checkpoint: Checkpoint): Promise<void> {
  const before = held.job.checkpoint.position;
  await held.save({ checkpoint });
  await new Snapshots(scope).release(before, checkpoint.position);
}

export async function beginAnalysis(context: RequestContext, scope: JobScope, from: Checkpoint) {
  const [model, live] = await Promise.all([
    loadModel(scope, from),
    readLiveSettings(context, scope.job),
  ]);
  return new Analysis(scope, from, model, live);
}
