import type { IncidentResult } from '../../../common/anomaly/incidents';
import type { DetectionRule, JobConfig } from '../../../common/anomaly/job_config';
import type { Statistic } from '../../../common/anomaly/measures';
import type {
  AnomalyBucket,
  AnomalyInfluencer,
  AnomalyRecord,
  CategoryDefinition,
  DataCounts,
  ModelChangeAnnotation,
  ModelForecast,
  ModelPlot,
  ModelSizeStats,
} from '../../../common/anomaly/results';
import type { RuleFilter, ScheduledEvent } from '../../../common/anomaly/rules';
import type { Counts } from './counts';

/** The part of a parsed job that detection reads. */
export type EngineJob = { job_id: string } & Pick<
  JobConfig,
  | 'analysis_config'
  | 'analysis_limits'
  | 'model_plot_config'
  | 'custom_settings'
  | 'renormalization_window_days'
  | 'sensitivity'
>;

/**
 * Work in slices of a few milliseconds. The caller may give the event loop a turn between any two,
 * but must not use the engine for anything else until the work is done.
 */
export type Sliced<Result = void> = Generator<undefined, Result, void>;

/**
 * The values of `Engine.fields`, in that order: text, numbers, bigints or booleans, or arrays of
 * them for a field with several values. Null and undefined are missing. Numeric text is read as a
 * number; a point is `"lat,lon"`, `{lat, lon}`, `[lon, lat]`, GeoJSON or WKT. Several numbers may
 * come summed up, as `{min, max, sum, value_count}` or as a histogram's `{values, counts}`.
 */
export type Row = ArrayLike<unknown>;

/** How the cluster can aggregate rows for a job without changing its results. */
export interface SummaryPlan {
  /** Group by bucket and by all of these, keeping rows that lack a value as a group of their own. */
  groupBy: string[];
  metrics: Array<{ field: string; statistics: Statistic[] }>;
}

/** The rows of one bucket that agree in every `groupBy` field. */
export interface Summary {
  /** The time of the latest row or, failing that, any time in the bucket. */
  time: number;
  /** The time of the earliest row, if known. Only the data counts use it. */
  earliest?: number;
  rowCount: number;
  /** In the order of `groupBy`; null where the rows lack the field. */
  keys: Row;
  /** In the order of `metrics`. `count` counts values; the answer of a `stats` aggregation fits. */
  metrics: ReadonlyArray<Partial<Record<Statistic, number | null>>>;
}

/** Says that an anomaly outranks some earlier ones: pass each result in the range to `renormalized`. */
export interface Renormalization {
  /** The results with `from <= timestamp < to` and a score above zero may change. */
  from: number;
  to: number;
  /** The score of the later anomaly. */
  score: number;
}

export interface BucketResults {
  bucket: AnomalyBucket;
  /** The highest score first, like the influencers. */
  records: AnomalyRecord[];
  influencers: AnomalyInfluencer[];
  /** Empty unless the job enables `model_plot_config`. */
  modelPlots: ModelPlot[];
  /** Empty unless the job has `model_plot_config.annotations_enabled`. */
  annotations: ModelChangeAnnotation[];
  /** The definitions that are new or changed; each replaces the one with its `category_id`. */
  categories: CategoryDefinition[];
  /** Every incident that is open, and those that ended in this bucket. None if it is interim. */
  incidents: IncidentResult[];
  renormalization?: Renormalization;
}

/** What can change while a job runs. Whatever is left out stays as it is. */
export interface LiveSettings {
  /** The rules of each detector, by its index. At first, those in the job. */
  rules?: ReadonlyArray<readonly DetectionRule[] | undefined>;
  filters?: readonly RuleFilter[];
  events?: readonly ScheduledEvent[];
}

export type InputCounts = Counts;

/** A part of what one bucket holds, as plain JSON. */
export type SavedInput = readonly [type: string, start: number, ...content: unknown[]];

/** What has been gathered and not yet analysed. Restoring it gives the same results as its rows. */
export interface BucketInput {
  readonly openBuckets: number[];
  /** The start of the bucket with which `advance` would begin. */
  readonly nextToClose: number | undefined;
  /** Nothing for a bucket without rows. */
  save(start: number): Iterable<SavedInput>;
  /** A bucket's first part replaces what it held. No count changes. */
  restore(part: SavedInput): void;
  saveCounts(): InputCounts;
  restoreCounts(counts: InputCounts): void;
}

/** Rows in, results out. It has no clock and does no I/O; times are epoch milliseconds. */
export interface Engine {
  /** The fields of a row. The time is not among them. */
  readonly fields: readonly string[];

  readonly input: BucketInput;

  /** The size to which its models can grow. Cheap to ask, and up to date between any two slices. */
  readonly memoryBytes: number;

  /** Where the buckets that are closed or skipped end. Undefined until there are some. */
  readonly closedUntil: number | undefined;

  /** The start of the earliest bucket that holds rows and is not closed. */
  readonly firstOpenBucket: number | undefined;

  /** The latest row's time less the job's `latency`: how far the data alone lets one advance. */
  readonly watermark: number;

  /**
   * Adds a row to its bucket, and closes nothing. Rows may come in any order, for any buckets that
   * are still open, with the same results. A row for a closed bucket or with a time that is NaN is
   * counted, and false is returned. The row is not kept, so one array can serve for all.
   * It stands for several `documents` if it comes from a rollup or from downsampling.
   */
  add(time: number, row: Row, documents?: number): boolean;

  /** Adds a row of `CounterRates`. Detectors of counters see these alone, and no count changes. */
  addRates(time: number, row: Row): void;

  /** As `add`, for rows that were aggregated by the job's `planSummaries`. */
  addSummary(summary: Summary): boolean;

  /**
   * Closes every bucket that ends at or before `time`, empty ones too, starting at the first row
   * the job ever had. Yields each bucket's results, and undefined between slices of a large one.
   * The caller may stop, and save, right after any results; never after an undefined.
   * The data stops inside the bucket that starts at `partialBucket`, so it is not called low.
   */
  advance(time: number, partialBucket?: number): Generator<BucketResults | undefined, void, void>;

  /**
   * Results so far for the open buckets that hold rows, marked `is_interim`. Changes nothing, so
   * the caller may stop anywhere. A count or sum is not called low while it can still grow.
   */
  interim(): Generator<BucketResults | undefined, void, void>;

  /**
   * Moves on to the first bucket that starts at or after `time`. The buckets passed over give no
   * results and teach nothing, and rows in them are dropped.
   */
  skipTo(time: number): void;

  /** Affects the buckets that close from now on. Settings are not part of the saved state. */
  configure(settings: LiveSettings): void;

  /**
   * Predictions for `duration` from `closedUntil` on, some at a time. Changes nothing.
   * Throws a 400 at once if the job has no series that can be forecast.
   */
  forecast(forecastId: string, duration: number): Generator<ModelForecast[], void, void>;

  /** `input_bytes` is 0: only the caller knows it. */
  dataCounts(): DataCounts;

  modelSizeStats(): ModelSizeStats;

  /** Every category, with its current `num_matches`. */
  categories(): CategoryDefinition[];

  /** The whole state, open buckets included, as lines of text without line breaks. */
  save(): Generator<string, void, void>;
}
