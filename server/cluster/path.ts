import { badRequest } from '../../common/errors';

/** A path whose variable parts cannot lead to another endpoint. */
export interface ClusterPath {
  /** Checks the names. Only the request calls it, so a bad name rejects like any other failure. */
  encode(): string;
}

function encodeName(name: string): string {
  const isEndpoint = name.startsWith('_') && name !== '_all';
  if (isEndpoint || /^\.{0,2}$/.test(name.trim())) {
    throw badRequest(`[${name}] is not a valid name: it is empty, a dot or starts with [_]`);
  }
  try {
    return encodeURIComponent(name);
  } catch {
    throw badRequest(`[${name}] is not a valid name: it is not well-formed Unicode`);
  }
}

function encodeSegment(value: string | readonly string[]): string {
  if (typeof value === 'string') return encodeName(value);
  // An empty list would mean every index.
  if (value.length === 0) throw badRequest('At least one name is required');
  return value.map(encodeName).join(',');
}

/** Builds a request path: path`/${indices}/_search`. */
export function path(
  literals: TemplateStringsArray,
  ...values: Array<string | readonly string[]>
): ClusterPath {
  return { encode: () => String.raw({ raw: literals }, ...values.map(encodeSegment)) };
}
