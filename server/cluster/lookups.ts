import { isJsonObject } from '../../common/json';
import type { JsonObject } from '../../common/json';

function unwrap(encoded: unknown): unknown {
  try {
    return JSON.parse(Buffer.from(String(encoded), 'base64').toString());
  } catch {
    // The cluster also reads YAML and binary formats here, so this could name any index.
    return { type: 'lookup', target_index: '*' };
  }
}

function namedBy(clause: JsonObject, name: string): unknown {
  if (clause.type === 'lookup') return clause.target_index;
  if (name === 'indexed_shape') return clause.index ?? 'shapes';
  if (name === 'like' || name === 'unlike') return clause._index;
  // Terms lookups and percolate queries.
  return clause.id === undefined ? undefined : clause.index;
}

function collect(value: unknown, name: string): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => collect(item, name));
  if (!isJsonObject(value)) return [];
  if (name === 'wrapper' && 'query' in value) return collect(unwrap(value.query), '');
  const own = namedBy(value, name);
  const nested = Object.entries(value).flatMap(([key, child]) => collect(child, key));
  return typeof own === 'string' ? [own, ...nested] : nested;
}

/** The other indices from which queries, aggregations or runtime fields fetch documents. */
export const lookedUpIndices = (...searchParts: unknown[]): string[] => collect(searchParts, '');
