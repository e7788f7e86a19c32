import type {
  ModelChangeAnnotation,
  ModelPlot,
  ScoredDocument,
} from '../../../common/anomaly/results';
import { SEVERITIES, severityOf } from '../../../common/anomaly/severity';
import { documentId } from '../../cluster/bulk';
import type { BucketResults, Renormalization } from '../detection';
import { RESULTS_FORMAT } from './results_index';

/** Kept so that current scores can be worked out again when the anomaly behind it goes. */
export interface StoredRenormalization extends Renormalization {
  result_type: 'renormalization';
  job_id: string;
  timestamp: number;
}

/** What analysing a bucket leaves in the results index. */
export type BucketDocument =
  ScoredDocument | ModelPlot | ModelChangeAnnotation | StoredRenormalization;

export const SCORED_TYPES = ['bucket', 'bucket_influencer', 'record', 'influencer'];
export const BUCKET_DOCUMENT_TYPES = [
  ...SCORED_TYPES,
  'model_plot',
  'model_change',
  'renormalization',
];

export const INITIAL_SCORE_FIELDS = [
  'initial_anomaly_score',
  'initial_record_score',
  'initial_influencer_score',
];

export const isScored = (document: BucketDocument): document is ScoredDocument =>
  SCORED_TYPES.includes(document.result_type);

export function documentsOf(results: BucketResults): BucketDocument[] {
  const { bucket, records, influencers, modelPlots, annotations, renormalization } = results;
  const { job_id, timestamp, is_interim } = bucket;
  const stored: StoredRenormalization[] = renormalization
    ? [{ ...renormalization, result_type: 'renormalization', job_id, timestamp }]
    : [];
  // The bucket comes last: whoever sees it can count on its records.
  return [
    ...records,
    ...influencers,
    ...bucket.bucket_influencers,
    ...(is_interim ? [] : modelPlots),
    ...annotations,
    ...stored,
    bucket,
  ];
}

function keyOf(document: BucketDocument): unknown[] {
  switch (document.result_type) {
    case 'bucket_influencer':
      return [document.influencer_field_name];
    case 'influencer':
      return [document.influencer_field_name, document.influencer_field_value];
    case 'record':
    case 'model_plot':
      return [
        document.detector_index,
        document.partition_field_value,
        document.by_field_value,
        document.over_field_value,
        document.result_type === 'model_plot' ? document.model_feature : undefined,
      ];
    case 'model_change':
      return [
        document.detector_index,
        document.partition_field_value,
        document.by_field_value,
        document.annotation,
      ];
    default:
      return [];
  }
}

/** An interim result has the id of the final one, which therefore replaces it. */
export const idOf = (document: BucketDocument): string =>
  documentId(document.job_id, document.result_type, document.timestamp, ...keyOf(document));

/** What a rewrite needs to know of the document that it replaces. */
export interface Predecessor {
  result_type: string;
  timestamp: number;
  written_at: number;
  is_interim?: boolean;
  from?: number;
}

function severityRank(document: object): number {
  const scores = INITIAL_SCORE_FIELDS.map(
    (name) => (document as Record<string, number>)[name] ?? 0,
  );
  return SEVERITIES.indexOf(severityOf(Math.max(...scores)));
}

/** Alerts go by this time, so a rewrite keeps it unless the result has become more severe. */
export function writtenAtOf(document: object, before: Predecessor | undefined, now: number) {
  const isNews = !before || before.is_interim || severityRank(document) > severityRank(before);
  return isNews ? now : before.written_at;
}

export const stamped = (document: object, written_at = Date.now()) => ({
  ...document,
  written_at,
  format_version: RESULTS_FORMAT,
});
