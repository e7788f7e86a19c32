import type { Sliced } from './types';

/** Does all the slices at once, for a caller that has no event loop to share. */
export function finish<Result>(work: Sliced<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** Items of heavy work, such as a model's update, that make one slice. */
export const HEAVY_SLICE = 32;
const LIGHT_SLICE = 2048;

export function* eachSliced<T>(
  items: Iterable<T>,
  visit: (item: T) => void,
  sliceSize = HEAVY_SLICE,
): Sliced {
  let done = 0;
  for (const item of items) {
    visit(item);
    if (++done % sliceSize === 0) yield;
  }
}

/** For work as light as a look-up in a map. */
export const eachLightly = <T>(items: Iterable<T>, visit: (item: T) => void): Sliced =>
  eachSliced(items, visit, LIGHT_SLICE);

/** A sorted copy, by merging runs that are short enough to sort at once. */
export function* sortSliced<T>(items: readonly T[], compare: (a: T, b: T) => number): Sliced<T[]> {
  if (items.length <= LIGHT_SLICE) return [...items].sort(compare);
  const middle = items.length >> 1;
  const left = yield* sortSliced(items.slice(0, middle), compare);
  yield;
  const right = yield* sortSliced(items.slice(middle), compare);
  const merged: T[] = [];
  let [i, j] = [0, 0];
  while (merged.length < items.length) {
    const fromLeft = j === right.length || (i < left.length && compare(left[i]!, right[j]!) <= 0);
    if (merged.push(fromLeft ? left[i++]! : right[j++]!) % (4 * LIGHT_SLICE) === 0) yield;
  }
  return merged;
}

export const compareText = (a: string, b: string) => (a < b ? -1 : a > b ? 1 : 0);

export const byKey = (a: { key: string }, b: { key: string }) => compareText(a.key, b.key);
