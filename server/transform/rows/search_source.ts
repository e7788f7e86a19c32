import type { JsonObject } from '../../../common/json';
import type { TransformDraft } from '../../../common/transform/config';
import type { Cluster, QueryParams } from '../../cluster/cluster';
import { allOf, search } from '../../cluster/search';

/**
 * Aggregates the documents that pass the transform's query and `filters`. One transform always
 * asks the same shard copies: a document that a refreshed replica has counted must not then be
 * missed by a replica that lags.
 */
export function searchSource<Aggregations = JsonObject>(
  cluster: Cluster,
  { source: { index, query, runtime_mappings }, dest }: TransformDraft,
  filters: object[],
  body: object,
  params: QueryParams = {},
) {
  return search<unknown, Aggregations>(
    cluster,
    index,
    { size: 0, query: allOf(query, ...filters), runtime_mappings, ...body },
    { preference: `transform-${dest?.index ?? 'preview'}`, ...params },
  );
}
