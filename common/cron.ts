import { Cron } from 'croner';
import * as z from 'zod';
import { DAY } from './duration';
import { messageOf } from './errors';

const DAY_OF_MONTH = 3;
const DAY_OF_WEEK = 5;

/** The lowest and highest value of each field in which a range may wrap, as in `22-2`. */
const WRAPPING_FIELDS = [
  [0, 59],
  [0, 59],
  [0, 23],
  [1, 31],
  [1, 12],
] as const;

function unwrapRanges(field: string, position: number): string {
  const limits = WRAPPING_FIELDS[position];
  if (!limits) return field;
  return field.replace(/(?<=^|,)(\d+)-(\d+)(?=,|$)/g, (range, from: string, to: string) =>
    Number(from) > Number(to) ? `${from}-${limits[1]},${limits[0]}-${to}` : range,
  );
}

/** Rewrites the few forms that Quartz has and croner lacks. */
function compile(expression: string) {
  const fields = expression.trim().toUpperCase().split(/\s+/).map(unwrapRanges);
  if (fields.length !== 6 && fields.length !== 7) {
    throw new Error(
      `it has ${fields.length} fields, but needs seconds, minutes, hours, day of month, month, day of week and optionally a year, as in 0 0 * * * ?`,
    );
  }
  if ([DAY_OF_MONTH, DAY_OF_WEEK].every((day) => !['*', '?'].includes(fields[day] ?? ''))) {
    throw new Error('it names both a day of the month and a day of the week: put ? in one');
  }
  const daysBeforeLast = Number(/^L-(\d|1\d|2[0-7])$/.exec(fields[DAY_OF_MONTH] ?? '')?.[1] ?? 0);
  if (daysBeforeLast > 0) fields[DAY_OF_MONTH] = 'L';
  if (fields[DAY_OF_WEEK] === 'L') fields[DAY_OF_WEEK] = 'SAT';
  const options = { utcOffset: 0, alternativeWeekdays: true, sloppyRanges: true };
  return { cron: new Cron(fields.join(' '), options), shift: daysBeforeLast * DAY };
}

/** The next times after `after` at which a Quartz schedule fires. Schedules are in UTC. */
export function nextRuns(expression: string, after: number, count: number): number[] {
  const { cron, shift } = compile(expression);
  return cron.nextRuns(count, new Date(after + shift)).map((run) => run.getTime() - shift);
}

/** Undefined for a schedule whose last year has passed. */
export const nextRun = (expression: string, after: number): number | undefined =>
  nextRuns(expression, after, 1)[0];

/** Why a schedule cannot be used, or undefined if it can. */
export function findCronProblem(expression: string): string | undefined {
  try {
    return nextRun(expression, Date.now()) === undefined
      ? `the schedule [${expression}] never fires`
      : undefined;
  } catch (error) {
    const cause = messageOf(error).replace(/^CronPattern: /, '');
    return `[${expression}] is not a valid cron expression: ${cause}`;
  }
}

export const cronSchema = z
  .string()
  .max(1000, { abort: true })
  .superRefine((expression, context) => {
    const message = findCronProblem(expression);
    if (message) context.addIssue({ code: 'custom', message, input: expression });
  });
