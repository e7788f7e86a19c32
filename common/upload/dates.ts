import { DAY, HOUR, MINUTE, SECOND } from '../duration';

export type DayOrder = 'day_first' | 'month_first';

/** Turns a wall-clock time, counted as if it were UTC, into an instant. */
export type FromLocal = (wallClock: number) => number;

const LONGEST_TIME = 80;
const LOCALES = ['en', 'de', 'fr', 'es', 'it', 'pt', 'nl'];
/** Only the abbreviations that mean one thing everywhere. */
const ZONE_HOURS = new Map(
  Object.entries({ z: 0, ut: 0, utc: 0, gmt: 0, cet: 1, cest: 2, eet: 2, eest: 3, jst: 9 }).concat(
    Object.entries({ est: -5, edt: -4, mst: -7, mdt: -6, pst: -8, pdt: -7 }),
  ),
);

export const ZONE_NAMES = [...ZONE_HOURS.keys()].filter((name) => name.length > 2);

const CLOCK =
  /^(.*?\S)(?:T|_|,? @ |,? at |,?\s+|:|(?<=^\d{8})-)(\d\d?):(\d\d)(?::(\d\d)(?:[.,:](\d+))?)?\s*(?:([ap])\.?m\.?)?\s*([a-z]{1,4})?\s*(?:([+-])(\d\d?):?(\d\d)?)?(?: (?:[a-z]{3,4}|(\d{4})))?(?: \(.*\)|\[.*\])?$/i;
