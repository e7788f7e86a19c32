import { useQuery } from '@tanstack/react-query';
import sortBy from 'lodash/sortBy';
import { MINUTE } from '../../common/duration';
import { stringifyJson } from '../../common/json';
import type { JsonObject } from '../../common/json';
import type { ProfileRequest, SourceProfile } from '../../common/source_profile';
import { DATE_TYPES, hasType } from '../../common/sources';
import { useApi } from './client';
import { useFields } from './cluster_hooks';

/** What a source's fields are good for. It waits while there is no index. */
export function useSourceProfile(indices: string[], options: Omit<ProfileRequest, 'indices'> = {}) {
  const { internal } = useApi();
  const body = { indices, ...options };
  return useQuery(
    ['sources', 'profile', stringifyJson(body)],
    ({ signal }) => internal.post<SourceProfile>('/sources/_profile', { body, signal }),
    { enabled: indices.length > 0, staleTime: MINUTE },
  );
}

/** A source's date fields, with the time of its events first once `isRanking` is over. */
export function useDateFields(indices: string[], runtime_mappings?: JsonObject) {
  const fields = useFields(indices, runtime_mappings).data ?? [];
  const names = fields.filter((field) => hasType(field, DATE_TYPES)).map(({ name }) => name);
  const profile = useSourceProfile(names.length > 1 ? indices : [], { runtime_mappings });
  const likeliest = profile.data?.time_field ?? '@timestamp';
  return {
    dates: sortBy(names, (name) => name !== likeliest),
    isRanking: profile.isInitialLoading,
  };
}
