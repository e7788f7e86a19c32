import { DateTime, FixedOffsetZone, IANAZone } from 'luxon';
import type { Zone } from 'luxon';
import { DAY, HOUR, MINUTE, SECOND, tryParseDuration, WEEK } from './duration';
import { badRequest } from './errors';

/** Shortest first. `millis` is the usual length. */
export const CALENDAR_UNITS = [
  { unit: 'second', text: '1s', millis: SECOND },
  { unit: 'minute', text: '1m', millis: MINUTE },
  { unit: 'hour', text: '1h', millis: HOUR },
  { unit: 'day', text: '1d', millis: DAY },
  { unit: 'week', text: '1w', millis: WEEK },
  { unit: 'month', text: '1M', millis: 30 * DAY },
  { unit: 'quarter', text: '1q', millis: 91 * DAY },
  { unit: 'year', text: '1y', millis: 365 * DAY },
] as const;

type CalendarUnit = (typeof CALENDAR_UNITS)[number]['unit'];

/** The width of a date histogram's buckets. Only a calendar interval has a `unit`. */
export interface DateInterval {
  text: string;
  millis: number;
  unit?: CalendarUnit;
}

/** The ways a date histogram names its interval. `interval` is the older, ambiguous one. */
interface IntervalOptions {
  fixed_interval?: string;
  calendar_interval?: string;
  interval?: string;
}

function findCalendarInterval(text: string): DateInterval | undefined {
  const found = CALENDAR_UNITS.find((known) => known.text === text || known.unit === text);
  return found && { ...found, text };
}

function parseFixedInterval(text: string): DateInterval {
  const millis = tryParseDuration(text);
  if (millis !== undefined && Number.isInteger(millis) && millis > 0) return { text, millis };
  throw badRequest(
    `The supplied interval [${text}] could not be parsed as a fixed interval: give a positive whole number and one of d, h, m, s or ms`,
  );
}

export function parseDateInterval(options: IntervalOptions): DateInterval {
  const { fixed_interval: fixed, calendar_interval: calendar, interval: older } = options;
  const [text, ...others] = [fixed, calendar, older].filter((given) => given !== undefined);
  if (text === undefined || others.length > 0) {
    throw badRequest('Give exactly one of [fixed_interval] and [calendar_interval]');
  }
  if (fixed !== undefined || older === '1s') return parseFixedInterval(text);
  const interval = findCalendarInterval(text);
  if (interval) return interval;
  if (older !== undefined) return parseFixedInterval(text);
  throw badRequest(
    `The supplied interval [${text}] could not be parsed as a calendar interval: give one of ${CALENDAR_UNITS.map((known) => known.text).join(', ')}, or use [fixed_interval]`,
  );
}

export const toIntervalOptions = ({
  text,
  unit,
}: DateInterval): Omit<IntervalOptions, 'interval'> =>
  unit ? { calendar_interval: text } : { fixed_interval: text };

/** A zone from any name that Elasticsearch takes, such as `Europe/Berlin`, `Z` or `+0530`. */
export function toZone(name = 'UTC'): Zone {
  if (/^(Etc\/)?(Z|UTC|GMT|UCT|Zulu|Universal)$/i.test(name)) return FixedOffsetZone.utcInstance;
  const [, sign, hours, minutes = 0] = /^(?:UTC|GMT)?([+-])(\d\d?):?(\d\d)?$/.exec(name) ?? [];
  if (!sign) return IANAZone.create(name);
  return FixedOffsetZone.instance(Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)));
}

function canonicalZone(name?: string): string {
  const zone = toZone(name);
  if (zone.isUniversal || !zone.isValid) return zone.name;
  return new Intl.DateTimeFormat('en', { timeZone: zone.name }).resolvedOptions().timeZone;
}

export const isSameZone = (a?: string, b?: string) =>
  a === b || canonicalZone(a) === canonicalZone(b);

/** Where a date histogram's buckets begin, across clock changes too. */
export class TimeGrid {
  private readonly zone: Zone;

  constructor(
    readonly interval: DateInterval,
    timeZone?: string,
  ) {
    this.zone = toZone(timeZone);
  }

  /** The start of the bucket that holds this instant. */
  floor(time: number): number {
    const { unit, millis } = this.interval;
    if (unit && millis >= DAY) return this.startOfDate(time, unit);
    const offset = this.offsetAt(time);
    const start = Math.floor((time + offset) / millis) * millis - offset;
    if (this.offsetAt(start) === offset) return start;
    const change = this.findClockChange(start, time);
    // A fixed bucket whose start the clocks skipped begins at the jump.
    const isSkipped = start + offset >= change + this.offsetAt(change - 1);
    return isSkipped && !unit ? change : this.floor(change - 1);
  }

  /** The start of the bucket after the one that holds this instant. */
  next(time: number): number {
    const start = this.floor(time);
    let later = start + this.interval.millis;
    while (this.floor(later) <= start) later += Math.ceil(this.interval.millis / 4);
    let next = this.floor(later);
    while (this.floor(next - 1) > start) next = this.floor(next - 1);
    return next;
  }

  isBoundary(time: number): boolean {
    return this.floor(time) === time;
  }

  private offsetAt(time: number): number {
    return Math.round(this.zone.offset(time) * MINUTE);
  }

  /** Where midnight comes twice, the date begins at the first. */
  private startOfDate(time: number, unit: CalendarUnit): number {
    const start = DateTime.fromMillis(time, { zone: this.zone }).startOf(unit);
    return Math.min(...start.getPossibleOffsets().map((candidate) => candidate.toMillis()));
  }

  /** The first instant with the offset that `later` has. */
  private findClockChange(earlier: number, later: number): number {
    const offset = this.offsetAt(later);
    let [before, after] = [earlier, later];
    while (after - before > 1) {
      const middle = Math.floor((before + after) / 2);
      if (this.offsetAt(middle) === offset) after = middle;
      else before = middle;
    }
    return after;
  }
}
