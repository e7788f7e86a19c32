import * as z from 'zod';
import { INCIDENT_SORTS, INCIDENT_STATES } from '../../../../common/anomaly/incidents';
import { timeInputSchema } from '../../../../common/anomaly/time_input';
import { durationSchema, flagSchema } from '../../../../common/schema';

/** The options of Elasticsearch's results routes. */

/** Text is a number only if it holds one: `Number` would take an empty string for zero. */
const fromText = <Schema extends z.ZodType>(schema: Schema) =>
  z.preprocess(
    (value) =>
      typeof value === 'string' && !Number.isNaN(+value) && value.trim() ? +value : value,
    schema,
  );

const count = fromText(z.int().nonnegative());
const score = fromText(z.number().nonnegative());

/** -1 is Elasticsearch's way to leave an end open. */
const bound = z.preprocess(
  (value) => (value === -1 || value === '-1' ? undefined : value),
  timeInputSchema.optional(),
);

const pageOptions = z.strictObject({
  from: count,
  size: count,
  page: z.strictObject({ from: count, size: count }).partial(),
});

const timeOptions = z.strictObject({ start: bound, end: bound, exclude_interim: flagSchema });

const listOptions = timeOptions.extend({
  ...pageOptions.shape,
  sort: z.string().min(1),
  desc: flagSchema,
});

export const bucketOptions = listOptions
  .extend({ timestamp: timeInputSchema, anomaly_score: score, expand: flagSchema })
  .partial();

export const recordOptions = listOptions.extend({ record_score: score }).partial();

export const influencerOptions = listOptions.extend({ influencer_score: score }).partial();

export const incidentOptions = pageOptions
  .extend({
    start: bound,
    end: bound,
    score,
    state: z.enum(INCIDENT_STATES),
    incident_id: z.string().min(1).max(100),
    sort: z.enum(INCIDENT_SORTS),
    desc: flagSchema,
    allow_no_match: flagSchema,
  })
  .partial();

export const categoryOptions = pageOptions
  .extend({ category_id: count, partition_field_value: z.string() })
  .partial();

export const overallBucketOptions = timeOptions
  .extend({
    top_n: fromText(z.int().min(1)),
    bucket_span: durationSchema,
    overall_score: score,
    allow_no_match: flagSchema,
    /** Its name before Elasticsearch 7.10. */
    allow_no_jobs: flagSchema,
  })
  .partial();

export type PageOptions = Partial<z.output<typeof pageOptions>>;
export type ListOptions = Partial<z.output<typeof listOptions>>;
export type BucketOptions = z.output<typeof bucketOptions>;
export type RecordOptions = z.output<typeof recordOptions>;
export type InfluencerOptions = z.output<typeof influencerOptions>;
export type CategoryOptions = z.output<typeof categoryOptions>;
export type OverallBucketOptions = z.output<typeof overallBucketOptions>;
