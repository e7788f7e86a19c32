import { SECOND } from '../../../common/duration';

/** From `from` up to but excluding `to`, in epoch milliseconds. */
export interface Window {
  from?: number;
  to: number;
}

export interface Span extends Window {
  count: number;
}

/**
 * How many documents each stretch of the past held when it was last processed. A count that has
 * risen since gives away late documents, and one that has fallen gives away deletions.
 */
export interface Ledger {
  spans: Span[];
  /** Documents without the sync field. */
  undated: number;
  /** Documents dated after the last checkpoint, when last counted. */
  ahead: { count: number; earliest?: number };
}

/** The past in windows that double in length with age, as most late documents are barely late. */
export function divideHistory({ from, to }: Window): Window[] {
  const windows: Window[] = [];
  let end = to;
  for (let age = SECOND; to - age > (from ?? 0); age *= 2) {
    windows.unshift({ from: to - age, to: end });
    end = to - age;
  }
  return [{ from, to: end }, ...windows];
}

/** Joins neighbours that together are no longer than they are old, which keeps the list short. */
export function compact(spans: Span[]): Span[] {
  const now = spans.at(-1)?.to ?? 0;
  const joined: Span[] = [];
  for (const span of spans) {
    const older = joined.at(-1);
    if (older?.from !== undefined && span.to - older.from <= now - span.to) {
      joined[joined.length - 1] = {
        from: older.from,
        to: span.to,
        count: older.count + span.count,
      };
    } else joined.push(span);
  }
  return joined;
}

/** What became of the spans, given how many documents they hold now. */
export function audit(spans: Span[], counts: number[]) {
  const changes = spans.map((span, i) => ({ span, by: (counts[i] ?? 0) - span.count }));
  return {
    spans: changes.map(({ span, by }) => ({ ...span, count: span.count + by })),
    grown: changes
      .filter(({ by }) => by > 0)
      .map(({ span: { from, to } }): Window => ({ from, to })),
    late: changes.reduce((sum, { by }) => sum + Math.max(by, 0), 0),
    gone: changes.reduce((sum, { by }) => sum + Math.max(-by, 0), 0),
  };
}
