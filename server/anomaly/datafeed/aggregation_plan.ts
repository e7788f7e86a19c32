import sumBy from 'lodash/sumBy';
import { DAY, HOUR, MINUTE, SECOND, tryParseDuration } from '../../../common/duration';
import type { JsonObject } from '../../../common/json';
import {
  badAggregations,
  compositeSources,
  flatten,
  isMultiBucket,
  parseAggregations,
  sameLevel,
} from './aggregation_tree';
import type { AggregationNode } from './aggregation_tree';

/** A datafeed's own aggregations, checked and understood. */
export interface AggregationPlan {
  root: AggregationNode;
  /** The date histogram or the composite that divides time. */
  timeline: AggregationNode;
  interval: number;
  /** The `max` of the time field, directly below the timeline. */
  latestTime: AggregationNode;
  /** How many earlier intervals the pipelines look at. */
  lookBehind: number;
  /** The fields that rows can have. */
  names: string[];
}

const CALENDAR_INTERVALS = new Map([
  ['second', SECOND],
  ['minute', MINUTE],
  ['hour', HOUR],
  ['day', DAY],
]);

const UTC = /^(Z|(Etc\/)?(UTC|GMT)|[+-]00(:?00)?)$/;

/** Their answers depend on how much is read at once, which would make results arbitrary. */
const UNREPEATABLE_TYPES = ['cumulative_sum', 'cumulative_cardinality', 'normalize', 'global'];

const MULTI_VALUE_TYPES = `boxplot extended_stats geo_bounds matrix_stats stats string_stats
  top_hits`.split(/\s+/);

const histogramOf = (node: AggregationNode) => compositeSources(node)[0] ?? node;

function findTimeline(root: AggregationNode, timeField: string): AggregationNode {
  const all = flatten([root]);
  const dividesTime = ({ type, options }: AggregationNode) =>
    type === 'date_histogram' || (type === 'histogram' && options.field === timeField);
  if (all.flatMap((node) => [node, ...compositeSources(node)]).filter(dividesTime).length !== 1) {
    throw badAggregations('must hold exactly one date_histogram');
  }
  if (all.some((node) => node.type === 'composite' && node !== root)) {
    throw badAggregations('may have a composite aggregation only at the top');
  }
  if (root.type === 'composite' && !dividesTime(histogramOf(root))) {
    throw badAggregations(`[${root.name}] must have the date_histogram as its first source`);
  }
  let node = root;
  while (!dividesTime(histogramOf(node))) {
    const [only, ...siblings] = node.children;
    if (!only || siblings.length > 0) {
      throw badAggregations(`[${node.name}] must hold the date_histogram and nothing beside it`);
    }
    node = only;
  }
  return node;
}

function intervalOf({ name, options }: AggregationNode): number {
  const given = options.fixed_interval ?? options.calendar_interval ?? options.interval;
  const text = String(given);
  const interval =
    typeof given === 'number' ? given : (CALENDAR_INTERVALS.get(text) ?? tryParseDuration(text));
  if (interval && Number.isInteger(interval) && interval > 0) return interval;
  throw badAggregations(
    `[${name}] needs an interval of fixed length, such as a fixed_interval of 5m or 7d`,
  );
}

function checkHistogram({ name, options }: AggregationNode, timeField: string) {
  if (options.field !== timeField) {
    throw badAggregations(`[${name}] must be on the job's time field [${timeField}]`);
  }
  if (!UTC.test(String(options.time_zone ?? 'UTC'))) {
    throw badAggregations(`[${name}] must have the time_zone UTC`);
  }
  if (options.offset) throw badAggregations(`[${name}] cannot have an offset`);
  if (options.order === 'desc') throw badAggregations(`[${name}] must be in ascending order`);
}

function checkReadable(node: AggregationNode, fields: string[]) {
  const { name, type, options, children } = node;
  if (UNREPEATABLE_TYPES.includes(type) || Number(options.shift) > 0) {
    throw badAggregations(`[${name}] cannot be used: a datafeed reads time piece by piece`);
  }
  const percents = type === 'percentiles' ? options.percents : [50];
  const isSingle = !MULTI_VALUE_TYPES.includes(type) && [percents].flat().length === 1 && percents;
  if (fields.includes(name) && !isSingle) {
    throw badAggregations(`[${name}] gives several values, and a field takes one`);
  }
  const splits = sameLevel(children).filter(isMultiBucket);
  if (splits.length > 1) {
    const names = splits.map((split) => split.name).join(', ');
    throw badAggregations(`[${names}] each split the same bucket: nest one inside the other`);
  }
}

function lookBehindOf({ type, options }: AggregationNode): number {
  if (type === 'derivative') return 1;
  if (type === 'serial_diff') return Number(options.lag ?? 1);
  if (!type.startsWith('moving_')) return 0;
  return Number(options.window ?? 5) - Number(options.shift ?? 0);
}

/** Throws a 400 that says what keeps the aggregations from being read as a time series. */
export function planAggregations(
  aggregations: JsonObject,
  timeField: string,
  fields: string[],
): AggregationPlan {
  const [root, ...others] = parseAggregations(aggregations);
  if (!root || others.length > 0) throw badAggregations('must have exactly one at the top');
  const timeline = findTimeline(root, timeField);
  checkHistogram(histogramOf(timeline), timeField);
  const latestTime = timeline.children.find(
    ({ type, options }) => type === 'max' && options.field === timeField,
  );
  if (!latestTime) {
    throw badAggregations(`[${timeline.name}] must hold a max aggregation on [${timeField}]`);
  }
  const all = flatten([root]);
  all.forEach((node) => checkReadable(node, fields));
  return {
    root,
    timeline,
    interval: intervalOf(histogramOf(timeline)),
    latestTime,
    lookBehind: sumBy(all, lookBehindOf),
    names: ['doc_count', ...[...all, ...compositeSources(root)].map(({ name }) => name)],
  };
}
