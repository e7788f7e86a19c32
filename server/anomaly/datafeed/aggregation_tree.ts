import { badRequest } from '../../../common/errors';
import { isJsonObject } from '../../../common/json';
import type { JsonObject } from '../../../common/json';

/** One aggregation of a request, taken apart. */
export interface AggregationNode {
  name: string;
  type: string;
  options: JsonObject;
  children: AggregationNode[];
}

export const badAggregations = (reason: string) => badRequest(`[aggregations] ${reason}`);

export function parseAggregations(aggregations: unknown): AggregationNode[] {
  if (!isJsonObject(aggregations)) throw badAggregations('must be objects with a name each');
  return Object.entries(aggregations).map(([name, definition]) => {
    const {
      aggs,
      aggregations: nested,
      meta,
      ...typed
    } = isJsonObject(definition) ? definition : ({} as JsonObject);
    const [[type, options] = [], ...others] = Object.entries(typed);
    if (type === undefined || others.length > 0 || !isJsonObject(options)) {
      throw badAggregations(`[${name}] must have exactly one type`);
    }
    if (aggs && nested) throw badAggregations(`[${name}] has both [aggs] and [aggregations]`);
    return { name, type, options, children: parseAggregations(aggs ?? nested ?? {}) };
  });
}

export const flatten = (nodes: AggregationNode[]): AggregationNode[] =>
  nodes.flatMap((node) => [node, ...flatten(node.children)]);

/** The request for these nodes, with each one's options as `optionsOf` gives them. */
export function toRequest(
  nodes: AggregationNode[],
  optionsOf: (node: AggregationNode) => JsonObject,
): JsonObject {
  return Object.fromEntries(
    nodes.map((node) => [
      node.name,
      {
        [node.type]: optionsOf(node),
        aggs: node.children.length > 0 ? toRequest(node.children, optionsOf) : undefined,
      },
    ]),
  );
}

/** The sources of a composite aggregation, which are written like aggregations. */
export function compositeSources({ type, options: { sources } }: AggregationNode) {
  return type === 'composite' && Array.isArray(sources) ? sources.flatMap(parseAggregations) : [];
}

const MULTI_BUCKET_TYPES =
  `adjacency_matrix composite date_histogram date_range filters geo_distance
  geohash_grid geohex_grid geotile_grid histogram ip_prefix ip_range multi_terms range rare_terms
  significant_terms terms`.split(/\s+/);

const SINGLE_BUCKET_TYPES = ['filter', 'missing', 'nested', 'reverse_nested'];

export const isMultiBucket = ({ type }: AggregationNode) => MULTI_BUCKET_TYPES.includes(type);

export const isSingleBucket = ({ type }: AggregationNode) => SINGLE_BUCKET_TYPES.includes(type);

/** The aggregations that share one bucket: those given, and those inside single buckets. */
export const sameLevel = (nodes: AggregationNode[]): AggregationNode[] =>
  nodes.flatMap((node) => [node, ...(isSingleBucket(node) ? sameLevel(node.children) : [])]);
