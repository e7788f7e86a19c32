import { useQuery } from '@tanstack/react-query';
import type { RollupSearchResponse } from '../../../common/rollup/types';
import { apiPath, useApi } from '../../api/client';
import type { RollupSource } from '../library';

export const ROLLUP_SEARCH_KEY = 'rollup search';

/** Searches a pattern's rolled and raw indices together. It waits while either is missing. */
export function useRollupSearch<Aggregations>(
  source: RollupSource | undefined,
  body: object | undefined,
) {
  const { api } = useApi();
  const indices = source ? [source.rollup_index, ...source.raw_indices].join(',') : '';
  return useQuery(
    [ROLLUP_SEARCH_KEY, indices, body],
    ({ signal }) =>
      api.post<RollupSearchResponse<Aggregations>>(apiPath`/${indices}/_rollup_search`, {
        body,
        signal,
      }),
    { enabled: source !== undefined && body !== undefined },
  );
}
