import * as z from 'zod';
import {
  FUNCTIONS,
  FUNCTION_NAMES,
  allowsValueConditions,
  expandFunctionName,
  isRareFunction,
} from './functions';
import { SPLIT_OPTIONS, splitFieldsOf } from './split_fields';

/** Reports a problem with the field at `path`, below the object being checked. */
export type Complain = (message: string, ...path: Array<string | number>) => void;

/** Turns a check of several fields into a refinement, which runs once each field is sound. */
export const crossCheck =
  <T>(check: (value: T, complain: Complain) => void) =>
  (value: T, context: z.RefinementCtx<T>) => {
    if (context.issues.length > 0) return;
    check(value, (message, ...path) => context.addIssue({ code: 'custom', message, path }));
  };

export const fieldNameSchema = z
  .string()
  .regex(/\S/, 'must not be empty')
  .regex(/^[^"\\\p{Cc}]*$/u, 'must not hold quotes, backslashes or control characters');

const ruleConditionSchema = z.strictObject({
  applies_to: z.enum(['actual', 'typical', 'diff_from_typical', 'time']),
  operator: z.enum(['gt', 'gte', 'lt', 'lte']),
  /** For `time`, in epoch seconds. */
  value: z.number(),
});

const filterReferenceSchema = z.strictObject({
  filter_id: z.string().min(1),
  filter_type: z.enum(['include', 'exclude']).default('include'),
});

export const detectionRuleSchema = z
  .strictObject({
    actions: z
      .array(z.enum(['skip_result', 'skip_model_update']))
      .min(1, 'needs at least one action')
      .default(() => ['skip_result' as const]),
    scope: z.record(z.string(), filterReferenceSchema).optional(),
    conditions: z.array(ruleConditionSchema).optional(),
  })
  .refine(
    ({ scope = {}, conditions = [] }) => Object.keys(scope).length + conditions.length > 0,
    'a rule needs a scope or at least one condition',
  );

const detectorFields = z.strictObject({
  function: z
    .string()
    .transform(expandFunctionName)
    .pipe(
      z.enum(FUNCTION_NAMES, {
        error: ({ input }) =>
          `unknown function [${String(input)}]; use one of ${FUNCTION_NAMES.join(', ')}`,
      }),
    ),
  field_name: fieldNameSchema.optional(),
  by_field_name: fieldNameSchema.optional(),
  over_field_name: fieldNameSchema.optional(),
  partition_field_name: fieldNameSchema.optional(),
  detector_description: z.string().optional(),
  detector_index: z.int().optional(),
  exclude_frequent: z.enum(['all', 'none', 'by', 'over']).optional(),
  use_null: z.boolean().optional(),
  custom_rules: z.array(detectionRuleSchema).optional(),
});

export type DetectorFields = z.output<typeof detectorFields>;
export type DetectionRule = z.output<typeof detectionRuleSchema>;
export type RuleCondition = z.output<typeof ruleConditionSchema>;
export type RuleAction = DetectionRule['actions'][number];

/** The default description, such as `mean(bytes) by status partitionfield=host`. */
export function describeDetector(detector: DetectorFields): string {
  const quoted = (name: string) => (/\W/.test(name) ? `"${name}"` : name);
  const { field_name, by_field_name, over_field_name, partition_field_name } = detector;
  return [
    field_name ? `${detector.function}(${quoted(field_name)})` : detector.function,
    by_field_name && `by ${quoted(by_field_name)}`,
    over_field_name && `over ${quoted(over_field_name)}`,
    detector.use_null && 'usenull=true',
    partition_field_name && `partitionfield=${quoted(partition_field_name)}`,
    detector.exclude_frequent && `excludefrequent=${detector.exclude_frequent}`,
  ]
    .filter(Boolean)
    .join(' ');
}

function checkFields(detector: DetectorFields, complain: Complain) {
  const name = detector.function;
  const { field, measure, emptyIsZero } = FUNCTIONS[name];
  const needs = (option: keyof DetectorFields) => {
    if (!detector[option]) complain(`must be set when the function is [${name}]`, option);
  };
  const refuses = (option: keyof DetectorFields) => {
    if (detector[option]) complain(`cannot be used with the function [${name}]`, option);
  };
  if (field === 'none') refuses('field_name');
  else needs('field_name');
  if (isRareFunction(name)) needs('by_field_name');
  if (name === 'freq_rare') needs('over_field_name');
  if (measure === 'count' && !emptyIsZero) refuses('over_field_name');

  SPLIT_OPTIONS.forEach((option, position) => {
    const value = detector[option];
    if (!value) return;
    const twin = SPLIT_OPTIONS.slice(0, position).find((other) => detector[other] === value);
    if (twin) complain(`must differ from ${twin}, but both are [${value}]`, option);
    if (option !== 'partition_field_name' && ['count', 'by', 'over'].includes(value)) {
      complain(`[${value}] is a reserved word`, option);
    }
  });
}

function checkRules(detector: DetectorFields, complain: Complain) {
  const splits = splitFieldsOf(detector);
  detector.custom_rules?.forEach(({ scope = {}, conditions = [] }, index) => {
    for (const field of Object.keys(scope).filter((name) => !splits.includes(name))) {
      const message = `[${field}] is not one of the detector's partition, by and over fields [${splits.join(', ')}]`;
      complain(message, 'custom_rules', index, 'scope');
    }
    const testsValues = conditions.some(({ applies_to }) => applies_to !== 'time');
    if (testsValues && !allowsValueConditions(detector.function)) {
      const message = `the function [${detector.function}] allows only conditions on time`;
      complain(message, 'custom_rules', index, 'conditions');
    }
  });
}

export const detectorSchema = detectorFields.superRefine(
  crossCheck((detector, complain) => {
    checkFields(detector, complain);
    checkRules(detector, complain);
  }),
);
