import * as z from 'zod';
import { jobIdSchema } from '../schema';
import { datafeedConfigSchema } from './datafeed_config';
import { detectionRuleSchema } from './detector_config';
import { jobConfigSchema, jobOptions, memoryLimitSchema } from './job_config';
import { timeInputSchema } from './time_input';

const MAX_FILTER_ITEMS = 10_000;

export const putJobSchema = jobConfigSchema.safeExtend({
  datafeed_config: datafeedConfigSchema.optional(),
});

const days = z.int().nonnegative();

export const jobUpdateSchema = z
  .strictObject({
    job_id: jobIdSchema,
    description: z.string(),
    groups: jobOptions.groups,
    allow_lazy_open: z.boolean(),
    analysis_limits: z.strictObject({ model_memory_limit: memoryLimitSchema }),
    background_persist_interval: jobOptions.background_persist_interval,
    custom_settings: jobOptions.custom_settings,
    model_plot_config: jobOptions.model_plot_config,
    sensitivity: jobOptions.sensitivity,
    model_snapshot_retention_days: days,
    daily_model_snapshot_retention_after_days: days,
    /** Null goes back to the default. */
    renormalization_window_days: days.nullable(),
    results_retention_days: days.nullable(),
    model_prune_window: z.string(),
    categorization_filters: z.array(z.string()),
    per_partition_categorization: z.strictObject({
      enabled: z.boolean().default(false),
      stop_on_warn: z.boolean().optional(),
    }),
    detectors: z.array(
      z.strictObject({
        detector_index: z.int().nonnegative(),
        description: z.string().optional(),
        custom_rules: z.array(detectionRuleSchema).optional(),
      }),
    ),
  })
  .partial();

export type JobUpdate = z.output<typeof jobUpdateSchema>;

export const filterItemsSchema = z
  .array(z.string())
  .max(MAX_FILTER_ITEMS, 'a filter holds at most 10,000 items');

export const putFilterSchema = z.strictObject({
  filter_id: z.string().optional(),
  description: z.string().optional(),
  items: filterItemsSchema.default(() => []),
});

export const filterUpdateSchema = z.strictObject({
  filter_id: z.string().optional(),
  description: z.string().optional(),
  add_items: filterItemsSchema.optional(),
  remove_items: filterItemsSchema.optional(),
});

export type FilterUpdate = z.output<typeof filterUpdateSchema>;

export const putCalendarSchema = z.strictObject({
  calendar_id: z.string().optional(),
  description: z.string().optional(),
  job_ids: z.array(z.union([z.literal('_all'), jobIdSchema])).default(() => []),
});

/** In a stored document, unlike in a parameter, a number is always milliseconds. */
const instant = z.union([z.int().min(0).max(8.64e15), timeInputSchema], {
  error: 'must be epoch milliseconds or ISO 8601',
});

export const calendarEventSchema = z
  .strictObject({
    calendar_id: z.string().optional(),
    description: z.string(),
    start_time: instant,
    end_time: instant,
    skip_result: z.boolean().optional(),
    skip_model_update: z.boolean().optional(),
  })
  .refine(({ start_time, end_time }) => start_time < end_time, {
    error: 'must come after start_time',
    path: ['end_time'],
  });

const optionalText = z.string().optional();

export const annotationSchema = z
  .strictObject({
    annotation: z.string().regex(/\S/, 'must not be empty').max(10_000),
    timestamp: instant,
    end_timestamp: instant.optional(),
    detector_index: z.int().nonnegative().optional(),
    partition_field_name: optionalText,
    partition_field_value: optionalText,
    by_field_name: optionalText,
    by_field_value: optionalText,
    over_field_name: optionalText,
    over_field_value: optionalText,
  })
  .refine(({ timestamp, end_timestamp = timestamp }) => timestamp <= end_timestamp, {
    error: 'must not come before timestamp',
    path: ['end_timestamp'],
  });
