import isEqual from 'lodash/isEqual';
import type { JsonObject } from '../../common/json';

/** The body of an update: the options that differ, with `cleared` for each that was taken away. */
export function changesBetween(
  before: object = {},
  after: object = {},
  cleared = (_name: string): unknown => null,
): JsonObject {
  const [old, edited] = [new Map(Object.entries(before)), new Map(Object.entries(after))];
  const changed = Object.keys({ ...before, ...after }).filter(
    (name) => !isEqual(old.get(name), edited.get(name)),
  );
  return Object.fromEntries(changed.map((name) => [name, edited.get(name) ?? cleared(name)]));
}
