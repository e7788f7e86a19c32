import type { ForecastStats } from '../../../common/anomaly/api';
import type { Cluster } from '../../cluster/cluster';
import { allOf, search } from '../../cluster/search';
import { ofType } from './job_documents';
import { STORAGE_FIELDS } from './results_index';

export const FORECAST_STATS = 'model_forecast_request_stats';

export const isExpiredForecast = () => ({
  range: { forecast_expiry_timestamp: { gt: 0, lte: Date.now(), format: 'epoch_millis' } },
});

/** The forecasts of a job of either runner that have not expired, newest first. */
export async function listForecasts(cluster: Cluster, index: string, job_id: string) {
  const isCurrent = { bool: { must_not: isExpiredForecast() } };
  const body = {
    query: allOf({ term: { job_id } }, ofType(FORECAST_STATS), isCurrent),
    sort: [{ forecast_create_timestamp: { order: 'desc', unmapped_type: 'date' } }],
    _source: { excludes: STORAGE_FIELDS },
    size: 10_000,
  };
  const { hits } = await search<ForecastStats>(cluster, index, body, { ignore_unavailable: true });
  return hits.hits.flatMap((hit) => hit._source ?? []);
}

export const listForecastIds = async (cluster: Cluster, index: string, job_id: string) =>
  (await listForecasts(cluster, index, job_id)).map(({ forecast_id }) => forecast_id);
