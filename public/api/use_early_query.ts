import { useQuery, useQueryClient } from '@tanstack/react-query';
import type { QueryFunction, QueryKey } from '@tanstack/react-query';
import { useEffect, useReducer } from 'react';

interface Options {
  enabled: boolean;
  staleTime: number;
  keepPreviousData: boolean;
}

/** A query that asks while the page renders. `useQuery` alone waits until the page is drawn. */
export function useEarlyQuery<Answer>(key: QueryKey, ask: QueryFunction<Answer>, options: Options) {
  const queries = useQueryClient();
  if (options.enabled && !queries.getQueryState(key)) void queries.prefetchQuery(key, ask);
  const query = useQuery(key, ask, options);

  // `useQuery` misses an answer that comes between the render of a new key and its effects.
  const renderedStatus = queries.getQueryState(key)?.status;
  const [, renderAgain] = useReducer((count: number) => count + 1, 0);
  useEffect(() => {
    if (queries.getQueryState(key)?.status !== renderedStatus) renderAgain();
  });
  return query;
}
