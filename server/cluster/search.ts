import type { estypes } from '@elastic/elasticsearch';
import type { JsonObject } from '../../common/json';
import type { Cluster, QueryParams } from './cluster';
import { ClusterError, NO_SHARD } from './errors';
import { path } from './path';

export type Indices = string | readonly string[];

export type SearchResponse<
  Document = JsonObject,
  Aggregations = JsonObject,
> = estypes.SearchResponse<Document, Aggregations>;

interface ShardReport {
  timed_out?: boolean;
  _shards?: {
    total?: number;
    successful?: number;
    failed?: number;
    failures?: Array<{ reason?: unknown }>;
  };
  _clusters?: { skipped?: number; partial?: number; failed?: number };
}

const TIMED_OUT = 'the search timed out';

/** Whether a search gave only what it had found within its own `timeout`. */
export const hasTimedOut = (error: unknown) =>
  error instanceof ClusterError && error.message.includes(TIMED_OUT);

/** A partial answer is a failure: numbers built on it would be wrong without a word. */
export function assertComplete({ timed_out, _shards = {}, _clusters = {} }: ShardReport): void {
  const { total = 0, successful = total, failed = 0, failures } = _shards;
  const missing = Math.max(failed, total - successful);
  let reason: string | undefined;
  if (timed_out) reason = TIMED_OUT;
  else if (missing > 0) reason = `${missing} of ${total} shards failed`;
  else if (_clusters.skipped || _clusters.partial || _clusters.failed) {
    reason = 'a remote cluster did not answer';
  }
  if (!reason) return;
  throw new ClusterError(503, {
    type: 'partial_response_exception',
    reason: `The cluster gave a partial answer, as ${reason}`,
    // OpenSearch counts a shard that has not started as neither successful nor failed.
    caused_by: failures?.[0]?.reason ?? (missing > failed ? { type: NO_SHARD } : undefined),
  });
}

async function inDialect(cluster: Cluster, request: object): Promise<object> {
  const { runtime_mappings: runtimeFields, ...body } = request as { runtime_mappings?: object };
  if (!runtimeFields || Object.keys(runtimeFields).length === 0) return body;
  return (await cluster.isOpenSearch()) ? { ...body, derived: runtimeFields } : request;
}

/**
 * A whole answer to a search written for Elasticsearch, on either flavour of cluster.
 * Leave `indices` undefined when the body names a point in time. A `filter_path` must keep
 * `timed_out` and `_shards`.
 */
export async function search<Document = JsonObject, Aggregations = JsonObject>(
  cluster: Cluster,
  indices: Indices | undefined,
  body: object,
  query: QueryParams = {},
): Promise<SearchResponse<Document, Aggregations>> {
  return cluster.request<SearchResponse<Document, Aggregations>>(
    'POST',
    indices === undefined ? path`/_search` : path`/${indices}/_search`,
    { body: await inDialect(cluster, body), query, verify: assertComplete },
  );
}

export function totalHits({ hits: { total } }: SearchResponse<unknown, unknown>): number {
  return typeof total === 'number' ? total : (total?.value ?? 0);
}

/** Every hit of a search, a page of `body.size` at a time, from one consistent view. */
export async function* scrollHits<Document = JsonObject>(
  cluster: Cluster,
  indices: Indices,
  body: object & { size: number },
  query: QueryParams = {},
): AsyncGenerator<Array<estypes.SearchHit<Document>>> {
  const scroll = '5m';
  let page = await search<Document>(cluster, indices, body, { ...query, scroll });
  try {
    while (page.hits.hits.length > 0) {
      yield page.hits.hits;
      if (page.hits.hits.length < body.size) return;
      page = await cluster.request('POST', path`/_search/scroll`, {
        body: { scroll, scroll_id: page._scroll_id },
      });
      assertComplete(page);
    }
  } finally {
    // A scroll that cannot be cleared expires by itself.
    await cluster
      .request('DELETE', path`/_search/scroll`, { body: { scroll_id: page._scroll_id } })
      .catch(() => undefined);
  }
}

/** Clauses that must all hold. Undefined ones are left out. */
export const allOf = (...clauses: Array<object | undefined>) => ({
  bool: { filter: clauses.filter((clause) => clause !== undefined) },
});

/** From `from` up to but excluding `to`, in epoch milliseconds whatever the field's own format. */
export const timeRange = (field: string, from?: number, to?: number) => ({
  range: { [field]: { gte: from, lt: to, format: 'epoch_millis' } },
});
