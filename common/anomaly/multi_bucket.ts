export const MAX_MULTI_BUCKET_IMPACT = 5;

const logOf = (probability: number) => Math.log(Math.max(probability, Number.MIN_VALUE));

/**
 * From -5, for an anomaly of this bucket alone, to +5, for one that shows only over several.
 * The arguments are the probabilities of the bucket alone and of the run of buckets it ends.
 */
export function multiBucketImpact(singleBucket: number, multiBucket: number): number {
  const single = logOf(singleBucket);
  const multi = logOf(multiBucket);
  const scale =
    (MAX_MULTI_BUCKET_IMPACT * Math.min(single, multi)) /
    Math.min(Math.max(single, multi), -0.001) /
    Math.log(1000);
  const impact = scale * (single - multi);
  return Math.max(Math.min(impact, MAX_MULTI_BUCKET_IMPACT), -MAX_MULTI_BUCKET_IMPACT) || 0;
}
