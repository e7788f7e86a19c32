import { badRequest } from '../../../common/errors';
import { isJsonObject } from '../../../common/json';
import type { JsonObject } from '../../../common/json';
import type { AggregationNode } from '../../../common/transform/aggregations';
import type { SourceFields } from '../../sources';
import { asDouble } from './doubles';
import { isDateType, mappingFor, plainTypeOf, withinType, writtenDate } from './field_types';
import { boundsShape } from './geo';
import type { Box } from './geo';
import { withPortableDates } from './script_dates';

/** How one aggregation is asked for, read and mapped. */
export interface Output {
  request: object;
  /** The value for the row. Undefined leaves the field out. */
  read(answer: JsonObject): unknown;
  /** By path below the aggregation's name, which is empty for the field itself. */
  mappings: Array<[path: string, mapping: JsonObject]>;
}

export interface Surroundings {
  fields: SourceFields;
  isOpenSearch: boolean;
  hasJodaDates: boolean;
  /** Sorts documents that tie in the order in which they were indexed, as far as that is known. */
  tieBreaker: object;
}

const DEFAULT_PERCENTS = [1, 5, 25, 50, 75, 95, 99];
const STATS = ['count', 'min', 'max', 'avg', 'sum'];
const SPREADS = ['variance', 'std_deviation'].flatMap((name) => [
  name,
  `${name}_population`,
  `${name}_sampling`,
]);
const PARTS = {
  stats: STATS,
  extended_stats: [...STATS, 'sum_of_squares', ...SPREADS],
  boxplot: ['min', 'max', 'q1', 'q2', 'q3', 'lower', 'upper'],
};

/** The cluster writes a value that is not finite as null or as text. */
const doubleOrNull = (value: unknown) => (typeof value === 'number' ? asDouble(value) : null);
const itself = (type: string | undefined): Output['mappings'] => (type ? [['', { type }]] : []);
const doubles = (names: string[]): Output['mappings'] =>
  names.map((name) => [name, { type: 'double' }]);

function extreme({ body }: AggregationNode, { fields }: Surroundings): Omit<Output, 'request'> {
  const ofField = plainTypeOf(fields, body.field);
  // The stand-in for a missing value need not fit a small type.
  const mayOverflow = body.missing !== undefined && /^(byte|short|half_float)$/.test(ofField ?? '');
  const type = body.script || mayOverflow ? 'double' : ofField;
  if (isDateType(type) && typeof body.format === 'string') {
    return {
      read: (answer) => (answer.value === null ? null : answer.value_as_string),
      mappings: [['', { type, format: body.format }]],
    };
  }
  const write = (value: number) => {
    if (isDateType(type)) return writtenDate(value);
    if (type === 'boolean') return value !== 0;
    return /float|double/.test(type ?? 'double') ? asDouble(value) : withinType(type, value);
  };
  return {
    read: ({ value }) => (typeof value === 'number' ? write(value) : null),
    mappings: itself(type),
  };
}

const percentName = (percent: unknown) => String(Number(percent)).replace('.', '_');

function percentiles({ body }: AggregationNode): Omit<Output, 'request'> {
  const names = [body.percents ?? DEFAULT_PERCENTS].flat().map(percentName);
  return {
    read({ values }) {
      const pairs = Array.isArray(values)
        ? values.map(({ key, value }: JsonObject) => [key, value])
        : Object.entries(values ?? {});
      const found = new Map(pairs.map(([percent, value]) => [percentName(percent), value]));
      return Object.fromEntries(names.map((name) => [name, doubleOrNull(found.get(name))]));
    },
    mappings: doubles(names),
  };
}

function multiValue(names: string[]): Omit<Output, 'request'> {
  return {
    read(answer) {
      const present = names.filter((name) => typeof answer[name] === 'number');
      return Object.fromEntries(present.map((name) => [name, doubleOrNull(answer[name])]));
    },
    mappings: doubles(names),
  };
}

/**
 * OpenSearch has no `top_metrics`, and Elasticsearch writes its dates in the source's format.
 * `top_hits` answers the same question on both.
 */
