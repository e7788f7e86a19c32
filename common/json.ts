import { JSONParse, JSONStringify } from 'json-with-bigint';

export type JsonObject = Record<string, unknown>;

export const isJsonObject = (value: unknown): value is JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const LONG_INTEGER = /[:,[]\s*-?\d{16,}\s*[,\]}]/;

/** Parses JSON, giving a bigint for an integer that a double would round, such as a 64-bit id. */
export function parseJson<T = unknown>(text: string): T {
  return (LONG_INTEGER.test(text) ? JSONParse(text) : JSON.parse(text)) as T;
}

export function stringifyJson(value: unknown, indent?: number): string {
  try {
    return JSON.stringify(value, undefined, indent);
  } catch {
    return JSONStringify(value, undefined, indent);
  }
}

/** The value at a dotted name, whether the JSON nests it, has dots in its keys, or holds arrays. */
export function valueAt(holder: unknown, name: string): unknown {
  if (Array.isArray(holder)) {
    const values = holder.flatMap((item) => valueAt(item, name) ?? []);
    return values.length > 0 ? values : undefined;
  }
  if (!isJsonObject(holder)) return undefined;
  if (Object.hasOwn(holder, name)) return holder[name];
  for (let dot = name.indexOf('.'); dot > 0; dot = name.indexOf('.', dot + 1)) {
    const key = name.slice(0, dot);
    const value = Object.hasOwn(holder, key)
      ? valueAt(holder[key], name.slice(dot + 1))
      : undefined;
    if (value !== undefined) return value;
  }
  return undefined;
}
