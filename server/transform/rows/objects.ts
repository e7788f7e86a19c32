import { isJsonObject } from '../../../common/json';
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

/** The value of a field in a document, whether its dots are written out or nested. */
export function valueAt(document: unknown, field: string): unknown {
  if (!isJsonObject(document)) return undefined;
  if (Object.hasOwn(document, field)) return document[field];
  for (let dot = field.indexOf('.'); dot > 0; dot = field.indexOf('.', dot + 1)) {
    const parent = field.slice(0, dot);
    if (!Object.hasOwn(document, parent)) continue;
    const value = valueAt(document[parent], field.slice(dot + 1));
    if (value !== undefined) return value;
  }
  return undefined;
}
