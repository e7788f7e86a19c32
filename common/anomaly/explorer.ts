import * as z from 'zod';
import { timeZoneSchema } from '../schema';
import type { Runner } from '../jobs';
import type { Detector } from './job_config';
import { detectionRuleSchema } from './job_config';
import type { AnomalyRecord, CategoryDefinition } from './results';

/** What the result pages ask of the server, and its answers. Times are epoch milliseconds. */

/** How deep the cluster lets one page into a search. */
export const RESULT_WINDOW = 10_000;

export interface TimeSpan {
  from: number;
  /** Excluded. */
  to: number;
}

const instant = z.int().min(-8e15).max(8e15);
const inOrder = ({ from, to }: TimeSpan) => from < to;
const OUT_OF_ORDER = { path: ['to'], error: 'must be later than [from]' };

const entitySchema = z.strictObject({ field: z.string().min(1), value: z.string() });

/** One value of a split or influencer field. */
export type Entity = z.infer<typeof entitySchema>;

const entityFilterSchema = entitySchema.extend({ exclude: z.boolean().optional() });
export type EntityFilter = z.infer<typeof entityFilterSchema>;

export const ONSETS = ['all', 'sudden', 'sustained'] as const;
export type Onset = (typeof ONSETS)[number];

/** Job ids, groups or patterns. */
export const jobListSchema = z.array(z.string().min(1)).min(1);

/** Which anomalies a view holds. Filters on one field are alternatives; all others must hold. */
export const scopeSchema = z
  .strictObject({
    jobs: jobListSchema,
    from: instant,
    to: instant,
    min_score: z.number().min(0).max(100).default(0),
    onset: z.enum(ONSETS).default('all'),
    filters: z.array(entityFilterSchema).max(100).default([]),
  })
  .refine(inOrder, OUT_OF_ORDER);

export type ScopeInput = z.input<typeof scopeSchema>;
export type Scope = z.output<typeof scopeSchema>;

/** The `view_by` that gives a lane per job. An influencer may well be called `job_id`. */
export const BY_JOB = '_job';

export const lanesRequestSchema = scopeSchema.safeExtend({
  /** An influencer field or `BY_JOB`. Without it, there is one overall lane. */
  view_by: z.string().min(1).optional(),
  /** Ranks the lanes by their worst score in this part of the range, and drops the quiet ones. */
  rank_within: z.strictObject({ from: instant, to: instant }).optional(),
  size: z.int().min(1).max(200).default(10),
  max_cells: z.int().min(1).max(200).default(100),
  time_zone: timeZoneSchema.default('UTC'),
});

export interface Lane {
  /** The job id or influencer value; empty for the overall lane. */
  value: string;
  /** The worst score of each cell, or null where there is no result. */
  scores: Array<number | null>;
}

/** The kind of result whose score is shown. Only records know their entities and onset. */
export type ScoreBasis = 'bucket' | 'influencer' | 'record';

export interface Lanes {
  /** Cell `i` runs from `edges[i]` to `edges[i + 1]`. */
  edges: number[];
  interval: number;
  lanes: Lane[];
  has_more: boolean;
  basis: ScoreBasis;
}

export interface TopInfluencers {
  basis: ScoreBasis;
  fields: Array<{
    field: string;
    values: Array<{ value: string; max_score: number }>;
  }>;
}

export const RECORD_SORTS = ['record_score', 'timestamp', 'multi_bucket_impact', 'job_id'] as const;

/** One time series of a detector. A split field that is left out stands for all its values. */
const seriesKeySchema = z.strictObject({
  job_id: z.string().min(1),
  detector_index: z.int().nonnegative().default(0),
  entities: z.array(entitySchema).max(3).default([]),
});
export type SeriesKey = z.output<typeof seriesKeySchema>;

export const recordsRequestSchema = scopeSchema.safeExtend({
  series: seriesKeySchema.optional(),
  sort: z.enum(RECORD_SORTS).default('record_score'),
  desc: z.boolean().default(true),
  offset: z.int().nonnegative().default(0),
  size: z.int().min(1).max(RESULT_WINDOW).default(25),
});

/** A record with the id of its document, and its category if it is about one. */
export interface Anomaly extends AnomalyRecord {
  id: string;
  category?: Pick<CategoryDefinition, 'terms' | 'regex' | 'examples'>;
  /** The zone whose clock the job reads, if it is not UTC. */
  time_zone?: string;
}

export interface AnomalyPage {
  count: number;
  anomalies: Anomaly[];
}

export const seriesSpanSchema = seriesKeySchema
  .extend({ from: instant, to: instant })
  .refine(inOrder, OUT_OF_ORDER);

export const seriesRequestSchema = seriesSpanSchema.safeExtend({
  max_points: z.int().min(10).max(2000).default(500),
  min_score: z.number().min(0).max(100).default(0),
  onset: z.enum(ONSETS).default('all'),
  forecast_id: z.string().min(1).optional(),
  time_zone: timeZoneSchema.default('UTC'),
});

export interface SeriesPoint {
  time: number;
  /** Null in a gap. */
  actual: number | null;
  lower?: number;
  upper?: number;
}

/** The label of a line that counts events, because its function gives no number to draw. */
export const EVENTS_LABEL = 'events';

export interface Series {
  /** The time that a point covers: a whole number of buckets, which it averages. */
  interval: number;
  bucket_span: number;
  /** What the line shows, such as `mean(bytes)`. */
  label: string;
  points: SeriesPoint[];
  /** The worst of each point. */
  anomalies: Anomaly[];
  scheduled_events: Array<TimeSpan & { description: string }>;
  /** The prediction is in `actual`. */
  forecast: SeriesPoint[];
  /** Why the line is missing or approximate. */
  notice?: string;
}

export const entityValuesRequestSchema = seriesKeySchema.extend({
  field: z.string().min(1),
  search: z.string().max(200).default(''),
});

/** The values with the worst anomalies come first. */
export type EntityValues = Array<{ value: string; max_score: number }>;

export const rulePreviewRequestSchema = z.strictObject({
  job_id: z.string().min(1),
  detector_index: z.int().nonnegative(),
  rule: detectionRuleSchema,
  /** The items of every list that the rule names, as they will be once it is saved. */
  filters: z
    .array(z.strictObject({ filter_id: z.string(), items: z.array(z.string()) }))
    .default([]),
});

export interface RulePreview {
  /** How many records the detector has, and how many of them, the worst first, were tested. */
  total: number;
  tested: number;
  hidden: number;
  hidden_critical: number;
  /** The worst of the hidden ones. */
  anomalies: Anomaly[];
}

/** The documents behind an anomaly, and the search that finds them. */
export interface SourceDocuments extends TimeSpan {
  indices: string[];
  time_field: string;
  /** Without the time range. */
  query: Record<string, unknown>;
  runtime_mappings?: Record<string, unknown>;
  /** Fields that a script or an aggregation makes up, by which no query can filter. */
  unfiltered_fields: string[];
  count: number;
  documents: Array<{ time: number; source: Record<string, unknown> }>;
}

/** What the result pages need to know of a job. */
export interface ExplorerJob {
  job_id: string;
  description: string;
  groups: string[];
  runner: Runner;
  bucket_span: number;
  detectors: Detector[];
  influencers: string[];
  has_model_plot: boolean;
  has_source: boolean;
}

/** The worst anomaly of each of the worst series. */
export interface WorstAnomalies {
  anomalies: Anomaly[];
}