function topMetrics({ name, body }: AggregationNode, around: Surroundings): Output {
  const { metrics, sort, size = 1, ...unknown } = body;
  const names = [metrics].flat().map((metric) => (isJsonObject(metric) ? metric.field : undefined));
  if (sort === undefined || !names.every((field) => typeof field === 'string')) {
    throw badRequest(
      `[top_metrics] of [${name}] needs a [sort], and [metrics] with a [field] each`,
    );
  }
  const typeOf = (field: string) => plainTypeOf(around.fields, field);
  const mappings = names.flatMap((field): Output['mappings'] => {
    const type = typeOf(field);
    return type ? [[field, mappingFor(type, around.fields, field)]] : [];
  });
  const row = (valueOf: (field: string) => unknown) =>
    Object.fromEntries(
      names.map((field) => {
        const value = valueOf(field) ?? null;
        return [field, /float|double/.test(typeOf(field) ?? '') ? doubleOrNull(value) : value];
      }),
    );
  if (!around.isOpenSearch && !names.some((field) => isDateType(typeOf(field)))) {
    const read = ({ top }: JsonObject) => {
      const [best] = top as Array<{ metrics: JsonObject }>;
      return best ? row((field) => best.metrics[field]) : null;
    };
    return { request: { top_metrics: body }, read, mappings };
  }
  const wanted = names.map((field) => ({
    field,
    format: isDateType(typeOf(field)) ? 'strict_date_optional_time_nanos' : undefined,
  }));
  const order = [sort, around.tieBreaker].flat();
  return {
    request: { top_hits: { ...unknown, size, sort: order, _source: false, fields: wanted } },
    read({ hits }) {
      const [best] = (hits as { hits: Array<{ fields?: Record<string, unknown[]> }> }).hits;
      return best ? row((field) => best.fields?.[field]?.[0]) : null;
    },
    mappings,
  };
}

function centroid({ location }: JsonObject) {
  return isJsonObject(location) ? `${location.lat}, ${location.lon}` : null;
}

function reading(node: AggregationNode, around: Surroundings): Omit<Output, 'request'> {
  switch (node.type) {
    case 'min':
    case 'max':
      return extreme(node, around);
    case 'percentiles':
      return percentiles(node);
    case 'stats':
    case 'extended_stats':
    case 'boxplot':
      return multiValue(PARTS[node.type]);
    case 'cardinality':
    case 'value_count':
      return { read: ({ value }) => value, mappings: itself('long') };
    case 'scripted_metric':
      return { read: ({ value }) => value, mappings: [] };
    case 'bucket_script':
      return { read: ({ value }) => doubleOrNull(value), mappings: [] };
    case 'bucket_selector':
      return { read: () => undefined, mappings: [] };
    case 'geo_centroid':
      return { read: centroid, mappings: itself('geo_point') };
    case 'geo_bounds':
      return {
        read: ({ bounds }) => (bounds ? boundsShape(bounds as Box) : null),
        mappings: itself('geo_shape'),
      };
    case 'geo_line':
      return { read: ({ geometry }) => geometry ?? null, mappings: itself('geo_shape') };
    default:
      return { read: ({ value }) => doubleOrNull(value), mappings: itself('double') };
  }
}

export const countsIds = ({ type, body }: AggregationNode) =>
  type === 'value_count' && body.field === '_id' && body.script === undefined;

export function planMetric(node: AggregationNode, around: Surroundings): Output {
  if (node.type === 'top_metrics') return topMetrics(node, around);
  if (countsIds(node)) {
    // Elasticsearch 8 refuses to aggregate ids, and every document has one index just as well.
    return planMetric({ ...node, body: { ...node.body, field: '_index' } }, around);
  }
  const adaptsDates = node.type === 'scripted_metric' && around.hasJodaDates;
  const body = adaptsDates ? withPortableDates(node.body, around.fields) : node.body;
  return { request: { [node.type]: body }, ...reading(node, around) };
}
