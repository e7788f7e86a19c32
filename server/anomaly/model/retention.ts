import { DAY } from '../../../common/duration';
import { anyOf } from '../../cluster/query';
import { allOf } from '../../cluster/search';
import type { Checkpoint, JobScope, ModelRef } from '../state/job_types';
import { isExpiredForecast } from '../results/forecasts';
import { between, JobDocuments, ofType } from '../results/job_documents';
import { incidentsEndedBy } from '../results/stored_incidents';
import { BUCKET_DOCUMENT_TYPES } from '../results/stored_results';
import { ModelStates } from './model_states';
import { expiredSnapshots, Snapshots } from './snapshots';

/** Results age by the latest bucket, not the clock, so a stopped job keeps what it has. */
function expiredResults({ job }: JobScope, { position }: Checkpoint): object[] {
  const latest = position.data_counts?.latest_bucket_timestamp;
  if (job.results_retention_days === undefined || latest === undefined) return [];
  const cutoff = latest - job.results_retention_days * DAY;
  return [
    allOf(ofType(...BUCKET_DOCUMENT_TYPES, 'system_annotation'), between(undefined, cutoff)),
    incidentsEndedBy(cutoff),
  ];
}

/** Deletes expired results, forecasts and snapshots, and the model states that nothing needs. */
export async function deleteExpiredData(
  scope: JobScope,
  checkpoint: Checkpoint,
  stillNeeded?: ModelRef,
): Promise<void> {
  const expiredData = anyOf(isExpiredForecast(), ...expiredResults(scope, checkpoint));
  await JobDocuments.results(scope).delete(expiredData);
  const snapshots = new Snapshots(scope);
  const expired = expiredSnapshots(await snapshots.list(), scope.job);
  await snapshots.forget(expired.filter((one) => one.snapshot_id !== checkpoint.last_snapshot?.id));
  await deleteUnusedModels(scope, checkpoint, stillNeeded);
}

export async function deleteUnusedModels(
  scope: JobScope,
  checkpoint: Checkpoint,
  spared?: ModelRef,
) {
  const users = [checkpoint, ...(await new Snapshots(scope).list())];
  const kept = [spared, ...users.map(({ position }) => position.model)];
  await new ModelStates(scope).deleteAllBut(kept, checkpoint.generation);
}
