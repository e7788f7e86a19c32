import { DAY, WEEK } from '../duration';

/** The side of the typical value on which a function reports. */
export type Side = 'both' | 'high' | 'low';

/** `count` values are whole and never negative. */
export type ValueKind = 'count' | 'non_negative' | 'real';

export type Statistic = 'count' | 'sum' | 'min' | 'max';

/** How a row is taken in. `totals` are numbers that a summary count does not multiply. */
export type Intake = 'rows' | 'times' | 'numbers' | 'totals' | 'histogram' | 'texts' | 'points';

/** What is kept of the rows of one series in one bucket. The intake decides which parts it has. */
export interface Gathered extends Record<Statistic, number> {
  histogram?: { median(count: number): number };
  variance(): number;
  texts?: ReadonlySet<string>;
  textLength(): number;
  compressedLength(): number;
}

export interface AggregateAnswer {
  value?: number | null;
  variance?: number | null;
  values?: Record<string, number | null>;
}

interface Basics {
  label: string;
  /** `each` gives the function a `high_` and a `low_` form. */
  sides: Side | 'each';
  /** The name of a form for which an empty bucket is a gap, not zero. */
  skippingEmpty?: string;
  /** The `function_description` of its records, if that is not its name. */
  description?: string;
  intake: Intake;
  /**
   * What the cluster must work out to spare us the rows. With none, it groups by the field. Null if
   * the rows themselves are needed, or the cluster would approximate.
   */
  statistics: Statistic[] | null;
  /** The aggregation that draws it from the source. Null draws the number of events instead. */
  aggregate: ((values: object, weight?: object) => object) | null;
  /** Finds the number in that aggregation's answer, if it is not the `value`. */
  readAggregate?(answer: AggregateAnswer): number | null | undefined;
}

/** One number for each bucket. */
export interface Quantity extends Basics {
  kind: ValueKind;
  /** Its name in the `model_feature` of plots and forecasts. */
  feature: string;
  /**
   * How the parts of a bucket make up its value, which decides who is to blame for it. The total of
   * an empty bucket is zero.
   */
  composition: 'total' | 'average' | 'spread' | 'extreme';
  /** NaN where the rows give no value. */
  read(rows: Gathered): number;
  /** A cheap stand-in for `read`, by which to share a total out among its parts. */
  bulk?(rows: Gathered): number;
}

/** Several quantities at once. Charts draw the first. */
interface Several extends Basics {
  kind: 'several';
  parts: ReadonlyArray<'mean' | 'min' | 'max'>;
}

/** No quantity, so it has a model of its own, and its own words for an anomaly. */
type Pattern = Basics & { unusual: string; unusualInPopulation?: string } & (
    { kind: 'rare' | 'point' } | { kind: 'time'; period: number }
  );

export type MeasureSpec = Quantity | Several | Pattern;

const UNDRAWN = { sides: 'both', aggregate: null } as const;
const RARE = { ...UNDRAWN, kind: 'rare', description: 'rare', intake: 'rows' } as const;
const TIME = { ...UNDRAWN, kind: 'time', description: 'time', intake: 'times' } as const;

/** All that a detector can measure in a bucket. Function names, forms and charts follow from it. */
export const MEASURES = {
  count: {
    label: 'Number of documents',
    sides: 'each',
    skippingEmpty: 'non_zero_count',
    intake: 'rows',
    statistics: [],
    kind: 'count',
    feature: 'count per bucket',
    composition: 'total',
    read: (rows) => rows.count,
    aggregate: null,
  },
  distinct_count: {
    label: 'Number of distinct values',
    sides: 'each',
    intake: 'texts',
    statistics: [],
    kind: 'count',
    feature: 'unique count per bucket',
    composition: 'total',
    read: (rows) => rows.texts?.size ?? 0,
    aggregate: (values) => ({ cardinality: { ...values, precision_threshold: 3000 } }),
  },
  mean: {
    label: 'Mean',
    sides: 'each',
    intake: 'numbers',
    statistics: ['count', 'sum'],
    kind: 'real',
    feature: 'arithmetic mean value',
    composition: 'average',
    read: (rows) => rows.sum / rows.count,
    aggregate: (value, weight) => (weight ? { weighted_avg: { value, weight } } : { avg: value }),
  },
  median: {
    label: 'Median',
    sides: 'each',
    intake: 'histogram',
    statistics: null,
    kind: 'real',
    feature: 'median value',
    composition: 'average',
    read: (rows) => rows.histogram?.median(rows.count) ?? NaN,
    aggregate: (values) => ({ percentiles: { ...values, percents: [50] } }),
    readAggregate: ({ values = {} }) => Object.values(values)[0],
  },
  min: {
    label: 'Minimum',
    sides: 'low',
    intake: 'numbers',
    statistics: ['count', 'min'],
    kind: 'real',
    feature: 'minimum value',
    composition: 'extreme',
    read: (rows) => rows.min,
    aggregate: (values) => ({ min: values }),
  },
  max: {
    label: 'Maximum',
    sides: 'high',
    intake: 'numbers',
    statistics: ['count', 'max'],
    kind: 'real',
    feature: 'maximum value',
    composition: 'extreme',
    read: (rows) => rows.max,
    aggregate: (values) => ({ max: values }),
  },
  metric: {
    label: 'Minimum, mean and maximum',
    sides: 'both',
    description: 'mean',
    intake: 'numbers',
    statistics: ['count', 'sum', 'min', 'max'],
    kind: 'several',
    parts: ['mean', 'min', 'max'],
    aggregate: (values) => ({ avg: values }),
  },
  varp: {
    label: 'Variance',
    sides: 'each',
    intake: 'histogram',
    statistics: null,
    kind: 'non_negative',
    feature: 'variance of values',
    composition: 'spread',
    read: (rows) => rows.variance(),
    aggregate: (values) => ({ extended_stats: values }),
    readAggregate: ({ variance }) => variance,
  },
  sum: {
    label: 'Sum',
    sides: 'each',
    skippingEmpty: 'non_null_sum',
    intake: 'totals',
    statistics: ['count', 'sum'],
    kind: 'real',
    feature: 'bucket sum',
    composition: 'total',
    read: (rows) => rows.sum,
    aggregate: (values) => ({ sum: values }),
  },
  rare: {
    ...RARE,
    label: 'Rare values',
    statistics: [],
    unusual: 'A rarely seen value',
    unusualInPopulation: 'Uses a value that few others do',
  },
  freq_rare: {
    ...RARE,
    label: 'Frequent use of rare values',
    statistics: [],
    unusual: 'Often uses values that few others do',
  },
  info_content: {
    label: 'Information content',
    sides: 'each',
    intake: 'texts',
    statistics: [],
    kind: 'non_negative',
    feature: 'information content per bucket',
    composition: 'total',
    read: (rows) => rows.compressedLength(),
    bulk: (rows) => rows.textLength(),
    aggregate: null,
  },
  time_of_day: {
    ...TIME,
    label: 'Unusual time of day',
    statistics: null,
    period: DAY,
    unusual: 'At an unusual time of day',
  },
  time_of_week: {
    ...TIME,
    label: 'Unusual time of week',
    statistics: null,
    period: WEEK,
    unusual: 'At an unusual time of the week',
  },
  lat_long: {
    ...UNDRAWN,
    label: 'Unusual location',
    intake: 'points',
    statistics: null,
    kind: 'point',
    unusual: 'In an unusual place',
  },
} as const satisfies Record<string, MeasureSpec>;
