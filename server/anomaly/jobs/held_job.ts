import type { JobState } from '../../../common/anomaly/api';
import { conflict } from '../../../common/errors';
import type { HeldJob } from '../../jobs/held_job';
import { isActive } from '../../jobs/job_record';
import type { Threads } from '../../threads/threads';
import { sourceOf } from '../datafeed/source';
import type { ListScope } from '../lists/shared_lists';
import { Analysis } from '../model/analysis';
import type { Extent } from '../model/analysis';
import type { ModelScope } from '../model/loaded_model';
import { modelTask } from '../model/model_task';
import type { ModelInput } from '../model/model_task';
import { Snapshots } from '../model/snapshots';
import { stateOf } from '../state/job_record';
import type { AnomalyJobRecord, Checkpoint, Chore, Definition, JobScope } from '../state/job_types';

type Writes = Pick<HeldJob<Definition, Checkpoint, Chore>, 'save' | 'start' | 'delete'>;

/** A job between two of its steps, with its indices under the caller's credentials. */
export interface Held extends JobScope, ListScope, Writes {
  /** As it now stands. */
  readonly record: AnomalyJobRecord;
  threads: Threads;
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

/** The task's input, with the job as it stands or at another checkpoint. */
export const modelInputOf = ({ record }: Held, checkpoint = record.checkpoint): ModelInput => ({
  definition: record.definition,
  checkpoint,
});

/** Begins an analysis whose open buckets are complete. */
export async function beginAnalysis(scope: ModelScope, { definition, checkpoint }: ModelInput) {
  const { datafeed } = definition;
  const analysis = await Analysis.begin(scope, checkpoint);
  await analysis.readOpenBuckets(datafeed && sourceOf(scope.cluster, scope.job, datafeed));
  return analysis;
}

/** A snapshot does without the source, which may be gone. */
export const storeTask = modelTask(
  'store',
  async (scope, input: ModelInput & { extent: Extent }) => {
    const analysis = await (input.extent === 'whole model'
      ? Analysis.begin(scope, input.checkpoint)
      : beginAnalysis(scope, input));
    return analysis.save(input.extent);
  },
);

/** Stores a change whose checkpoint has a newer model, and then deletes the older one. */
export async function moveTo(held: Held, change: Partial<ModelInput> & { checkpoint: Checkpoint }) {
  const before = held.record.checkpoint.position;
  await held.save(change);
  // Failing now would have data posted twice. The next tidying deletes what stays behind.
  await new Snapshots(held).release(before, change.checkpoint.position).catch(() => undefined);
}
