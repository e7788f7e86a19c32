import type { JsonObject } from '../../../common/json';

/** Stores a value under a dotted name, as nested objects. */
export function setterFor(name: string): (target: JsonObject, value: unknown) => void {
  const parents = name.split('.');
  const leaf = parents.pop() ?? name;
  return (target, value) => {
    let parent = target;
    for (const part of parents) {
      if (!Object.hasOwn(parent, part)) parent[part] = {};
      parent = parent[part] as JsonObject;
    }
    parent[leaf] = value;
  };
}
