import { DAY } from '../../../common/duration';
import { allOf } from '../../cluster/search';
import type { Checkpoint, JobScope, ModelRef } from '../jobs/job_types';
import { between, JobDocuments, ofType } from '../results/job_documents';
import { BUCKET_DOCUMENT_TYPES } from '../results/stored_results';
import { ModelStates } from './model_states';
import { expiredSnapshots, Snapshots } from './snapshots';

export const isExpiredForecast = (now: number) => ({
  range: { forecast_expiry_timestamp: { gt: 0, lte: now, format: 'epoch_millis' } },
});

/** Results age by the latest bucket, not the clock, so a stopped job keeps what it has. */
function expiredResults({ job }: JobScope, { position }: Checkpoint): object[] {
  const latest = position.data_counts?.latest_bucket_timestamp;
  if (job.results_retention_days === undefined || latest === undefined) return [];
  const cutoff = latest - job.results_retention_days * DAY;
  return [allOf(ofType(...BUCKET_DOCUMENT_TYPES, 'system_annotation'), between(undefined, cutoff))];
}

/** Deletes expired results, forecasts and snapshots, and the model states that nothing needs. */
export async function deleteExpiredData(
  scope: JobScope,
  checkpoint: Checkpoint,
  stillNeeded?: ModelRef,
): Promise<void> {
  const should = [isExpiredForecast(Date.now()), ...expiredResults(scope, checkpoint)];
  await JobDocuments.results(scope).delete({ bool: { should } });
  const snapshots = new Snapshots(scope);
  const all = await snapshots.list();
  const expired = expiredSnapshots(all, scope.job).filter(
    ({ snapshot_id }) => snapshot_id !== checkpoint.last_snapshot?.id,
  );
  await snapshots.forget(expired);
  const kept = all.filter((one) => !expired.includes(one)).map(({ position }) => position.model);
  await new ModelStates(scope).deleteAllBut(
    [...kept, checkpoint.position.model, stillNeeded],
    checkpoint.generation,
  );
}
