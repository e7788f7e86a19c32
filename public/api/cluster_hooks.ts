import type { estypes } from '@elastic/elasticsearch';
import { useQuery } from '@tanstack/react-query';
import { MINUTE } from '../../common/duration';
import type { Status } from '../../common/jobs';
import { stringifyJson } from '../../common/json';
import type { JsonObject } from '../../common/json';
import type { SourceField, SourceName } from '../../common/sources';
import { useHost } from '../host';
import { useApi } from './client';

export function useStatus() {
  const { api } = useApi();
  return useQuery(['status'], ({ signal }) => api.get<Status>('/status', { signal }), {
    staleTime: MINUTE,
  });
}

/** The indices, aliases and data streams that match a pattern. */
export function useSources(pattern = '*') {
  const { internal } = useApi();
  return useQuery(
    ['sources', pattern],
    ({ signal }) => internal.get<SourceName[]>('/sources', { query: { pattern }, signal }),
    { enabled: pattern !== '' },
  );
}

export function useDataViews() {
  const { dataViews } = useHost();
  return useQuery(['data views'], () => dataViews?.list() ?? []);
}

export function useFields(index: string[], runtimeMappings?: object) {
  const { internal } = useApi();
  const body = { index, runtime_mappings: runtimeMappings };
  return useQuery(
    ['fields', stringifyJson(body)],
    ({ signal }) => internal.post<SourceField[]>('/sources/_fields', { body, signal }),
    { enabled: index.length > 0 },
  );
}

/** A search as the signed-in user. It waits while there is no index or no body. */
export function useSearch<Aggregations = JsonObject>(index: string[], search: object | undefined) {
  const { internal } = useApi();
  const body = { index, body: search };
  return useQuery(
    ['search', stringifyJson(body)],
    ({ signal }) =>
      internal.post<estypes.SearchResponse<JsonObject, Aggregations>>('/sources/_search', {
        body,
        signal,
      }),
    { enabled: index.length > 0 && search !== undefined },
  );
}
