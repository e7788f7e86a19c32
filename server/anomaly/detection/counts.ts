import type { DataCounts } from '../../../common/anomaly/results';

/** A bucket is sparse if it has less than this share of the average bucket's events. */
const SPARSE_SHARE = Math.exp(-2);

/** The running totals behind a job's data counts. Plain JSON, so that it is its own saved form. */
export const newCounts = () => ({
  rows: 0,
  missingFields: 0,
  invalidDates: 0,
  lateRows: 0,
  earliestTime: Number.MAX_SAFE_INTEGER,
  latestTime: Number.MIN_SAFE_INTEGER,
  buckets: 0,
  emptyBuckets: 0,
  sparseBuckets: 0,
  events: 0,
  latestBucket: undefined as number | undefined,
  latestEmptyBucket: undefined as number | undefined,
  latestSparseBucket: undefined as number | undefined,
});

export type Counts = ReturnType<typeof newCounts>;

export function countBucket(counts: Counts, start: number, events: number): void {
  if (events === 0) {
    counts.emptyBuckets++;
    counts.latestEmptyBucket = start;
  } else if (events < (SPARSE_SHARE * counts.events) / (counts.buckets - counts.emptyBuckets)) {
    counts.sparseBuckets++;
    counts.latestSparseBucket = start;
  }
  counts.buckets++;
  counts.events += events;
  counts.latestBucket = start;
}

export function toDataCounts(counts: Counts, jobId: string, fieldsPerRow: number): DataCounts {
  const inputRows = counts.rows + counts.invalidDates + counts.lateRows;
  return {
    job_id: jobId,
    input_record_count: inputRows,
    input_field_count: inputRows * fieldsPerRow - counts.missingFields,
    input_bytes: 0,
    processed_record_count: counts.rows,
    processed_field_count: counts.rows * fieldsPerRow - counts.missingFields,
    invalid_date_count: counts.invalidDates,
    missing_field_count: counts.missingFields,
    out_of_order_timestamp_count: counts.lateRows,
    bucket_count: counts.buckets,
    empty_bucket_count: counts.emptyBuckets,
    sparse_bucket_count: counts.sparseBuckets,
    earliest_record_timestamp: counts.rows > 0 ? counts.earliestTime : undefined,
    latest_record_timestamp: counts.rows > 0 ? counts.latestTime : undefined,
    latest_bucket_timestamp: counts.latestBucket,
    latest_empty_bucket_timestamp: counts.latestEmptyBucket,
    latest_sparse_bucket_timestamp: counts.latestSparseBucket,
  };
}
