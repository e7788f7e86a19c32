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

/** Whether an index expression such as `logs-*,-logs-old` takes in this name. */
export const patternMatches = (expression: string, name: string): boolean =>
  splitExpression(expression).reduce((matches, part) => {
    if (part.startsWith('-')) return matches && !matchesWildcard(part.slice(1), name);
    return matches || part === '_all' || matchesWildcard(part, name);
  }, false);

/** The names and patterns that an index expression lists, without its exclusions. */
export const included = (expression: string) =>
  splitExpression(expression)
    .filter((part) => !part.startsWith('-'))
    .map((part) => (part === '_all' ? '*' : part));

/** Whether one name could fit both patterns. Indices that are long deleted count too. */
export function patternsMayMeet(a: string, b: string): boolean {
  const meet = (left: string, right: string) => {
    if (!left.includes('*')) return patternMatches(a, left) && patternMatches(b, left);
    if (!right.includes('*')) return patternMatches(a, right) && patternMatches(b, right);
    const [[headA = '', ...restA], [headB = '', ...restB]] = [left.split('*'), right.split('*')];
    const [tailA = '', tailB = ''] = [restA.at(-1), restB.at(-1)];
    const headsAgree = headA.startsWith(headB) || headB.startsWith(headA);
    return headsAgree && (tailA.endsWith(tailB) || tailB.endsWith(tailA));
  };
  return included(a).some((left) => included(b).some((right) => meet(left, right)));
}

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
