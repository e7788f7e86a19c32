import * as z from 'zod';
import { cronSchema } from '../cron';
import { HOUR, SECOND, tryParseDuration } from '../duration';
import type { Runner } from '../jobs';
import { durationSchema, jsonObjectSchema } from '../schema';
import { childrenOf } from './aggregations';
import { groupSchema } from './group_by';
import { findPivotProblems } from './pivot_rules';

export const DEFAULT_FREQUENCY = '1m';
export const DEFAULT_DELAY = '60s';

const name = z.string().min(1);
const isAtLeast = (least: number) => (text: string) => (tryParseDuration(text) ?? least) >= least;
const pageSize = z.number().int().min(10).max(65536);

const source = z.strictObject({
  index: z.union([name, z.array(name).min(1)]).transform((index) =>
    [index]
      .flat()
      .flatMap((names) => names.split(','))
      .map((part) => part.trim()),
  ),
  query: jsonObjectSchema.default({ match_all: {} }),
  runtime_mappings: jsonObjectSchema.optional(),
});

const destIndexSchema = z
  .string()
  .min(1)
  .max(255)
  .refine((index) => index === index.toLowerCase(), 'must be lower case')
  .refine((index) => !/^[-_+]|^\.{1,2}$/.test(index), 'must not start with -, _ or +, or be a dot')
  .refine(
    (index) => !/[\\/*?"<>|\s,#:]/.test(index),
    'must not hold spaces or any of \\ / * ? " < > | , # :',
  );

const dest = z.strictObject({
  index: destIndexSchema,
  pipeline: name.optional(),
  aliases: z
    .array(z.strictObject({ alias: destIndexSchema, move_on_creation: z.boolean().optional() }))
    .optional(),
});

const aggregations = z.record(z.string(), jsonObjectSchema);

const pivot = z
  .strictObject({
    group_by: z
      .record(z.string(), groupSchema)
      .refine((groups) => Object.keys(groups).length > 0, 'needs at least one group'),
    aggregations: aggregations.optional(),
    aggs: aggregations.optional(),
    max_page_search_size: pageSize.optional(),
  })
  .superRefine((given, context) => {
    const problems = findPivotProblems(Object.keys(given.group_by), childrenOf(given));
    if (given.aggs && given.aggregations) problems.push('give [aggs] or [aggregations], not both');
    if (Object.keys(childrenOf(given)).length === 0) {
      problems.push('needs at least one aggregation in [aggregations]');
    }
    for (const message of problems) context.addIssue({ code: 'custom', message });
  })
  .transform(({ group_by, aggs, aggregations: named, ...rest }) => ({
    group_by,
    aggregations: named ?? aggs ?? {},
    ...rest,
  }));

const latest = z.strictObject({
  unique_key: z
    .array(name)
    .min(1)
    .refine((fields) => new Set(fields).size === fields.length, 'must not name a field twice'),
  sort: name,
});

/** In an update, null returns a setting to its default. */
const settings = z.strictObject({
  align_checkpoints: z.boolean().nullish(),
  dates_as_epoch_millis: z.boolean().nullish(),
  deduce_mappings: z.boolean().nullish(),
  detect_late_data: z.boolean().nullish(),
  docs_per_second: z
    .number()
    .refine((rate) => rate > 0 || rate === -1, 'must be greater than 0, or null for no limit')
    .nullish(),
  max_page_search_size: pageSize.nullish(),
  num_failure_retries: z.number().int().min(-1).max(100).nullish(),
  unattended: z.boolean().nullish(),
  use_point_in_time: z.boolean().nullish(),
});

const sync = z.strictObject({
  time: z.strictObject({ field: name, delay: durationSchema.default(DEFAULT_DELAY) }),
});

const retentionPolicy = z.strictObject({
  time: z.strictObject({
    field: name,
    max_age: durationSchema.refine(isAtLeast(60 * SECOND), 'must be at least 60s'),
  }),
});

const schedule = z.strictObject({ cron: cronSchema });
const reconcile = schedule.extend({ ignore_fields: z.array(name).optional() });

const changeable = {
  id: z.string().optional(),
  description: z.string().max(1000).optional(),
  frequency: durationSchema
    .refine(isAtLeast(SECOND), 'minimum permitted [frequency] is [1s]')
    .refine(
      (text) => (tryParseDuration(text) ?? 0) <= HOUR,
      'highest permitted [frequency] is [1h]',
    )
    .optional(),
  sync: sync.optional(),
  settings: settings.optional(),
  _meta: jsonObjectSchema.optional(),
};

const fields = z.strictObject({
  source,
  dest,
  pivot: pivot.optional(),
  latest: latest.optional(),
  ...changeable,
  retention_policy: retentionPolicy.optional(),
  schedule: schedule.optional(),
  reconcile: reconcile.optional(),
});

export type TransformConfig = z.output<typeof fields>;

/** What a preview needs: a destination is optional. */
export type TransformDraft = Omit<TransformConfig, 'dest'> & {
  dest?: Partial<TransformConfig['dest']>;
};

function checkCombination(config: TransformDraft, context: z.RefinementCtx) {
  const refuse = (message: string, ...path: string[]) =>
    context.addIssue({ code: 'custom', message, path });
  if (Boolean(config.pivot) === Boolean(config.latest)) {
    refuse('must specify exactly 1 function, [pivot] or [latest]');
  }
  if (config.schedule && config.sync) {
    refuse('is for batch transforms, and cannot be combined with [sync]', 'schedule');
  }
  if (config.reconcile && !config.sync) {
    refuse('is for continuous transforms, and needs [sync]', 'reconcile');
  }
  if (config.settings?.unattended && (config.settings.num_failure_retries ?? -1) !== -1) {
    refuse('cannot be set for an unattended transform', 'settings', 'num_failure_retries');
  }
}

export const transformConfigSchema = fields.superRefine(checkCombination);

export const transformDraftSchema = fields
  .extend({ dest: dest.partial().optional() })
  .superRefine(checkCombination);

export const transformUpdateSchema = z.strictObject({
  source: source.optional(),
  dest: dest.optional(),
  ...changeable,
  retention_policy: retentionPolicy.nullish(),
  schedule: schedule.nullish(),
  reconcile: reconcile.nullish(),
});

export type TransformUpdate = z.output<typeof transformUpdateSchema>;

/** A transform as the API returns it. */
export interface Transform extends TransformConfig {
  id: string;
  runner: Runner;
  version?: string;
  create_time?: number;
}

/** What can be given to the create route of this or another cluster. */
export function withoutGenerated(transform: Transform & { authorization?: unknown }) {
  const { runner, version, create_time, authorization, ...definition } = transform;
  return definition;
}
