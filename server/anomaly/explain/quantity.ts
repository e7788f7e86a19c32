import { FUNCTIONS } from '../../../common/anomaly/functions';
import type { Detector } from '../../../common/anomaly/job_config';
import { isJsonObject } from '../../../common/json';
import { isMeasurable, isPreAggregated } from '../../../common/sources';
import { flatten, parseAggregations } from '../datafeed/aggregation_tree';
import type { Metric } from '../results/reader/results_search';
import type { JobSource } from '../results/reader/source_query';
import { meanOf, pooled, tallyOf } from './tally';
import type { Tally } from './tally';

interface Stats {
  count: number;
  sum: number;
  min: number | null;
  max: number | null;
  sum_of_squares: number | null;
}

export interface Bucket {
  doc_count: number;
  stats?: Stats;
  levels?: Stats;
  sum?: Metric;
  weight?: Metric;
  weighted?: Metric;
}

/** What is explained. Only counts, sums and means can be shared out among documents. */
export interface Quantity {
  label: string;
  isMean: boolean;
  /** What an aggregation takes to read the number, unless documents are counted. */
  values?: { field: string } | { script: unknown };
  /** The same for its level, where that is not the number itself. */
  levels?: object;
  /** The least and the greatest of the numbers seen, where a query can filter by them. */
  extent?: { field: string; least: number; most: number };
  aggs: object;
  read(bucket: Bucket): Tally;
  /** Says so where this is not what the detector measures. */
  notice?: string;
}

export const COUNT: Quantity = {
  label: 'count',
  isMean: false,
  aggs: {},
  read: ({ doc_count }) => tallyOf(doc_count),
};

type Values = NonNullable<Quantity['values']>;

const plain = (values: Values) => ({
  values,
  aggs: { stats: { extended_stats: values } },
  read: ({ doc_count, stats }: Bucket) =>
    stats?.count
      ? tallyOf(doc_count, stats.count, stats.sum, stats.sum_of_squares ?? 0)
      : tallyOf(0),
});

/** Each document's value is the mean of `weight` others. */
const weighted = (value: Values, weight: Values) => ({
  values: value,
  aggs: {
    ...plain(value).aggs,
    weight: { sum: weight },
    weighted: { weighted_avg: { value, weight } },
  },
  read(bucket: Bucket): Tally {
    const rows = plain(value).read(bucket);
    const [total, mean] = [bucket.weight?.value ?? 0, bucket.weighted?.value ?? 0];
    const spread = rows.squares / rows.weight - (rows.sum / rows.weight) ** 2 || 0;
    return tallyOf(rows.docs, total, mean * total, (spread + mean ** 2) * total);
  },
});

/** A downsampled gauge keeps no spread, which the ordinary stretches must then show. */
const summarised = (values: Values) => ({
  values,
  aggs: { sum: { sum: values }, weight: { value_count: values } },
  read({ doc_count: docs, ...bucket }: Bucket): Tally {
    const [sum, weight] = [bucket.sum?.value ?? 0, bucket.weight?.value ?? 0];
    return tallyOf(docs, weight, sum, weight > 0 ? sum ** 2 / weight : 0);
  },
});

const LEVEL = 'double v = _value / params.unit; return Math.signum(v) * Math.log1p(Math.abs(v));';
/** Down to this part of the mean, a level is a logarithm. */
const SMALL = 0.05;

/**
 * A few huge values drown a shift of all the others, but not of their logarithms. A value's level is
 * one that also takes zero and less. `buckets` show how large the values are.
 */
export function withLevels(quantity: Quantity, buckets: Bucket[]): Quantity {
  const { values, aggs, read } = quantity;
  if (!values || !('field' in values) || !('stats' in aggs)) return quantity;
  const all = pooled(buckets.map(read));
  const least = Math.min(...buckets.map(({ stats }) => stats?.min ?? 0));
  const most = Math.max(...buckets.map(({ stats }) => stats?.max ?? 0));
  const size = Math.sqrt(all.squares / all.weight);
  const unit = Math.min(Math.max(SMALL * Math.abs(meanOf(all)), -least), size) || 1;
  const levels = { ...values, script: { source: LEVEL, params: { unit } } };
  return {
    ...quantity,
    levels,
    extent: { ...values, least, most },
    aggs: { ...aggs, levels: { extended_stats: levels } },
    read(bucket) {
      const tally = read(bucket);
      const { count = 0, sum = 0, sum_of_squares: squares } = bucket.levels ?? {};
      const each = tally.weight / (count || 1);
      return { ...tally, levels: sum * each, levelSquares: (squares ?? 0) * each };
    },
  };
}

/** The source's field behind a name of the job's, which may be that of one of its aggregations. */
export function fieldBehind({ documents }: JobSource, name: string): string | undefined {
  const { aggregations } = documents.datafeed;
  if (!aggregations) return name;
  const node = flatten(parseAggregations(aggregations)).find((one) => one.name === name);
  if (!node) return name;
  const isSimple = ['avg', 'sum', 'min', 'max'].includes(node.type) && isJsonObject(node.options);
  return isSimple && typeof node.options.field === 'string' ? node.options.field : undefined;
}

function numbersOf(source: JobSource, name: string | undefined) {
  const behind = name && fieldBehind(source, name);
  if (!behind) return undefined;
  if (source.scriptOf(behind)) return { values: source.valuesOf(behind), isSummary: false };
  const field = source.fields.get(behind);
  const isRate = source.job.config.analysis_config.counters?.fields.includes(behind);
  if (!field?.aggregatable || !isMeasurable(field) || isRate || field.metric === 'counter') {
    return undefined;
  }
  return { values: { field: behind }, isSummary: isPreAggregated(field) };
}

export function quantityOf(source: JobSource, detector: Detector): Quantity {
  const { measure, field, label, kind } = FUNCTIONS[detector.function];
  const name = detector.field_name;
  const weights = source.documents.datafeed.aggregations
    ? undefined
    : numbersOf(source, source.job.config.analysis_config.summary_count_field_name)?.values;
  const count = weights ? { ...COUNT, ...plain(weights) } : COUNT;
  if (measure === 'count' || kind === 'rare') return count;
  const numbers = field === 'number' ? numbersOf(source, name) : undefined;
  if (!numbers) {
    const why =
      field === 'number'
        ? `The values that the job analyses as [${name}] are not those of single documents`
        : `“${label}” cannot be shared out among documents`;
    return { ...count, notice: `${why}, so this explains the number of documents.` };
  }
  const { values, isSummary } = numbers;
  const reading = (isSummary ? summarised : plain)(values);
  if (measure === 'sum') return { label: `sum(${name})`, isMean: false, ...reading };
  const isMean = measure === 'mean' || measure === 'metric';
  return {
    label: `mean(${name})`,
    isMean: true,
    ...(weights && !isSummary ? weighted(values, weights) : reading),
    notice: isMean
      ? undefined
      : `A ${label.toLowerCase()} cannot be shared out among documents, so this explains the mean.`,
  };
}
