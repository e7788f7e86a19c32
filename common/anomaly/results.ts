/** Result documents as in `.ml-anomalies-*`. Times are epoch milliseconds, spans are seconds. */

interface TimedResult {
  job_id: string;
  timestamp: number;
  bucket_span: number;
}

interface ScoredResult extends TimedResult {
  is_interim: boolean;
}

export interface SplitFields {
  partition_field_name?: string;
  partition_field_value?: string;
  by_field_name?: string;
  by_field_value?: string;
  over_field_name?: string;
  over_field_value?: string;
}

export interface BucketInfluencer extends ScoredResult {
  result_type: 'bucket_influencer';
  /** An influencer field, or `bucket_time` for the bucket as a whole. */
  influencer_field_name: string;
  probability: number;
  raw_anomaly_score: number;
  anomaly_score: number;
  initial_anomaly_score: number;
}

export interface AnomalyBucket extends ScoredResult {
  result_type: 'bucket';
  anomaly_score: number;
  initial_anomaly_score: number;
  event_count: number;
  bucket_influencers: BucketInfluencer[];
  processing_time_ms: number;
  /** Descriptions of the scheduled events that overlap the bucket. */
  scheduled_events?: string[];
}

export interface Influence {
  influencer_field_name: string;
  influencer_field_values: string[];
}

/** Many series that moved together. */
export interface FleetShift {
  /** The split fields that they differ in, and that the record therefore lacks. */
  field_names: string[];
  size: number;
  /** How many of them moved by a standard deviation or more. */
  moved: number;
}

export interface AnomalyCause extends SplitFields {
  probability: number;
  function: string;
  function_description: string;
  field_name?: string;
  actual?: number[];
  typical?: number[];
  /** For `lat_long`: each point as `lat,lon`. */
  geo_results?: { actual_point: string; typical_point: string };
  influencers?: Influence[];
  fleet?: FleetShift;
}

export interface ScoreExplanation {
  anomaly_type?: 'spike' | 'dip';
  anomaly_length?: number;
  single_bucket_impact?: number;
  multi_bucket_impact?: number;
  anomaly_characteristics_impact?: number;
  lower_confidence_bound?: number;
  typical_value?: number;
  upper_confidence_bound?: number;
  high_variance_penalty?: boolean;
  incomplete_bucket_penalty?: boolean;
  multimodal_distribution?: boolean;
  by_field_first_occurrence?: boolean;
  by_field_relative_rarity?: number;
  /** The score was held back, because the anomaly repeats one that was just reported. */
  quietened?: boolean;
}

/** Each split and influencer value also appears, in an array, under its field's own name. */
export interface AnomalyRecord extends AnomalyCause, ScoredResult {
  result_type: 'record';
  detector_index: number;
  record_score: number;
  initial_record_score: number;
  multi_bucket_impact?: number;
  anomaly_score_explanation?: ScoreExplanation;
  /** Population records have these, the worst first, in place of `actual` and `typical`. */
  causes?: AnomalyCause[];
}

/** The value also appears under its field's own name. */
export interface AnomalyInfluencer extends ScoredResult {
  result_type: 'influencer';
  influencer_field_name: string;
  influencer_field_value: string;
  probability: number;
  influencer_score: number;
  initial_influencer_score: number;
}

export interface ModelPlot extends TimedResult, SplitFields {
  result_type: 'model_plot';
  detector_index: number;
  model_feature: string;
  model_lower: number;
  model_upper: number;
  model_median: number;
  /** Absent in a gap, and in the bounds of a whole population. */
  actual?: number;
}

/** An annotation that the detector writes. Without split values, it is about many series. */
export interface ModelChangeAnnotation extends SplitFields {
  result_type: 'model_change';
  job_id: string;
  type: 'annotation';
  event: 'model_change';
  annotation: string;
  timestamp: number;
  end_timestamp: number;
  detector_index: number;
}

export interface ModelForecast extends TimedResult, SplitFields {
  result_type: 'model_forecast';
  forecast_id: string;
  detector_index: number;
  model_feature: string;
  forecast_lower: number;
  forecast_upper: number;
  forecast_prediction: number;
}

export interface CategoryDefinition {
  result_type: 'category_definition';
  job_id: string;
  category_id: number;
  /** The id as text, as records hold it. */
  mlcategory: string;
  partition_field_name?: string;
  partition_field_value?: string;
  terms: string;
  regex: string;
  max_matching_length: number;
  examples: string[];
  num_matches: number;
}

export interface CategorizationStats {
  categorized_doc_count: number;
  total_category_count: number;
  frequent_category_count: number;
  rare_category_count: number;
  dead_category_count: number;
  failed_category_count: number;
  categorization_status: 'ok' | 'warn';
}

export interface ModelSizeStats extends CategorizationStats {
  result_type: 'model_size_stats';
  job_id: string;
  model_bytes: number;
  peak_model_bytes: number;
  model_bytes_exceeded: number;
  model_bytes_memory_limit: number;
  total_by_field_count: number;
  total_over_field_count: number;
  total_partition_field_count: number;
  bucket_allocation_failures_count: number;
  memory_status: 'ok' | 'soft_limit' | 'hard_limit';
  /** The last bucket that was analysed. */
  timestamp?: number;
  /** By the wall clock, so set by whoever stores the document. */
  log_time?: number;
}

export interface DataCounts {
  job_id: string;
  input_record_count: number;
  input_field_count: number;
  input_bytes: number;
  processed_record_count: number;
  processed_field_count: number;
  invalid_date_count: number;
  missing_field_count: number;
  out_of_order_timestamp_count: number;
  bucket_count: number;
  empty_bucket_count: number;
  sparse_bucket_count: number;
  earliest_record_timestamp?: number;
  latest_record_timestamp?: number;
  latest_bucket_timestamp?: number;
  latest_empty_bucket_timestamp?: number;
  latest_sparse_bucket_timestamp?: number;
  /** By the wall clock, so set by whoever feeds the job. */
  last_data_time?: number;
}

/** The results that carry a score. */
export type ScoredDocument = AnomalyBucket | BucketInfluencer | AnomalyRecord | AnomalyInfluencer;

/** The `influencer_field_name` of the bucket influencer that stands for the whole bucket. */
export const BUCKET_TIME = 'bucket_time';
