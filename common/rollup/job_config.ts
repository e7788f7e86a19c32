import * as z from 'zod';
import { cronSchema } from '../cron';
import { parseDateInterval, TimeGrid, toIntervalOptions } from '../date_interval';
import { DAY, parseDuration, tryParseDuration } from '../duration';
import { messageOf } from '../errors';
import { patternMatches } from '../id_patterns';
import { durationSchema, jsonObjectSchema, timeZoneSchema } from '../schema';
import { isSketched, METRICS } from './metrics';
import type { Metric } from './metrics';

const MAX_FIELDS = 500;
const MIN_REPAIR_BUCKETS = 3;
const MAX_PAGE_SIZE = 2 ** 31 - 1;

export const rollupIdSchema = z
  .string()
  .max(100, 'must be at most 100 characters long')
  .regex(
    /^[\p{L}\p{N}][\p{L}\p{N}_.-]*$/u,
    'may hold only letters, digits, hyphens, underscores and dots, and must start with a letter or digit',
  );

const rollupIndexSchema = z
  .string()
  .min(1, { error: 'must not be empty', abort: true })
  .max(255)
  .regex(
    /^[^\p{Lu}\s\\/*?"<>|,#:_+-][^\p{Lu}\s\\/*?"<>|,#:]*$/u,
    'must be one lowercase index name, without wildcards, spaces or any of \\ / ? " < > | , # : and not starting with _, - or +',
  );

const fieldSchema = z.string().min(1, 'must name a field');
const fieldsSchema = z.array(fieldSchema).min(1, 'must name at least one field').max(MAX_FIELDS);
const pageSizeSchema = z.number().int().positive().max(MAX_PAGE_SIZE);

export const retentionSchema = durationSchema.refine(
  (text) => tryParseDuration(text) !== 0,
  'must be longer than zero: leave it out to keep rows for ever',
);

const dateHistogramSchema = z
  .strictObject({
    field: fieldSchema,
    fixed_interval: z.string().optional(),
    calendar_interval: z.string().optional(),
    interval: z.string().optional(),
    delay: durationSchema.optional(),
    time_zone: timeZoneSchema.default('UTC'),
  })
  .transform((group, context) => {
    const { fixed_interval, calendar_interval, interval, ...rest } = group;
    try {
      return { ...toIntervalOptions(parseDateInterval(group)), ...rest };
    } catch (error) {
      context.issues.push({ code: 'custom', message: messageOf(error), input: group });
      return z.NEVER;
    }
  });

const metricSchema = z.enum(METRICS, {
  error: (issue) =>
    `Unsupported metric [${String(issue.input)}]. Supported metrics include: [${METRICS.join(', ')}]`,
});

/** What decides a job's rows. */
const rowOptions = {
  index_pattern: z.string().trim().min(1, 'must not be empty'),
  /** Makes the job a tier over this one, whose rollup index `index_pattern` names. */
  source_job: z.string().min(1, 'must not be empty').optional(),
  query: jsonObjectSchema.optional(),
  groups: z.strictObject({
    date_histogram: dateHistogramSchema,
    histogram: z
      .strictObject({ interval: z.number().int().positive(), fields: fieldsSchema })
      .optional(),
    terms: z.strictObject({ fields: fieldsSchema }).optional(),
  }),
  metrics: z
    .array(
      z.strictObject({
        field: fieldSchema,
        metrics: z.array(metricSchema).min(1, 'must name at least one metric'),
      }),
    )
    .max(MAX_FIELDS)
    .default([]),
};

const jobOptions = z.strictObject({
  id: z.string().optional(),
  ...rowOptions,
  rollup_index: rollupIndexSchema,
  cron: cronSchema,
  page_size: pageSizeSchema,
  timeout: durationSchema.default('20s'),
  /** How far back from its newest row a running job looks for late data. */
  repair_window: durationSchema.optional(),
  /** How long after its bucket ends a row is kept. */
  retention: retentionSchema.optional(),
});

export type RollupConfig = z.output<typeof jobOptions> & { id: string };
export type RollupShape = Pick<RollupConfig, keyof typeof rowOptions>;

const findRepeated = (names: string[] = []) => names.find((name, i) => names.indexOf(name) < i);

function checkJob(job: RollupShape & { rollup_index?: string }, context: z.RefinementCtx) {
  const refuse = (path: string[], message: string) =>
    context.addIssue({ code: 'custom', path, message, input: job });
  if (job.rollup_index !== undefined && patternMatches(job.index_pattern, job.rollup_index)) {
    refuse(
      ['rollup_index'],
      `Index pattern would match rollup index name which is not allowed: [${job.index_pattern}] matches [${job.rollup_index}]`,
    );
  }
  for (const group of ['terms', 'histogram'] as const) {
    const repeated = findRepeated(job.groups[group]?.fields);
    if (repeated) refuse(['groups', group, 'fields'], `names [${repeated}] twice`);
  }
}

export const rollupConfigSchema = jobOptions.superRefine(checkJob);

/** A job that is still being drafted needs no destination or schedule yet. */
export const rollupPreviewSchema = jobOptions
  .partial({ rollup_index: true, cron: true, page_size: true })
  .superRefine(checkJob);

const delaySchema = durationSchema.nullable().optional();

/** Null removes an option. */
export const rollupUpdateSchema = z.strictObject({
  cron: cronSchema.optional(),
  page_size: pageSizeSchema.optional(),
  timeout: durationSchema.optional(),
  repair_window: durationSchema.nullable().optional(),
  retention: retentionSchema.nullable().optional(),
  delay: delaySchema,
  groups: z.strictObject({ date_histogram: z.strictObject({ delay: delaySchema }) }).optional(),
});
export type RollupUpdate = z.output<typeof rollupUpdateSchema>;

export const sketchesOf = ({ metrics }: Pick<RollupShape, 'metrics'>): Metric[] =>
  metrics.flatMap((field) => field.metrics.filter(isSketched));

const BUILT_IN_OPTIONS = ['query', 'repair_window', 'retention', 'source_job'] as const;

/** The options of a job that Elasticsearch's runner does not have. */
export const builtInOptionsOf = (
  job: Pick<RollupConfig, 'metrics' | (typeof BUILT_IN_OPTIONS)[number]>,
): string[] => [
  ...BUILT_IN_OPTIONS.filter((option) => job[option] !== undefined),
  ...new Set(sketchesOf(job)),
];

export const intervalOf = ({ groups }: Pick<RollupShape, 'groups'>) =>
  parseDateInterval(groups.date_histogram);

export const gridOf = (job: Pick<RollupShape, 'groups'>) =>
  new TimeGrid(intervalOf(job), job.groups.date_histogram.time_zone);

/** In milliseconds. */
export const repairWindowOf = (job: Pick<RollupConfig, 'groups' | 'repair_window'>) =>
  job.repair_window === undefined
    ? Math.max(DAY, MIN_REPAIR_BUCKETS * intervalOf(job).millis)
    : parseDuration(job.repair_window);

export const timeFieldOf = ({ groups }: Pick<RollupShape, 'groups'>) => groups.date_histogram.field;

/** The metrics kept of each field, which a job may list more than once. */
export function metricsByField({ metrics }: Pick<RollupShape, 'metrics'>): Map<string, Metric[]> {
  const byField = new Map<string, Metric[]>();
  for (const { field, metrics: kept } of metrics) {
    byField.set(field, [...new Set([...(byField.get(field) ?? []), ...kept])]);
  }
  return byField;
}

/** Every source field that a job reads. */
export const fieldsOf = (job: Pick<RollupShape, 'groups' | 'metrics'>): string[] => [
  ...new Set([
    timeFieldOf(job),
    ...(job.groups.histogram?.fields ?? []),
    ...(job.groups.terms?.fields ?? []),
    ...job.metrics.map(({ field }) => field),
  ]),
];
