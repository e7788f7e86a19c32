import { BUCKET_TIME } from '../../../../common/anomaly/results';
import type { AnomalyInfluencer, BucketInfluencer } from '../../../../common/anomaly/results';
import { eachSliced } from '../sliced';
import type { Sliced } from '../types';
import { canHoldOwnField } from './own_fields';
import type { RankedRecord, ResultHeader } from './records';

/** An influencer is as anomalous as the worst record that blames it. Records come worst first. */
export function* influencersOf(
  records: readonly RankedRecord[],
  header: ResultHeader,
): Sliced<AnomalyInfluencer[]> {
  const influencers = new Map<string, AnomalyInfluencer>();
  const addInfluencers = ({ record, adjusted, score }: RankedRecord) => {
    for (const { influencer_field_name: field, influencer_field_values } of record.influencers ??
      []) {
      for (const value of influencer_field_values) {
        // A field's name cannot hold a line break.
        const key = `${field}\n${value}`;
        if (influencers.has(key)) continue;
        influencers.set(key, {
          result_type: 'influencer',
          ...header,
          influencer_field_name: field,
          influencer_field_value: value,
          probability: adjusted,
          influencer_score: score,
          initial_influencer_score: score,
          ...(canHoldOwnField(field) && { [field]: value }),
        });
      }
    }
  };
  yield* eachSliced(records, addInfluencers, 256);
  return [...influencers.values()];
}

/** One for each influencer field that has a culprit, and one for the bucket as a whole. */
export function bucketInfluencersOf(
  worst: RankedRecord | undefined,
  influencers: readonly AnomalyInfluencer[],
  header: ResultHeader,
): BucketInfluencer[] {
  if (!worst) return [];
  const worstOfField = new Map<string, [probability: number, score: number]>();
  for (const { influencer_field_name: field, probability, influencer_score } of influencers) {
    if (!worstOfField.has(field)) worstOfField.set(field, [probability, influencer_score]);
  }
  worstOfField.set(BUCKET_TIME, [worst.adjusted, worst.score]);
  return [...worstOfField].map(([field, [probability, score]]) => ({
    result_type: 'bucket_influencer',
    ...header,
    influencer_field_name: field,
    probability,
    raw_anomaly_score: -Math.log10(Math.max(probability, Number.MIN_VALUE)),
    anomaly_score: score,
    initial_anomaly_score: score,
  }));
}
