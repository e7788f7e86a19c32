import { useQuery } from '@tanstack/react-query';
import type {
  AlertInput,
  AlertPreview,
  AlertsResponse,
  ChannelsResponse,
  DeliveriesResponse,
  DeliveryState,
} from '../../common/alerts/alert';
import type { JobOverview } from '../../common/anomaly/api';
import { SECOND } from '../../common/duration';
import { apiPath, useApi } from '../api/client';

export type ListedAlert = AlertsResponse['alerts'][number];

const REFRESH = { refetchInterval: 5 * SECOND };

export const alertPath = (id: string) => apiPath`/_alerts/${id}`;

export function useAlerts() {
  const { api } = useApi();
  return useQuery(
    ['alerts'],
    async ({ signal }) => (await api.get<AlertsResponse>('/_alerts', { signal })).alerts,
    REFRESH,
  );
}

export function useChannels() {
  const { api } = useApi();
  return useQuery(
    ['alert channels'],
    async ({ signal }) =>
      (await api.get<ChannelsResponse>('/_alerts/_channels', { signal })).channels,
  );
}

export function useDeliveries(
  alert: string | undefined,
  query: { state?: DeliveryState; from: number; size: number },
) {
  const { api } = useApi();
  const path = `${alertPath(alert ?? '_all')}/_deliveries`;
  return useQuery(
    ['deliveries', path, query],
    ({ signal }) => api.get<DeliveriesResponse>(path, { query, signal }),
    { ...REFRESH, keepPreviousData: true },
  );
}

export function usePreview(body: Omit<AlertInput, 'channels'> | undefined) {
  const { api } = useApi();
  return useQuery(
    ['alert preview', body],
    ({ signal }) => api.post<AlertPreview>('/_alerts/_preview', { body, signal }),
    { enabled: body !== undefined, keepPreviousData: true },
  );
}

/** The ids and groups of anomaly jobs, to suggest. */
export function useJobSuggestions(): string[] {
  const { internal } = useApi();
  const { data = [] } = useQuery(['alert job names'], async ({ signal }) => {
    const { jobs } = await internal.get<{ jobs: JobOverview[] }>('/anomaly/jobs', { signal });
    return jobs.flatMap(({ job }) => [job.job_id, ...(job.groups ?? [])]);
  });
  return data;
}
