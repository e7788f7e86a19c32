import { useQuery, useQueryClient } from '@tanstack/react-query';
import { SECOND } from '../../common/duration';
import type { Runner } from '../../common/jobs';
import { stringifyJson } from '../../common/json';
import type { Transform } from '../../common/transform/config';
import type {
  TransformList,
  TransformPreview,
  TransformStats,
} from '../../common/transform/responses';
import { apiPath, useApi } from '../api/client';
import type { ApiClient } from '../api/client';

const PAGE = 5000;
const KEY = 'transforms';

export const transformPath = (id: string) => apiPath`/_transform/${id}`;

async function readAll<Item>(api: ApiClient, path: string, signal?: AbortSignal) {
  const items: Item[] = [];
  for (;;) {
    const query = { from: items.length, size: PAGE };
    const { transforms } = await api.get<TransformList<Item>>(path, { query, signal });
    items.push(...transforms);
    if (transforms.length < PAGE) return items;
  }
}

/** Definitions seldom change, so they are read less often than stats. */
export function useTransforms() {
  const { api } = useApi();
  return useQuery([KEY, 'all'], ({ signal }) => readAll<Transform>(api, '/_transform', signal), {
    refetchInterval: 30 * SECOND,
  });
}

const isBusy = ({ state }: TransformStats) => state === 'indexing' || state === 'stopping';

/** The stats of one transform, or of all. They are followed closely while there is progress to show. */
export function useTransformStats(id = '_all') {
  const { api } = useApi();
  return useQuery(
    [KEY, 'stats', id],
    ({ signal }) => readAll<TransformStats>(api, `${transformPath(id)}/_stats`, signal),
    {
      refetchInterval: (all = []) => (all.length <= 100 && all.some(isBusy) ? SECOND : 5 * SECOND),
    },
  );
}

export const readTransform = async (api: ApiClient, id: string) =>
  (await readAll<Transform>(api, transformPath(id)))[0] as Transform;

export function useRefreshTransforms() {
  const client = useQueryClient();
  return () => client.invalidateQueries([KEY]);
}

/** Waits while there is no `body`. The last rows stay until the next arrive. */
export function usePreview(body: object | undefined, runner: Runner | undefined) {
  const { api } = useApi();
  return useQuery(
    ['transform preview', runner, stringifyJson(body)],
    ({ signal }) =>
      api.post<TransformPreview>('/_transform/_preview', { body, query: { runner }, signal }),
    { enabled: body !== undefined, keepPreviousData: true },
  );
}
