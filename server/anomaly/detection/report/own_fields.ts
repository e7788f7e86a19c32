import { CATEGORY_FIELD } from '../../../../common/anomaly/job_config';

/** The top-level fields of the documents in a results index, and the ones Tidemark may add. */
const RESULT_FIELDS = new Set(
  `actual all_field_values anomaly_score anomaly_score_explanation assignment_memory_basis
  average_bucket_processing_time_ms bucket_allocation_failures_count bucket_count bucket_influencers
  bucket_span by_field_name by_field_value categorization_status categorized_doc_count category_id
  causes correlated_by_field_value dead_category_count description detector_index
  earliest_record_timestamp empty_bucket_count event_count examples failed_category_count field_name
  forecast_id forecast_lower forecast_prediction forecast_upper format_version
  frequent_category_count function function_description geo_results grok_pattern
  influencer_field_name influencer_field_value influencer_score influencers initial_anomaly_score
  initial_influencer_score initial_record_score input_bytes input_field_count input_record_count
  invalid_date_count is_interim job_id last_data_time latest_record_timestamp log_time
  max_matching_length memory_status missing_field_count model_bytes model_feature model_lower
  model_median model_size_stats model_upper multi_bucket_impact num_matches over_field_name
  over_field_value partition_field_name partition_field_value preferred_to_categories probability
  processed_field_count processed_record_count processing_time_ms quantiles rare_category_count
  raw_anomaly_score record_score records regex result_type retain scheduled_events snapshot_id
  sparse_bucket_count terms timestamp total_category_count typical @timestamp written_at
  end_timestamp forecast_status forecast_create_timestamp forecast_expiry_timestamp`.split(/\s+/),
);

/** Whether a result can hold a field's values under the field's own name without a clash. */
export function canHoldOwnField(name: string): boolean {
  const parts = name.split('.');
  if (parts[0] === CATEGORY_FIELD) return parts.length === 1;
  // Not indexed, so only the very name clashes.
  if (name === 'fleet') return false;
  return (
    !name.startsWith('_') && !RESULT_FIELDS.has(parts[0]!) && parts.every((part) => part.trim())
  );
}
