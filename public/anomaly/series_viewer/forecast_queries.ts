import { useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import type { ForecastStats, JobStatsResponse } from '../../../common/anomaly/api';
import { SECOND } from '../../../common/duration';
import { useApi } from '../../api/client';
import type { ApiClient } from '../../api/client';
import { jobPath } from '../jobs/operations';
import { RESULTS_KEY } from '../results/result_queries';

const POLL_MS = SECOND / 2;

const listForecasts = async (api: ApiClient, jobId: string) =>
  (await api.get<{ forecasts: ForecastStats[] }>(`${jobPath(jobId)}/_forecast`)).forecasts;

export function useForecasts(jobId: string, enabled: boolean) {
  const { api } = useApi();
  return useQuery([RESULTS_KEY, 'forecasts', jobId], () => listForecasts(api, jobId), { enabled });
}

/** The cluster's own jobs forecast in the background, and list a forecast only after a moment. */
async function waitUntilDone(api: ApiClient, jobId: string, id: string): Promise<void> {
  for (let misses = 0; misses < 60; await new Promise((resolve) => setTimeout(resolve, POLL_MS))) {
    const forecast = (await listForecasts(api, jobId)).find(
      ({ forecast_id }) => forecast_id === id,
    );
    if (!forecast) misses++;
    if (forecast?.forecast_status === 'finished') return;
    if (forecast?.forecast_status === 'failed') {
      throw new Error(forecast.forecast_messages?.join(' ') || 'The forecast failed.');
    }
  }
  throw new Error('The forecast did not start.');
}

/** Gives the new forecast's id. A closed job is opened for it, and closed again. */
export function useRunForecast(jobId: string) {
  const { api } = useApi();
  const queries = useQueryClient();
  const path = jobPath(jobId);
  return useMutation(
    async (duration: string) => {
      const { jobs } = await api.get<JobStatsResponse>(`${path}/_stats`);
      const wasClosed = jobs[0]?.state === 'closed';
      if (wasClosed) await api.post(`${path}/_open`);
      try {
        const { forecast_id } = await api.post<{ forecast_id: string }>(`${path}/_forecast`, {
          body: { duration },
        });
        await waitUntilDone(api, jobId, forecast_id);
        return forecast_id;
      } finally {
        if (wasClosed) await api.post(`${path}/_close`);
      }
    },
    { onSettled: () => queries.invalidateQueries([RESULTS_KEY, 'forecasts']) },
  );
}
