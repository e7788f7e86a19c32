import type { estypes } from '@elastic/elasticsearch';
import type {
  AnomalyBucket,
  AnomalyInfluencer,
  AnomalyRecord,
  CategoryDefinition,
} from '../../../../common/anomaly/results';
import { exists } from './clauses';

/** Stored results may leave out what is false or empty; the API's shapes do not. */

export const sourceOf = <Document>(hit: estypes.SearchHit<Document>) => hit._source as Document;

export const toScored = <Result extends AnomalyRecord | AnomalyInfluencer>(stored: Result) => ({
  ...stored,
  is_interim: stored.is_interim ?? false,
});

export function toBucket(stored: AnomalyBucket): AnomalyBucket {
  const is_interim = stored.is_interim ?? false;
  const bucket_influencers = (stored.bucket_influencers ?? []).map((influencer) => ({
    ...influencer,
    result_type: 'bucket_influencer' as const,
    is_interim,
  }));
  return { ...stored, is_interim, bucket_influencers };
}

/** Older clusters store categories without a `result_type`. */
export const IS_CATEGORY = exists('category_id');

export const toCategory = (stored: CategoryDefinition): CategoryDefinition => ({
  ...stored,
  result_type: 'category_definition',
  mlcategory: String(stored.category_id),
  examples: stored.examples ?? [],
});
