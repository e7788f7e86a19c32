import type { JobConfig } from '../../../common/anomaly/job_config';
import type { Settings } from '../../settings';

export const RESULTS_FORMAT = 1;

export const NATIVE_RESULTS_INDEX = '.ml-anomalies-*';
export const NATIVE_ANNOTATIONS = { read: '.ml-annotations-read', write: '.ml-annotations-write' };

/** Fields of a stored built-in result that are not part of the result. */
export const STORAGE_FIELDS = ['format_version'];

type Placed = Pick<JobConfig, 'results_index_name'>;

export const resultsIndexOf = ({ results_index_name }: Placed, { indexPrefix }: Settings) =>
  `${indexPrefix}-anomalies-${results_index_name}`;

export const modelsIndexOf = ({ results_index_name }: Placed, { indexPrefix }: Settings) =>
  `${indexPrefix}-models-${results_index_name}`;

const typed = (type: string, names: string) =>
  Object.fromEntries(names.split(/\s+/).map((name) => [name, { type }]));

/** Lucene refuses a term of more than 32,766 bytes, and a character takes up to four. */
const VALUE = { type: 'keyword', ignore_above: 8191 };

const SPLITS = {
  ...typed('keyword', 'partition_field_name by_field_name over_field_name'),
  partition_field_value: VALUE,
  by_field_value: VALUE,
  over_field_value: VALUE,
};

const CAUSE = {
  ...SPLITS,
  ...typed('keyword', 'function function_description field_name'),
  ...typed('double', 'probability actual typical'),
};

const SCORED = {
  ...typed('keyword', 'job_id result_type influencer_field_name'),
  ...typed('double', 'probability anomaly_score initial_anomaly_score raw_anomaly_score'),
  timestamp: { type: 'date' },
  bucket_span: { type: 'long' },
  is_interim: { type: 'boolean' },
};

const PROPERTIES = {
  ...CAUSE,
  ...SCORED,
  ...typed('keyword', 'model_feature forecast_id forecast_status snapshot_id mlcategory'),
  ...typed(
    'double',
    `record_score initial_record_score influencer_score initial_influencer_score
     multi_bucket_impact model_lower model_upper model_median
     forecast_lower forecast_upper forecast_prediction`,
  ),
  ...typed('long', 'detector_index event_count processing_time_ms category_id num_matches'),
  ...typed('date', 'written_at end_timestamp forecast_create_timestamp forecast_expiry_timestamp'),
  influencer_field_value: VALUE,
  scheduled_events: VALUE,
  causes: { type: 'nested', properties: CAUSE },
  bucket_influencers: { type: 'nested', properties: SCORED },
  influencers: {
    type: 'nested',
    properties: { influencer_field_name: { type: 'keyword' }, influencer_field_values: VALUE },
  },
};

/**
 * Field names and types are those of `.ml-anomalies-*`. The copies of split values under their own
 * names are kept but not indexed, so that one job's `host` cannot clash with another's `host.name`.
 */
export const RESULTS_INDEX_DEFINITION = {
  settings: { number_of_shards: 1, auto_expand_replicas: '0-1' },
  mappings: { dynamic: false, _meta: { format_version: RESULTS_FORMAT }, properties: PROPERTIES },
};

export const MODELS_INDEX_DEFINITION = {
  settings: RESULTS_INDEX_DEFINITION.settings,
  mappings: {
    ...RESULTS_INDEX_DEFINITION.mappings,
    properties: { ...typed('keyword', 'job_id state_id'), generation: { type: 'long' } },
  },
};
