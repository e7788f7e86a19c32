import type { JobState } from '../../../common/anomaly/api';
import { conflict } from '../../../common/errors';
import type { HeldJob } from '../../jobs/held_job';
import { isActive } from '../../jobs/job_record';
import { readLiveSettings } from '../lists/live_settings';
import type { ListScope } from '../lists/shared_lists';
import { Analysis, loadModel } from '../model/analysis';
import { stateOf } from '../state/job_record';
import type { AnomalyJobRecord, Checkpoint, Chore, Definition, JobScope } from '../state/job_types';

type Writes = Pick<HeldJob<Definition, Checkpoint, Chore>, 'save' | 'start' | 'delete'>;

/** A job between two of its steps, with its indices under the caller's credentials. */
export interface Held extends JobScope, ListScope, Writes {
  /** As it now stands. */
  readonly record: AnomalyJobRecord;
  note(message: string): Promise<void>;
}

export function requireState({ record }: Held, wanted: JobState, action: string): void {
  const state = stateOf(record);
  if (state === wanted) return;
  const remedy = wanted === 'opened' ? 'open' : 'close';
  throw conflict(`Cannot ${action} because job [${record.id}] is ${state}: ${remedy} it first`);
}

export function requireStoppedDatafeed({ record }: Held, action: string): void {
  if (!isActive(record)) return;
  const id = record.definition.datafeed?.datafeed_id;
  throw conflict(`Cannot ${action} while datafeed [${id}] is started: stop it first`);
}

export async function beginAnalysis(held: Held, from = held.record.checkpoint) {
  const [model, live] = await Promise.all([
    loadModel(held, from),
    readLiveSettings(held, held.job),
  ]);
  return new Analysis(held, from, model, live);
}
