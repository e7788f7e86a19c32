import memoize from 'lodash/memoize';
import { DateTime } from 'luxon';
import type { DurationLikeObject } from 'luxon';
import { DAY, HOUR, MINUTE, SECOND, WEEK } from '../../common/duration';
import { formatTime } from './format';
import type { TimeBounds } from './time_range';

const changesClockIn = memoize(
  (week: number, zone: string) => {
    const offsetAt = (time: number) => DateTime.fromMillis(time, { zone }).offset;
    return offsetAt(week * WEEK - DAY) !== offsetAt((week + 1) * WEEK + DAY);
  },
  (week, zone) => `${week} ${zone}`,
);

/** Tells apart the two runs of the hour that repeats when clocks go back. */
function offsetIfRepeated(time: number, zone: string): string {
  if (!changesClockIn(Math.floor(time / WEEK), zone)) return '';
  const moment = DateTime.fromMillis(time, { zone });
  return moment.getPossibleOffsets().length > 1 ? moment.toFormat(' (ZZ)') : '';
}

const MAX_REMEMBERED = 5000;
const moments = new Map<string, string>();

/** A bucket's start, with seconds only where it has some. Lanes ask for the same ones again and again. */
export function formatMoment(time: number, zone: string): string {
  const key = `${time} ${zone}`;
  let text = moments.get(key);
  if (text === undefined) {
    text =
      formatTime(time, zone, time % MINUTE === 0 ? 'yyyy-MM-dd HH:mm' : undefined) +
      offsetIfRepeated(time, zone);
    if (moments.size >= MAX_REMEMBERED) moments.clear();
    moments.set(key, text);
  }
  return text;
}

/** Such as `2015-05-18 10:00 – 12:00`. */
export function formatSpan({ from, to }: TimeBounds, zone: string): string {
  const [start, end] = [formatMoment(from, zone), formatMoment(to, zone)];
  if (from === to) return start;
  const [startDay] = start.split(' ');
  const [endDay, ...endClock] = end.split(' ');
  return `${start} – ${startDay === endDay ? endClock.join(' ') : end}`;
}

type Unit = 'second' | 'minute' | 'hour' | 'day' | 'month' | 'year';

const TICK_STEPS: Array<[unit: Unit, within: Unit, millis: number, counts: number[]]> = [
  ['second', 'minute', SECOND, [1, 5, 15, 30]],
  ['minute', 'hour', MINUTE, [1, 2, 5, 10, 15, 30]],
  ['hour', 'day', HOUR, [1, 2, 3, 6, 12]],
  ['day', 'month', DAY, [1, 2, 3, 7, 14]],
  ['month', 'year', 30 * DAY, [1, 2, 3, 6]],
  ['year', 'year', 365 * DAY, [1, 2, 5, 10, 100, 1000]],
];

/** Says only what changes at this moment: the month on its first day, the date at midnight. */
export function formatTick(time: number, zone: string, range: TimeBounds): string {
  const moment = DateTime.fromMillis(time, { zone, locale: 'en' });
  const length = range.to - range.from;
  if (length > 4 * 30 * DAY && moment.day === 1) return moment.toFormat('LLL yyyy');
  if (length > 2 * 365 * DAY) return moment.toFormat('LLL yyyy');
  if (length > 12 * DAY || +moment === +moment.startOf('day')) return moment.toFormat('LLL d');
  return moment.toFormat(moment.second === 0 ? 'HH:mm' : 'HH:mm:ss');
}

/** At most about `most` round times on the local clock and calendar. */
export function timeTicks(range: TimeBounds, zone: string, most: number): number[] {
  const least = (range.to - range.from) / most;
  for (const [unit, within, millis, counts] of TICK_STEPS) {
    const count = counts.find((candidate) => candidate * millis >= least);
    if (count === undefined) continue;
    const step: DurationLikeObject = { [unit]: count };
    const ticks = [];
    let tick = DateTime.fromMillis(range.from, { zone }).startOf(within);
    for (; +tick < range.to; tick = tick.plus(step)) if (+tick >= range.from) ticks.push(+tick);
    return ticks;
  }
  return [];
}
