import { randomBytes } from 'node:crypto';
import type { ForecastStats } from '../../../common/anomaly/api';
import type { ModelForecast } from '../../../common/anomaly/results';
import { DAY, parseDuration } from '../../../common/duration';
import { badRequest } from '../../../common/errors';
import { allOf, search } from '../../cluster/search';
import type { RequestContext } from '../../request_context';
import { bucketSpanOf } from '../datafeed/datafeed_rules';
import type { ForecastOptions } from '../job_driver';
import type { ResolvedJob } from '../job_lookup';
import { loadModel } from '../model/analysis';
import { isExpiredForecast } from '../model/retention';
import { JobDocuments, ofType } from '../results/job_documents';
import { STORAGE_FIELDS } from '../results/results_index';
import { stamped } from '../results/stored_results';
import { holdJob, requireState } from './held_job';
import type { AnomalyJobRecord } from './job_types';

const MAX_DURATION = 3650 * DAY;
const MAX_PREDICTIONS = 1_000_000;
const STATS_TYPE = 'model_forecast_request_stats';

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

/** The forecast is complete when this returns. Until then it is not listed. */
export function forecastJob(context: RequestContext, id: string, options: ForecastOptions) {
  if (options.max_model_memory !== undefined) {
    throw badRequest('The built-in runner does not support [max_model_memory]');
  }
  const duration = parseDuration(options.duration ?? '1d');
  const lifetime = parseDuration(options.expires_in ?? '14d');
  const forecast_id = randomBytes(10).toString('hex');
  return holdJob(context, id, async (held, scope) => {
    requireState(held.job, 'opened', 'forecast');
    requireFeasible(held.job, duration);
    const { checkpoint } = held.job;
    const createdAt = Date.now();
    const forecast_expiry_timestamp = lifetime && createdAt + lifetime;
    const { engine } = await loadModel(scope, checkpoint);
    let count = 0;
    function* operations(batches: Iterable<ModelForecast[]>) {
      for (const batch of batches) {
        for (const prediction of batch) {
          const document = stamped({ ...prediction, forecast_expiry_timestamp });
          yield { id: `${forecast_id}-${count++}`, document };
        }
      }
    }
    const results = JobDocuments.results(scope);
    await results.write(operations(engine.forecast(forecast_id, duration)));
    const start = engine.closedUntil ?? 0;
    const stats: ForecastStats = {
      result_type: STATS_TYPE,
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
    await held.save({
      checkpoint: { ...checkpoint, forecast_count: checkpoint.forecast_count + 1 },
    });
    return { acknowledged: true, forecast_id };
  });
}

export function deleteForecasts(context: RequestContext, id: string, forecastIds: string[]) {
  return holdJob(context, id, async (held, scope) => {
    await JobDocuments.results(scope).delete({ terms: { forecast_id: forecastIds } });
    const { checkpoint } = held.job;
    const forecast_count = Math.max(checkpoint.forecast_count - forecastIds.length, 0);
    await held.save({ checkpoint: { ...checkpoint, forecast_count } });
  });
}

/** The forecasts of a job of either runner that have not expired, newest first. */
export async function listForecasts(
  { cluster }: RequestContext,
  { job, resultsIndex }: ResolvedJob,
) {
  const isCurrent = { bool: { must_not: isExpiredForecast(Date.now()) } };
  const body = {
    query: allOf({ term: { job_id: job.job_id } }, ofType(STATS_TYPE), isCurrent),
    sort: [{ forecast_create_timestamp: { order: 'desc', unmapped_type: 'date' } }],
    _source: { excludes: STORAGE_FIELDS },
    size: 10_000,
  };
  const { hits } = await search<ForecastStats>(cluster, resultsIndex, body, {
    ignore_unavailable: true,
  });
  return hits.hits.flatMap((hit) => hit._source ?? []);
}
