import { createHash } from 'node:crypto';
import type { ForecastStats } from '../../../common/anomaly/api';
import { DAY, parseDuration } from '../../../common/duration';
import { badRequest } from '../../../common/errors';
import { bucketSpanOf } from '../datafeed/datafeed_rules';
import { LoadedModel } from '../model/loaded_model';
import { modelTask, runModelTask } from '../model/model_task';
import type { ModelInput } from '../model/model_task';
import { FORECAST_STATS, listForecastIds } from '../results/forecasts';
import { JobDocuments, ofType } from '../results/job_documents';
import { stamped } from '../results/stored_results';
import type { AnomalyJobRecord } from '../state/job_types';
import type { ForecastOptions } from '../state/options';
import { modelInputOf, requireState } from './held_job';
import type { Held } from './held_job';

const MAX_DURATION = 3650 * DAY;
const MAX_PREDICTIONS = 1_000_000;

function requireFeasible({ definition, checkpoint }: AnomalyJobRecord, duration: number): void {
  const span = bucketSpanOf(definition.job);
  if (duration < span || duration > MAX_DURATION) {
    throw badRequest('[duration] must be at least the bucket span, and at most 3650d');
  }
  const series = checkpoint.position.model_size_stats?.total_by_field_count ?? 0;
  if ((series * duration) / span <= MAX_PREDICTIONS) return;
  throw badRequest(
    `A forecast holds at most 1,000,000 predictions: with ${series} series, choose a shorter [duration]`,
  );
}

const idsOf = (held: Held) =>
  listForecastIds(held.cluster, JobDocuments.results(held).index, held.record.id);

interface ForecastInput extends ModelInput {
  forecast_id: string;
  duration: number;
  forecast_expiry_timestamp: number;
}

/** Stores the predictions, and gives their number. */
export const forecastTask = modelTask('forecast', async (scope, input: ForecastInput) => {
  const { checkpoint, forecast_id, duration, forecast_expiry_timestamp } = input;
  const model = await LoadedModel.at(scope, checkpoint.position);
  let count = 0;
  function* operations() {
    for (const batch of model.engine.forecast(forecast_id, duration)) {
      for (const prediction of batch) {
        const document = stamped({ ...prediction, forecast_expiry_timestamp });
        yield { id: `${forecast_id}-${count++}`, document };
      }
    }
  }
  await JobDocuments.results(scope).write(operations());
  model.keepAt(scope, checkpoint.position);
  return count;
});

/** The forecast is complete when this returns, and is listed only once it is complete. */
export async function forecastJob(held: Held, options: ForecastOptions) {
  if (options.max_model_memory !== undefined) {
    throw badRequest('The built-in runner does not support [max_model_memory]');
  }
  const duration = parseDuration(options.duration ?? '1d');
  const lifetime = parseDuration(options.expires_in ?? '14d');
  requireState(held, 'opened', 'forecast');
  requireFeasible(held.record, duration);
  const { id, uid, revision, checkpoint } = held.record;
  // A retry comes to the same id, and so takes the place of the attempt that was cut short.
  const key = `${[uid, revision, duration, lifetime]}`;
  const forecast_id = createHash('sha256').update(key).digest('hex').slice(0, 20);
  const createdAt = Date.now();
  const forecast_expiry_timestamp = lifetime && createdAt + lifetime;
  const results = JobDocuments.results(held);
  const others = (await idsOf(held)).filter((other) => other !== forecast_id);
  const isUnlisted = { bool: { must_not: { terms: { forecast_id: others } } } };
  await results.delete(ofType('model_forecast', FORECAST_STATS), isUnlisted);
  const forecast = { forecast_id, duration, forecast_expiry_timestamp };
  const count = await runModelTask(held, forecastTask, { ...modelInputOf(held), ...forecast });
  const start = checkpoint.position.closed_until ?? 0;
  const stats: ForecastStats = {
    result_type: FORECAST_STATS,
    job_id: id,
    forecast_id,
    forecast_status: 'finished',
    forecast_progress: 1,
    forecast_create_timestamp: createdAt,
    forecast_start_timestamp: start,
    forecast_end_timestamp: start + duration,
    forecast_expiry_timestamp,
    processed_record_count: count,
    processing_time_ms: Date.now() - createdAt,
    timestamp: start,
  };
  await results.put(forecast_id, stamped(stats));
  await held.save({ checkpoint: { ...checkpoint, forecast_count: others.length + 1 } });
  return { acknowledged: true, forecast_id };
}

export async function deleteForecasts(held: Held, select: (ids: string[]) => string[]) {
  const all = await idsOf(held);
  const ids = select(all);
  const checkpoint = { ...held.record.checkpoint, forecast_count: all.length - ids.length };
  await held.save({ checkpoint, chore: { task: 'delete_forecasts', ids } });
}
