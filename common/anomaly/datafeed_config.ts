import * as z from 'zod';
import { HOUR, MINUTE, parseDuration, tryParseDuration } from '../duration';
import { isJsonObject } from '../json';
import { durationSchema, jobIdSchema, jsonObjectSchema } from '../schema';

export const DEFAULT_QUERY_DELAY = '60s';

const positiveDuration = durationSchema.refine(
  (text) => (tryParseDuration(text) ?? 1) >= 1,
  'must be at least 1ms',
);

const indexName = z.string().regex(/\S/, 'must not be empty');

const wildcardState = z.enum(['all', 'open', 'closed', 'hidden', 'none']);

/** Each option of a datafeed by itself, without defaults. */
const datafeedOptions = {
  datafeed_id: jobIdSchema.optional(),
  job_id: jobIdSchema.optional(),
  indices: z.preprocess(
    (value) => (typeof value === 'string' ? [value] : value),
    z.array(indexName).min(1, 'needs at least one index'),
  ),
  indices_options: z
    .strictObject({
      expand_wildcards: z.union([wildcardState, z.array(wildcardState)]).optional(),
      ignore_unavailable: z.boolean().optional(),
      allow_no_indices: z.boolean().optional(),
      ignore_throttled: z.boolean().optional(),
    })
    .optional(),
  query: jsonObjectSchema,
  query_delay: durationSchema,
  frequency: positiveDuration.optional(),
  aggregations: jsonObjectSchema.optional(),
  runtime_mappings: z.record(z.string(), z.looseObject({ type: z.string() })).optional(),
  script_fields: z.record(z.string(), jsonObjectSchema).optional(),
  scroll_size: z.int().min(1).max(10_000),
  chunking_config: z
    .strictObject({
      mode: z.enum(['auto', 'manual', 'off']),
      time_span: positiveDuration.optional(),
    })
    .refine(({ mode, time_span }) => (mode === 'manual') === (time_span !== undefined), {
      error: 'must be set when the mode is manual, and only then',
      path: ['time_span'],
    }),
  delayed_data_check_config: z.strictObject({
    enabled: z.boolean(),
    check_window: positiveDuration.nullish(),
  }),
  /** -1 in an update removes the limit. */
  max_empty_searches: z.union([z.int().min(1), z.literal(-1)]).optional(),
  /** Built-in runner only. False makes the datafeed read documents even if it could aggregate. */
  auto_aggregate: z.boolean().optional(),
};

const SYNONYMS = { aggs: 'aggregations', indexes: 'indices' };

/** A synonym given beside its twin stays, and is then refused as an unknown field. */
function renameSynonyms(input: unknown): unknown {
  if (!isJsonObject(input)) return input;
  return Object.entries(SYNONYMS).reduce((body, [synonym, name]) => {
    const { [synonym]: value, ...rest } = body;
    return value === undefined || name in body ? body : { ...rest, [name]: value };
  }, input);
}

const datafeedFields = z.strictObject({
  ...datafeedOptions,
  query: datafeedOptions.query.default(() => ({ match_all: {} })),
  query_delay: datafeedOptions.query_delay.default(DEFAULT_QUERY_DELAY),
  scroll_size: datafeedOptions.scroll_size.default(1000),
  chunking_config: datafeedOptions.chunking_config.default(() => ({ mode: 'auto' as const })),
  delayed_data_check_config: datafeedOptions.delayed_data_check_config.default(() => ({
    enabled: true,
  })),
});

/** Parsing fills in the defaults, and parsing the result again changes nothing. */
export const datafeedConfigSchema = z.preprocess(renameSynonyms, datafeedFields);

export const datafeedUpdateSchema = z.preprocess(
  renameSynonyms,
  z.strictObject(datafeedOptions).partial(),
);

/** A valid datafeed with its defaults filled in. */
export type DatafeedConfig = z.output<typeof datafeedFields>;

type DatafeedUpdate = Partial<DatafeedConfig>;

/** A datafeed as a user writes it. */
export type DatafeedConfigInput = DatafeedUpdate & Pick<DatafeedConfig, 'indices'>;

/** What a server adds to a datafeed, and a request to create one therefore may not hold. */
export const GENERATED_DATAFEED_FIELDS = ['authorization', 'runner'];

/** How often a datafeed without a `frequency` searches, in milliseconds. */
export function defaultFrequency(bucketSpan: string): number {
  const span = parseDuration(bucketSpan);
  if (span <= 2 * MINUTE) return Math.min(span, MINUTE);
  if (span <= 20 * MINUTE) return span / 2;
  return span <= 12 * HOUR ? 10 * MINUTE : HOUR;
}
