import dateMath from '@elastic/datemath';
import { DateTime } from 'luxon';
import moment from 'moment';
import * as z from 'zod';
import { SECOND } from '../duration';

const MAX_TIME = 8.64e15;

/** Date math such as `now/d` rounds in UTC, as the cluster does. */
const inUtc = Object.assign((input?: moment.MomentInput) => moment.utc(input), moment);

function parseTime(input: string | number): number {
  const text = String(input).trim();
  if (/^\d+$/.test(text)) return Number(text) * (text.length <= 10 ? SECOND : 1);
  if (!text.startsWith('now')) return DateTime.fromISO(text, { zone: 'utc' }).toMillis();
  return dateMath.parse(text, { momentInstance: inUtc as typeof moment })?.valueOf() ?? NaN;
}

/** Epoch milliseconds, from those, epoch seconds (up to ten digits), ISO 8601 or `now` with date math. */
export const timeInputSchema = z.union([z.string(), z.number()]).transform((input, context) => {
  const time = parseTime(input);
  if (Math.abs(time) <= MAX_TIME) return time;
  const message = `[${input}] is not a time: give epoch milliseconds, ISO 8601, or date math such as now-1d`;
  context.addIssue({ code: 'custom', message });
  return z.NEVER;
});
