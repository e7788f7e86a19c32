/** What a request may ask for. Apart from the schemas, which the first view does not load. */

/** How deep the cluster lets one page into a search. */
export const RESULT_WINDOW = 10_000;

export const ONSETS = ['all', 'sudden', 'sustained'] as const;
export const RECORD_SORTS = ['record_score', 'timestamp', 'multi_bucket_impact', 'job_id'] as const;
