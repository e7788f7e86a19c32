import * as z from 'zod';
import { describeBadDuration, tryParseDuration } from './duration';
import { badRequest } from './errors';
import './schema_setup';

export const durationSchema = z.string().refine((text) => tryParseDuration(text) !== undefined, {
  error: (issue) => describeBadDuration(String(issue.input)),
});

/** A query, script or mapping that the cluster interprets and Tidemark passes on. */
export const jsonObjectSchema = z.record(z.string(), z.unknown());

/** A query-string switch. As in Elasticsearch, one given without a value is on. */
export const flagSchema = z
  .union([z.boolean(), z.enum(['true', 'false', ''])], { error: 'must be true or false' })
  .transform((value) => value !== false && value !== 'false');

/** A whole number from a body or a query string. */
export const countSchema = z.coerce.number().int().nonnegative();

export const jobIdSchema = z
  .string()
  .max(64, 'must be at most 64 characters long')
  .regex(
    /^[a-z0-9]([a-z0-9_.-]*[a-z0-9])?$/,
    'may hold only a-z, 0-9, hyphens, underscores and dots, and must start and end with a letter or digit',
  );

export function isTimeZone(name: string): boolean {
  if (/^(Z|(UTC|GMT)?[+-](0?\d|1[0-8])(:?[0-5]\d)?)$/.test(name)) return true;
  try {
    return Boolean(new Intl.DateTimeFormat('en', { timeZone: name }));
  } catch {
    return false;
  }
}

export const timeZoneSchema = z.string().refine(isTimeZone, {
  error: (issue) => `unknown time zone [${String(issue.input)}]`,
});

/** One problem with an input: the dotted path of the field, and a sentence that names it. */
export interface Problem {
  field: string;
  message: string;
}

function describeIssue(issue: z.core.$ZodIssue, subject: string): Problem[] {
  const pathTo = (...rest: string[]) => [...issue.path.map(String), ...rest].join('.');
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map((key) => ({
      field: pathTo(key),
      message: `unknown field [${pathTo(key)}] in the ${subject}`,
    }));
  }
  const field = pathTo();
  const name = field ? `[${field}]` : `the ${subject}`;
  if (issue.code === 'invalid_type' && issue.input === undefined) {
    return [{ field, message: `${name} is required` }];
  }
  const detail = issue.message.replace(/^Invalid (input|option): /, '');
  return [{ field, message: `${name}: ${detail}` }];
}

export function findProblems(schema: z.ZodType, input: unknown, subject = 'request'): Problem[] {
  const { error } = schema.safeParse(input, { reportInput: true });
  return error?.issues.flatMap((issue) => describeIssue(issue, subject)) ?? [];
}

export const validationFailed = (reasons: string[]) =>
  badRequest(
    `Validation Failed: ${reasons.map((reason, i) => `${i + 1}: ${reason};`).join(' ')}`,
    'action_request_validation_exception',
  );

/** The parsed input, or a 400 that names every offending field. */
export function validate<T>(schema: z.ZodType<T>, input: unknown, subject = 'request'): T {
  const parsed = schema.safeParse(input);
  if (parsed.success) return parsed.data;
  throw validationFailed(findProblems(schema, input, subject).map(({ message }) => message));
}
