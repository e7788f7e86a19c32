/** The cluster's answer to a `stats` aggregation. */
export interface Stats {
  count: number;
  min: number | null;
  max: number | null;
  sum: number;
}

/** One thing that a row can store about a field's values, and that merges with its like. */
export interface Summary {
  /** The aggregation that gives it over raw documents. Verify reports it under this name. */
  name: 'min' | 'max' | 'sum' | 'value_count';
  mapping: { type: string; index?: false };
  /** What the source is asked. Summaries with the same function share one aggregation. */
  ask(field: string): object;
  read(answer: Stats): number | null;
  /** What it is of no values. */
  empty: number | null;
  /** The aggregation that joins those of several rows. */
  merge: 'min' | 'max' | 'sum';
  /** Whether further documents, with none taken away, could turn `before` into `now`. */
  canGrow(before: number, now: number): boolean;
  /** The size against which its rounding errors are measured, if not its own. */
  errorScale?(answer: Stats): number;
}

/** Aggregations read doc values, so numbers that no query looks up need no index. */
const STATISTIC = {
  mapping: { type: 'double', index: false },
  ask: (field: string) => ({ stats: { field } }),
} as const;

const MIN: Summary = {
  ...STATISTIC,
  name: 'min',
  read: ({ min }) => min,
  empty: null,
  merge: 'min',
  canGrow: (before, now) => now <= before,
};
const MAX: Summary = {
  ...STATISTIC,
  name: 'max',
  read: ({ max }) => max,
  empty: null,
  merge: 'max',
  canGrow: (before, now) => now >= before,
};
const COUNT: Summary = {
  ...MAX,
  name: 'value_count',
  read: ({ count }) => count,
  empty: 0,
  merge: 'sum',
};
const SUM: Summary = {
  ...COUNT,
  name: 'sum',
  read: ({ sum }) => sum,
  canGrow: () => true,
  errorScale: ({ min, max, count }) => Math.max(Math.abs(min ?? 0), Math.abs(max ?? 0)) * count,
};

interface MetricDefinition {
  label: string;
  /** What a row stores, each under `<field>.<metric>.<key>`. */
  columns: { value: Summary } & Record<string, Summary>;
  /** Its value from those of its columns, in their order. */
  result(columns: Array<number | null>): number | null;
  /** What it gives of a date field. */
  ofDates: 'time' | 'number' | 'refused';
  /** Parts add up to the whole: charts may stack it, and a row without values stores a zero. */
  adds: boolean;
  /** How the cluster ranks terms by it, over rows and raw documents alike. */
  ranking: 'values' | 'count' | 'mean';
  /** What Elasticsearch sorts a bucket without values by. NaN always comes last. */
  emptyRank: number;
}

const single = (value: Summary) => ({
  columns: { value },
  result: ([only = null]: Array<number | null>) => only,
  adds: value.merge === 'sum',
  ranking: 'values' as const,
});

export const METRICS = ['min', 'max', 'sum', 'avg', 'value_count'] as const;
export type Metric = (typeof METRICS)[number];

/** All that the indexer, searches, verify, repair and the pages know of each metric. */
export const METRIC: Record<Metric, MetricDefinition> = {
  min: { ...single(MIN), label: 'Minimum', ofDates: 'time', emptyRank: Infinity },
  max: { ...single(MAX), label: 'Maximum', ofDates: 'time', emptyRank: -Infinity },
  sum: { ...single(SUM), label: 'Sum', ofDates: 'refused', emptyRank: 0 },
  avg: {
    label: 'Average',
    columns: { value: SUM, _count: COUNT },
    result: ([sum, count]) => (count ? (sum ?? 0) / count : null),
    ofDates: 'refused',
    adds: false,
    ranking: 'mean',
    emptyRank: NaN,
  },
  value_count: {
    ...single(COUNT),
    label: 'Value count',
    ofDates: 'number',
    ranking: 'count',
    emptyRank: 0,
  },
};

export const metricLabel = (metric: Metric, field: string) => `${METRIC[metric].label} of ${field}`;
