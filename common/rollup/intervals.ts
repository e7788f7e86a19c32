import { CALENDAR_UNITS } from '../date_interval';
import type { DateInterval } from '../date_interval';
import { DAY, formatDuration, HOUR, MINUTE, SECOND } from '../duration';

const ROUND_LENGTHS = [
  1,
  10,
  100,
  ...[1, 5, 10, 30].map((seconds) => seconds * SECOND),
  ...[1, 5, 10, 15, 30].map((minutes) => minutes * MINUTE),
  ...[1, 2, 3, 6, 12].map((hours) => hours * HOUR),
  ...[1, 2, 7, 14, 30, 90, 365].map((days) => days * DAY),
];
const SMALL_MULTIPLES = [2, 3, 4, 6, 12];

const fixed = (millis: number): DateInterval => ({ text: formatDuration(millis), millis });

/** Whether every `wanted` bucket is made of whole `stored` ones. */
export function canAnswerInterval(stored: DateInterval, wanted: DateInterval): boolean {
  if (!stored.unit || !wanted.unit) {
    return !stored.unit && !wanted.unit && wanted.millis % stored.millis === 0;
  }
  // Weeks straddle months, quarters and years.
  return stored.unit === 'week' ? wanted.unit === 'week' : wanted.millis >= stored.millis;
}

/** Intervals worth offering over a stored one, shortest first. Any fixed multiple works too. */
export function answerableIntervals(stored: DateInterval): DateInterval[] {
  if (stored.unit) return CALENDAR_UNITS.filter((wanted) => canAnswerInterval(stored, wanted));
  const round = ROUND_LENGTHS.filter((millis) => millis % stored.millis === 0);
  const odd = round.includes(stored.millis) ? [] : SMALL_MULTIPLES.map((n) => n * stored.millis);
  return [...new Set([stored.millis, ...odd, ...round])].sort((a, b) => a - b).map(fixed);
}

/** The shortest answerable interval that cuts a span into at most `maxBuckets`, if any does. */
export function automaticInterval(
  stored: DateInterval,
  spanMillis: number,
  maxBuckets: number,
): DateInterval {
  const offered = answerableIntervals(stored);
  const fitting = offered.find(({ millis }) => spanMillis / millis <= maxBuckets);
  if (fitting) return fitting;
  if (stored.unit) return offered.at(-1) ?? stored;
  return fixed(Math.ceil(spanMillis / maxBuckets / stored.millis) * stored.millis);
}

/** Which intervals a search may ask for, as the end of a sentence. */
export function describeAnswerableIntervals(stored: DateInterval): string {
  if (stored.unit) {
    const units = answerableIntervals(stored).map(({ text }) => text);
    return `a [calendar_interval] of ${units.join(', ')}`;
  }
  const examples = [1, 2, 3].map((n) => formatDuration(n * stored.millis));
  return `a [fixed_interval] that is a whole multiple of ${stored.text}, such as ${examples.join(', ')}`;
}
