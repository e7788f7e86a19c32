import sortBy from 'lodash/sortBy';
import type { UsualBasis } from '../../../common/anomaly/explanation';
import type { Entity, TimeSpan } from '../../../common/anomaly/explorer';
import { anyOf } from '../../cluster/query';
import { allOf, timeRange } from '../../cluster/search';
import type { Source } from '../datafeed/source';
import { term } from '../results/reader/clauses';
import type { Arithmetic } from './effects';
import type { Bucket, Quantity } from './quantity';
import { pooled } from './tally';
import type { Profile } from './tally';

/** Some documents during some stretches of time. */
export interface Side {
  source: Source;
  spans: TimeSpan[];
}

/** An incident's documents, and those that show what is usual. */
export interface Comparison {
  basis: UsualBasis;
  quantity: Quantity;
  arithmetic: Arithmetic;
  actual: Side;
  usual: Side;
  /** The stretches of a `Profile`, where both sides are of one series. */
  rows?: TimeSpan[][];
  /** Turns the total of the usual side into what to expect of the incident. */
  scale: number;
  whole: Profile;
}

export const isOwnPast = ({ basis }: Pick<Comparison, 'basis'>) =>
  basis === 'earlier_days' || basis === 'before';

export const withTerms = (terms: Entity[]) =>
  allOf(...terms.map(({ field, value }) => term(field, value)));

export const narrowed = (side: Side, clause?: object): Side =>
  clause ? { ...side, source: side.source.narrowed(clause) } : side;

/** Stretches that adjoin are one range to a query, which makes it faster. */
function joined(spans: TimeSpan[]): TimeSpan[] {
  const all: TimeSpan[] = [];
  for (const { from, to } of sortBy(spans, 'from')) {
    const last = all.at(-1);
    if (last && from <= last.to) last.to = Math.max(last.to, to);
    else all.push({ from, to });
  }
  return all;
}

/** Searches the documents of a side. */
export function searchSide<Aggregations>({ source, spans }: Side, body: object) {
  const within = anyOf(
    ...joined(spans).map(({ from, to }) => timeRange(source.timeField, from, to)),
  );
  // The outer range lets the cluster skip whole indices.
  const range = {
    from: Math.min(...spans.map(({ from }) => from)),
    to: Math.max(...spans.map(({ to }) => to)),
  };
  return source.narrowed(within).search<Aggregations>(range, body);
}

interface Keyed<Inner> {
  buckets: Record<string, Inner>;
}

/** For each filter, the aggregations of each of the side's stretches. */
export async function perStretch<Inner = Bucket>(side: Side, aggs: object, filters: object[]) {
  const ranges = side.spans.map(({ from, to }, i) => ({
    key: `${i}`,
    from: `${from}`,
    to: `${to}`,
  }));
  const field = side.source.timeField;
  const stretches = { date_range: { field, format: 'epoch_millis', keyed: true, ranges }, aggs };
  const { aggregations } = await searchSide<{
    parts: { buckets: Array<{ stretches: Keyed<Inner> }> };
  }>(side, { aggs: { parts: { filters: { filters }, aggs: { stretches } } } });
  return filters.map((_, part) =>
    ranges.map(
      ({ key }) =>
        aggregations?.parts.buckets[part]?.stretches.buckets[key] ?? ({ doc_count: 0 } as Inner),
    ),
  );
}

export const EVERYTHING = { match_all: {} };

/** The exact profile of the documents that pass each filter, among those that match `within`. */
export async function measure(
  { quantity, actual, usual, rows }: Pick<Comparison, 'quantity' | 'actual' | 'usual' | 'rows'>,
  filters: object[],
  within?: object,
): Promise<Profile[]> {
  async function tally(side: Side) {
    const found = await perStretch(narrowed(side, within), quantity.aggs, filters);
    return found.map((buckets) => buckets.map(quantity.read));
  }
  if (rows) {
    const tallies = await tally({ source: actual.source, spans: rows.flat() });
    return tallies.map((all) => rows.map((row) => all.splice(0, row.length)));
  }
  const [own, others] = await Promise.all([tally(actual), tally(usual)]);
  return own.map((tallies, i) => [[pooled(tallies), pooled(others[i] ?? [])]]);
}
