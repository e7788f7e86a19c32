import { useQuery, useQueryClient } from '@tanstack/react-query';
import type { Saved, SavedContent, SavedKind } from '../../common/dashboard/saved_items';
import { SECOND } from '../../common/duration';
import type { RollupIndex } from '../../common/rollup/types';
import { apiPath, useApi } from '../api/client';

export function useSavedItems<Kind extends SavedKind>(kind: Kind) {
  const { internal } = useApi();
  return useQuery(['saved', kind], ({ signal }) =>
    internal.get<Array<Saved<SavedContent<Kind>>>>(`/saved/${kind}`, { signal }),
  );
}

/** Changes that resolve only once the list shows them. */
export function useSavedActions<Kind extends SavedKind>(kind: Kind) {
  type Item = Saved<SavedContent<Kind>>;
  const { internal } = useApi();
  const client = useQueryClient();
  const refresh = () => client.invalidateQueries(['saved', kind]);
  return {
    /** Without `original`, saves a new item. */
    async save(body: SavedContent<Kind>, original?: Item): Promise<Item> {
      const saved = await (original
        ? internal.put<Item>(apiPath`/saved/${kind}/${original.id}`, {
            query: { revision: original.revision },
            body,
          })
        : internal.post<Item>(`/saved/${kind}`, { body }));
      await refresh();
      return saved;
    },
    remove: (id: string) => internal.delete(apiPath`/saved/${kind}/${id}`).then(refresh),
  };
}

export function useRollupIndices(isAwaited?: (indices: RollupIndex[]) => boolean) {
  const { internal } = useApi();
  return useQuery(
    ['rollup indices'],
    ({ signal }) => internal.get<RollupIndex[]>('/rollup/indices', { signal }),
    { refetchInterval: (indices = []) => !!isAwaited?.(indices) && 2 * SECOND },
  );
}