const COMPACT = /^(\d{4})(\d\d)(\d\d)(?:[T _-]?(\d\d)(\d\d)(\d\d(?:\.\d+)?)?(Z|[+-][\d:]+)?)?$/;
const YEAR_FIRST = /^(\d{4})(?:([-/.]) ?(\d\d?)\2 ?(\d\d?)\.?|年(\d\d?)月(\d\d?)日)$/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/;
const DAY_THEN_NAME =
  /^(?:\p{L}+\.?,? )?(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?(\p{L}{3,})\.?[-/ ,]*(\d{4}|\d\d)$/u;
const NAME_THEN_DAY =
  /^(?:\p{L}+\.?,? )?(\p{L}{3,})\.?[-/ ]+(\d\d?)(?:st|nd|rd|th)?[-/ ,]+(\d{4})$/u;
const YEAR_THEN_NAME = /^(\d{4})[-/ ](\p{L}{3,})[-/ ] ?(\d\d?)$/u;

const monthNames = new Map<string, string[]>();

function monthNumber(name: string): number {
  const start = name.toLowerCase();
  for (const locale of LOCALES) {
    if (!monthNames.has(locale)) {
      const { format } = new Intl.DateTimeFormat(locale, { month: 'long', timeZone: 'UTC' });
      const names = Array.from({ length: 12 }, (_, month) => format(Date.UTC(2000, month)));
      monthNames.set(
        locale,
        names.map((full) => full.toLowerCase()),
      );
    }
    const index = monthNames.get(locale)?.findIndex((full) => full.startsWith(start)) ?? -1;
    if (index >= 0) return index + 1;
  }
  return NaN;
}

function midnight(yearText = '', month: number, day: number): number {
  const given = Number(yearText);
  const year = yearText.length > 2 ? given : given + (given < 70 ? 2000 : 1900);
  const start = new Date(0).setUTCFullYear(year, month - 1, day);
  return month >= 1 && month <= 12 && new Date(start).getUTCDate() === day ? start : NaN;
}

function parseDay(text: string, order: DayOrder): number {
  let m;
  if ((m = YEAR_FIRST.exec(text)))
    return midnight(m[1], Number(m[3] ?? m[5]), Number(m[4] ?? m[6]));
  if ((m = YEAR_LAST.exec(text))) {
    const [day, month] = order === 'day_first' ? [m[1], m[3]] : [m[3], m[1]];
    return midnight(m[4], Number(month), Number(day));
  }
  if ((m = DAY_THEN_NAME.exec(text))) return midnight(m[3], monthNumber(m[2] ?? ''), Number(m[1]));
  if ((m = NAME_THEN_DAY.exec(text))) return midnight(m[3], monthNumber(m[1] ?? ''), Number(m[2]));
  if ((m = YEAR_THEN_NAME.exec(text))) return midnight(m[1], monthNumber(m[2] ?? ''), Number(m[3]));
  return NaN;
}

function sinceMidnight(clock: RegExpExecArray): number {
  const [, , hours, minutes, seconds = 0, fraction, half] = clock;
  let hour = Number(hours);
  if (half) hour = hour > 12 ? NaN : (hour % 12) + (half.toLowerCase() === 'p' ? 12 : 0);
  const millis = fraction ? Number(fraction.slice(0, 3).padEnd(3, '0')) : 0;
  const total = hour * HOUR + Number(minutes) * MINUTE + Number(seconds) * SECOND + millis;
  return Number(minutes) < 60 && Number(seconds) <= 60 && total <= DAY ? total : NaN;
}

const ISO_DAY_LENGTH = 10;
const PLAIN_ISO = /^\d{4}-\d\d-\d\d[T ](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{3})?Z?$/;

/** The commonest spelling, read by position: it is several times faster than by groups. */
function plainSinceMidnight(text: string): number {
  const digit = (at: number) => text.charCodeAt(at) - 48;
  const pair = (at: number) => 10 * digit(at) + digit(at + 1);
  const millis = text[19] === '.' ? 10 * pair(20) + digit(22) : 0;
  return pair(11) * HOUR + pair(14) * MINUTE + pair(17) * SECOND + millis;
}

function offsetOf(clock: RegExpExecArray): number | undefined {
  const [name, sign, hours, minutes = 0] = clock.slice(7);
  if (!sign) return name ? (ZONE_HOURS.get(name.toLowerCase()) ?? NaN) * HOUR : undefined;
  if (Number(hours) > 18 || Number(minutes) > 59) return NaN;
  return (sign === '-' ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * MINUTE);
}

export const withDashes = (date: string) => date.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3');

const spellOut = (_: string, ...[y, mo, d, h = '00', mi = '00', s = '00', zone = '']: string[]) =>
  `${y}-${mo}-${d}T${h}:${mi}:${s}${zone}`;

/** Reads the usual spellings of a date, with or without a time of day. NaN for anything else. */
export function dateParser(order: DayOrder, fromLocal: FromLocal): (text: string) => number {
  // Neighbouring rows mostly share their day.
  let lastDay = '';
  let lastMidnight = NaN;
  return (raw) => {
    if (lastDay.length === ISO_DAY_LENGTH && PLAIN_ISO.test(raw) && raw.startsWith(lastDay)) {
      const wallClock = lastMidnight + plainSinceMidnight(raw);
      return raw.endsWith('Z') ? wallClock : fromLocal(wallClock);
    }
    if (raw.length > LONGEST_TIME) return NaN;
    let text = raw.trim();
    if (text.startsWith('[') && text.endsWith(']')) text = text.slice(1, -1);
    let clock = CLOCK.exec(text);
    if (!clock && COMPACT.test(text)) clock = CLOCK.exec(text.replace(COMPACT, spellOut));
    const day = clock ? (clock[11] ? `${clock[1]} ${clock[11]}` : (clock[1] as string)) : text;
    if (day !== lastDay) lastMidnight = parseDay(withDashes((lastDay = day)), order);
    const wallClock = lastMidnight + (clock ? sinceMidnight(clock) : 0);
    if (Number.isNaN(wallClock)) return NaN;
    const offset = clock?.[7] || clock?.[8] ? offsetOf(clock) : undefined;
    return offset === undefined ? fromLocal(wallClock) : wallClock - offset;
  };
}

/** Whether the date starts with a day and a month in figures, which could be in either order. */
export const hasUnclearOrder = (text: string): boolean => /^\s*\[?\d\d?[-/] ?\d\d?[-/]/.test(text);
