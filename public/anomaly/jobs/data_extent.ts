import type { estypes } from '@elastic/elasticsearch';
import type { TimeBounds } from '../../components/time_range';

interface Feed {
  query?: object;
  runtime_mappings?: object;
}

type Extremes = Record<'first' | 'last', { value: number | null }>;

export type ExtentResponse = estypes.SearchResponse<unknown, Extremes>;

export const extentSearch = ({ query, runtime_mappings }: Feed, field: string) => ({
  size: 0,
  query,
  runtime_mappings,
  aggs: { first: { min: { field } }, last: { max: { field } } },
});

/** From the first document to just after the last, or undefined if there are none. */
export function readExtent({ aggregations }: ExtentResponse): TimeBounds | undefined {
  const from = aggregations?.first.value;
  const last = aggregations?.last.value;
  if (from == null || last == null) return undefined;
  return { from: Math.floor(from), to: Math.floor(last) + 1 };
}
