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
