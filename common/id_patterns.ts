import { notFound } from './errors';

export const isWildcard = (expression: string) => expression === '_all' || expression.includes('*');

/** Whether a name fits a pattern in which `*` stands for any text. */
export function matchesWildcard(pattern: string, name: string): boolean {
  const [first = '', ...rest] = pattern.split('*');
  const last = rest.pop();
  if (last === undefined) return name === first;
  if (!name.startsWith(first)) return false;
  let position = first.length;
  for (const part of rest) {
    const found = name.indexOf(part, position);
    if (found < 0) return false;
    position = found + part.length;
  }
  return name.length - last.length >= position && name.endsWith(last);
}

/** Whether any of the names fits any of the patterns, of which `_all` fits everything. */
export const fitsAny = (patterns: string[], names: string[]): boolean =>
  patterns.some((pattern) =>
    names.some((name) => pattern === '_all' || matchesWildcard(pattern, name)),
  );

export const splitExpression = (expression = '_all'): string[] =>
  expression
    .split(',')
    .map((part) => part.trim())
    .filter(Boolean);

export interface Matching {
  /** Whether a pattern may match nothing. Default: true. */
  allowNoMatch?: boolean;
  /** Whether a plain name may, too. */
  ignoreMissing?: boolean;
}

interface Selection<T> extends Matching {
  /** An item's id, and any other name it answers to, such as its groups. */
  namesOf(item: T): string[];
  describeMissing(name: string): string;
}

/** The items that `a,b*` or `_all` names. A plain name that matches nothing is a 404. */
export function selectByExpression<T>(
  items: T[],
  expression: string | undefined,
  { namesOf, describeMissing, allowNoMatch = true, ignoreMissing }: Selection<T>,
): T[] {
  const selected = new Set<T>();
  for (const part of splitExpression(expression)) {
    const pattern = part === '_all' ? '*' : part;
    const matches = items.filter((item) =>
      namesOf(item).some((name) => matchesWildcard(pattern, name)),
    );
    if (matches.length === 0 && !ignoreMissing && !(allowNoMatch && isWildcard(part))) {
      throw notFound(describeMissing(part));
    }
    matches.forEach((item) => selected.add(item));
  }
  return items.filter((item) => selected.has(item));
}
