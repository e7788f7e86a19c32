import * as z from 'zod';
import { CALENDAR_UNITS } from '../date_interval';
import { tryParseDuration } from '../duration';
import { durationSchema, jsonObjectSchema, timeZoneSchema } from '../schema';

export const isCalendarInterval = (given: string) =>
  CALENDAR_UNITS.some(({ unit, text }) => given === unit || given === text);

const fieldName = z.string().min(1);
const values = {
  field: fieldName.optional(),
  script: z.union([z.string().min(1), jsonObjectSchema]).optional(),
  missing_bucket: z.boolean().optional(),
};
const hasValues = ({ field, script }: { field?: unknown; script?: unknown }) =>
  field !== undefined || script !== undefined;
const NEEDS_VALUES = 'needs a [field] or a [script]';

const dateHistogram = z
  .strictObject({
    ...values,
    calendar_interval: z
      .string()
      .refine(
        isCalendarInterval,
        'must be one of 1m, 1h, 1d, 1w, 1M, 1q and 1y, or its name, such as day',
      )
      .optional(),
    fixed_interval: durationSchema
      .refine((text) => (tryParseDuration(text) ?? 1) >= 1, 'must be at least 1ms')
      .optional(),
    time_zone: timeZoneSchema.optional(),
    offset: z
      .union([
        z.number().int(),
        z
          .string()
          .refine(
            (text) => tryParseDuration(text.replace(/^[+-]/, '')) !== undefined,
            'must be a time value with an optional sign, such as +6h',
          ),
      ])
      .optional(),
  })
  .refine(hasValues, NEEDS_VALUES)
  .refine(
    (group) => (group.calendar_interval === undefined) !== (group.fixed_interval === undefined),
    'needs either a [calendar_interval] or a [fixed_interval]',
  );

export const groupSchema = z
  .strictObject({
    terms: z.strictObject(values).refine(hasValues, NEEDS_VALUES).optional(),
    histogram: z
      .strictObject({
        ...values,
        // Kibana writes the interval as text.
        interval: z
          .union([z.number(), z.string()])
          .refine((interval) => Number(interval) > 0, 'must be a number greater than 0'),
      })
      .refine(hasValues, NEEDS_VALUES)
      .optional(),
    date_histogram: dateHistogram.optional(),
    geotile_grid: z
      .strictObject({
        field: fieldName,
        missing_bucket: z.boolean().optional(),
        precision: z.number().int().min(0).max(29).optional(),
        bounds: jsonObjectSchema.optional(),
      })
      .optional(),
  })
  .refine(
    (group) => Object.keys(group).length === 1,
    'must be exactly one of terms, histogram, date_histogram and geotile_grid',
  );

export type GroupBy = z.infer<typeof groupSchema>;
export type GroupType = keyof GroupBy;
export type DateHistogram = z.infer<typeof dateHistogram>;

/** The options of any kind of group. */
export type GroupOptions = Partial<
  DateHistogram & NonNullable<GroupBy['histogram']> & NonNullable<GroupBy['geotile_grid']>
>;

export function describeGroup(group: GroupBy): { type: GroupType; options: GroupOptions } {
  const type = Object.keys(group)[0] as GroupType;
  return { type, options: group[type] ?? {} };
}
