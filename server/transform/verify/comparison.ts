import { isJsonObject, stringifyJson } from '../../../common/json';
import type { JsonObject } from '../../../common/json';
import { aggregationTree } from '../../../common/transform/aggregations';
import type { AggregationNode } from '../../../common/transform/aggregations';
import type { TransformConfig } from '../../../common/transform/config';
import type { RowDifference } from '../../../common/transform/responses';

/** Sums of doubles depend on the order of the documents, which merges change. */
const ROUNDING = 1e-12;
/** For values that subtract large sums or average encoded points. */
const CANCELLATION = 1e-6;
/** Sketches give another estimate each time, once they have too many values to keep them all. */
const ESTIMATE = 0.05;
const KEPT_WHOLE_BY_SKETCHES = 100;

const SKETCHES = ['percentiles', 'median_absolute_deviation', 'boxplot'];
const CANCELLING = ['extended_stats', 'geo_centroid', 'bucket_script', 'scripted_metric'];
const ISO_TIME = /^\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:\d\d)$/;
const BELOW_MILLISECONDS = /\.\d{3}0*[1-9]/;

/** The values of a document by dotted path. A null or an empty object is the same as none. */
export function leavesOf(document: JsonObject, prefix = '', leaves = new Map<string, unknown>()) {
  for (const [name, value] of Object.entries(document)) {
    if (isJsonObject(value)) leavesOf(value, `${prefix}${name}.`, leaves);
    else if (value !== null) leaves.set(prefix + name, value);
  }
  return leaves;
}

const sortedByText = (items: unknown[]) =>
  items
    .map((item) => ({ item, text: stringifyJson(item) }))
    .sort((a, b) => (a.text < b.text ? -1 : 1))
    .map(({ item }) => item);

function isClose(a: number, b: number, tolerance: number): boolean {
  const areCounts = Number.isSafeInteger(a) && Number.isSafeInteger(b) && tolerance < ESTIMATE;
  return !areCounts && Math.abs(a - b) <= tolerance * Math.max(Math.abs(a), Math.abs(b));
}

const isInstant = (text: string) => ISO_TIME.test(text) && !BELOW_MILLISECONDS.test(text);

function isSame(a: unknown, b: unknown, tolerance: number): boolean {
  if (a === b) return true;
  if (typeof a === 'number' && typeof b === 'number') return isClose(a, b, tolerance);
  if (typeof a === 'bigint' && typeof b === 'number') return Number(a) === b;
  if (typeof a === 'number' && typeof b === 'bigint') return a === Number(b);
  if (typeof a === 'string' && typeof b === 'string') {
    return isInstant(a) && isInstant(b) && Date.parse(a) === Date.parse(b);
  }
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((item, i) => isSame(item, b[i], tolerance));
  }
  if (!isJsonObject(a) || !isJsonObject(b)) return false;
  const names = new Set([...Object.keys(a), ...Object.keys(b)]);
  return [...names].every((name) => isSame(a[name], b[name], tolerance));
}

function isSamePoint(a: unknown, b: unknown): boolean {
  const [from = [], to = []] = [a, b].map((point) => String(point).split(',').map(Number));
  return from.every((degrees, i) => Math.abs(degrees - (to[i] ?? NaN)) < CANCELLATION);
}

/** An aggregation whose values are not reproduced to the last digit. */
interface Inexact {
  /** A path in which `*` stands for the key of a bucket. */
  path: string;
  pattern: RegExp;
  type: string;
  isEstimate: boolean;
}

const holdsSketch = ({ type, children }: AggregationNode): boolean =>
  SKETCHES.includes(type) || children.some(holdsSketch);

function readsSketch({ body }: AggregationNode, siblings: AggregationNode[]): boolean {
  const paths = stringifyJson(body.buckets_path ?? '');
  const isRead = (name: string) => [...'".>['].some((end) => paths.includes(`"${name}${end}`));
  return siblings.some((node) => holdsSketch(node) && isRead(node.name));
}

function findInexact(nodes: AggregationNode[], prefix = ''): Inexact[] {
  return nodes.flatMap((node) => {
    const { name, type, children } = node;
    const path = prefix + name;
    const below = ['filter', 'missing'].includes(type) ? `${path}.` : `${path}.*.`;
    if (children.length > 0) return findInexact(children, below);
    if (![...SKETCHES, ...CANCELLING, 'top_metrics'].includes(type)) return [];
    const literal = path.replace(/[\\^$.+?()|{}]/g, '\\$&').replaceAll('*', '.*');
    const isEstimate = SKETCHES.includes(type) || readsSketch(node, nodes);
    return [{ path, pattern: new RegExp(`^${literal}(\\.|$)`), type, isEstimate }];
  });
}

/** Tells real differences between two rows from the noise of computing one twice. */
export class Comparison {
  readonly ignored: Set<string>;
  private readonly inexact: Inexact[];
  private readonly isCopy: boolean;

  constructor({ pivot }: Pick<TransformConfig, 'pivot'>, ignored: string[] = []) {
    this.inexact = findInexact(aggregationTree(pivot?.aggregations ?? {}));
    this.ignored = new Set(ignored);
    this.isCopy = pivot === undefined;
  }

  get approximateFields(): string[] {
    return this.inexact.filter(({ isEstimate }) => isEstimate).map(({ path }) => path);
  }

  isIgnored(field: string): boolean {
    return [...this.ignored].some((parent) => field === parent || field.startsWith(`${parent}.`));
  }

  /** `documents` is how many source documents the row sums up. */
  differences(expected: JsonObject, actual: JsonObject, documents: number) {
    const [wanted, found] = [leavesOf(expected), leavesOf(actual)];
    const differing: NonNullable<RowDifference['fields']> = [];
    for (const field of new Set([...wanted.keys(), ...found.keys()])) {
      const [a = null, b = null] = [wanted.get(field), found.get(field)];
      if (a === b || this.isIgnored(field) || this.matches(field, a, b, documents)) continue;
      differing.push({ field, expected: a, actual: b });
    }
    return differing;
  }

  private matches(field: string, a: unknown, b: unknown, documents: number): boolean {
    const inexact = this.inexact.find(({ pattern }) => pattern.test(field));
    if (!inexact) return isSame(a, b, this.isCopy ? 0 : ROUNDING);
    if (inexact.isEstimate && documents > KEPT_WHOLE_BY_SKETCHES) return isSame(a, b, ESTIMATE);
    if (inexact.type === 'geo_centroid') return isSamePoint(a, b);
    if (inexact.type === 'top_metrics') {
      // Elasticsearch's own transforms write these values as text.
      return isSame(a, b, 0) || String(a) === b || (b !== null && a === Number(b));
    }
    // A script collects values in the order in which it meets the documents.
    if (Array.isArray(a) && Array.isArray(b)) {
      return isSame(sortedByText(a), sortedByText(b), CANCELLATION);
    }
    return isSame(a, b, CANCELLATION);
  }
}
