import pick from 'lodash/pick';
import * as z from 'zod';
import type { Problem } from '../../../common/errors';
import { findFieldProblems } from '../../../common/rollup/field_rules';
import { intervalOf, metricsByField, rollupConfigSchema } from '../../../common/rollup/job_config';
import {
  retentionSchema,
  rollupIdSchema,
  rollupPreviewSchema,
} from '../../../common/rollup/job_config';
import type { RollupConfig, RollupShape } from '../../../common/rollup/job_config';
import { METRICS } from '../../../common/rollup/metrics';
import type { Metric } from '../../../common/rollup/metrics';
import { findTierProblems, nextCoarser } from '../../../common/rollup/tiers';
import { findProblems, jsonObjectSchema } from '../../../common/schema';
import type { SourceField } from '../../../common/sources';

const text = z.string().optional();
const fieldNames = z.array(z.string());

/** As much structure as the form needs. A draft may still be incomplete or wrong. */
export const draftShape = z.looseObject({
  id: text,
  index_pattern: z.string(),
  source_job: text,
  rollup_index: text,
  query: jsonObjectSchema.optional(),
  cron: z.string(),
  page_size: z.number().optional(),
  repair_window: text,
  retention: text,
  groups: z.looseObject({
    date_histogram: z.looseObject({
      field: z.string(),
      fixed_interval: text,
      calendar_interval: text,
      delay: text,
      time_zone: z.string(),
    }),
    terms: z.looseObject({ fields: fieldNames }).optional(),
    histogram: z.looseObject({ interval: z.number(), fields: fieldNames }).optional(),
  }),
  metrics: z.array(z.looseObject({ field: z.string(), metrics: z.array(z.enum(METRICS)) })),
});

/**
 * The job as the wizard shows and saves it: the configuration itself, so that nothing is lost
 * on the way. What is undefined has not been touched, and follows the source.
 */
export type Draft = Omit<RollupConfig, 'id' | 'rollup_index' | 'page_size'> &
  Partial<Pick<RollupConfig, 'id' | 'rollup_index' | 'page_size'>>;

export type Groups = Draft['groups'];

export const newDraft = (index_pattern = ''): Draft => ({
  index_pattern,
  cron: '0 10 * * * ?',
  page_size: 1000,
  timeout: '20s',
  groups: { date_histogram: { field: '', fixed_interval: '1h', delay: '5m', time_zone: 'UTC' } },
  metrics: [],
});

export const cloneDraft = (job: RollupConfig): Draft => ({
  ...job,
  id: `${job.id}-copy`,
  rollup_index: `${job.rollup_index}-copy`,
});

const TIER_NAMES: Record<string, string> = {
  '1h': 'hourly',
  '1d': 'daily',
  '1M': 'monthly',
  '1y': 'yearly',
};

/** A tier that keeps all that a job does, in the next larger buckets. */
export function tierDraft(below: RollupConfig): Draft {
  const coarser = nextCoarser(below);
  const { groups, metrics, cron } = coarser ?? below;
  const suffix = (coarser && TIER_NAMES[intervalOf(coarser).text]) ?? 'tier';
  const named = (name: string) => `${name.replace(/-(hourly|daily|monthly)$/, '')}-${suffix}`;
  return {
    ...newDraft(below.rollup_index),
    id: named(below.id),
    source_job: below.id,
    rollup_index: named(below.rollup_index),
    cron,
    groups,
    metrics,
  };
}

export const withDates = (draft: Draft, change: Partial<Groups['date_histogram']>): Draft => ({
  ...draft,
  groups: { ...draft.groups, date_histogram: { ...draft.groups.date_histogram, ...change } },
});

/** Fills in what has not been touched. */
export function withDefaults(draft: Draft, timeField = ''): Draft {
  const words =
    draft.index_pattern
      .split(',')[0]
      ?.toLowerCase()
      .match(/[a-z0-9]+/g) ?? [];
  const name = words.join('-') || 'data';
  return {
    ...withDates(draft, { field: draft.groups.date_histogram.field || timeField }),
    id: draft.id ?? `${name}-rollup`,
    // In front, since a suffix would match the usual pattern: logs-*.
    rollup_index: draft.rollup_index ?? `rollup-${name}`,
  };
}

/** Sets the metrics of one field, and leaves those of the others exactly as they are. */
export function withMetrics(draft: Draft, field: string, kept: readonly Metric[]): Draft {
  const entry = { field, metrics: METRICS.filter((metric) => kept.includes(metric)) };
  const position = draft.metrics.findIndex((other) => other.field === field);
  const metrics = draft.metrics.filter((other) => other.field !== field);
  if (kept.length > 0) metrics.splice(position < 0 ? metrics.length : position, 0, entry);
  return { ...draft, metrics };
}

export const metricsOf = (draft: Draft, field: string) => metricsByField(draft).get(field) ?? [];

export const toBody = ({ id: _id, ...body }: Draft) => body;

/** What decides the rows, if that much of the draft is valid. */
export function toPreviewed(draft: Draft): RollupShape | undefined {
  const shape = pick(draft, 'index_pattern', 'source_job', 'query', 'groups', 'metrics');
  const retention = retentionSchema.safeParse(draft.retention).data;
  return rollupPreviewSchema.safeParse({ ...shape, retention }).data;
}

/** A tier is checked against the job `below`, and any other job against its source's `fields`. */
export function problemsOf(
  draft: Draft,
  fields: SourceField[] | undefined,
  below?: RollupConfig,
): Problem[] {
  const shape = below && toPreviewed(draft);
  const byName = fields && !below && new Map(fields.map((field) => [field.name, field]));
  return [
    ...findProblems(z.object({ id: rollupIdSchema }), draft),
    ...findProblems(rollupConfigSchema, toBody(draft)),
    ...(shape ? findTierProblems(shape, below) : []),
    ...(byName ? findFieldProblems(draft, byName) : []),
  ];
}
