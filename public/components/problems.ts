import upperFirst from 'lodash/upperFirst';
import type * as z from 'zod';
import { TidemarkError } from '../../common/errors';
import type { Problem } from '../../common/errors';
import { findProblems } from '../../common/schema';

export const isWithin = (field: string, parent: string) => `${field}.`.startsWith(`${parent}.`);

/** What to show beside an input: the first problem with its field, or with anything in it. */
export function problemAt(problems: Problem[] = [], path: string): string | undefined {
  const found = problems.find(({ field }) => isWithin(field, path));
  return found && upperFirst(found.detail);
}

/** For a place apart from the input. */
export const describeProblem = ({ field, detail }: Problem) =>
  field ? `[${field}]: ${detail}` : upperFirst(detail);

export const problemsOfRefusal = (error: unknown): Problem[] =>
  error instanceof TidemarkError ? error.problems : [];

export const nestedUnder = (parent: string, problems: Problem[]): Problem[] =>
  problems.map((problem) => ({ ...problem, field: `${parent}.${problem.field}` }));

/** Edited JSON, untouched, if it has the shape that a form can show. Throws a sentence if not. */
export function requireShape<Value>(shape: z.ZodType<Value>, edited: unknown, subject: string) {
  const [problem] = findProblems(shape, edited, subject);
  if (problem) throw new Error(problem.message);
  return edited as Value;
}
