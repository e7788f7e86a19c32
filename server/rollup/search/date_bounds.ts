import { DateTime } from 'luxon';
import type { Zone } from 'luxon';
import { toZone } from '../../../common/date_interval';
import { SECOND } from '../../../common/duration';
import { badRequest } from '../../../common/errors';

const UNITS = new Map(
  Object.entries({
    y: 'year',
    M: 'month',
    w: 'week',
    d: 'day',
    h: 'hour',
    H: 'hour',
    m: 'minute',
    s: 'second',
  } as const),
);

const DEFAULT_FORMAT = 'strict_date_optional_time||epoch_millis';
const ISO_FORMAT = /^(strict_)?(date|year)[a-z_]*$/;
const MATH = /^(?:(?:[+-]\d*|\/)[yMwdhHms])*$/;

interface DateOptions {
  now: number;
  /** As for `gt` and `lte`: to the last millisecond of whatever the date leaves open. */
  roundUp: boolean;
  format?: string;
  timeZone?: string;
}

/** A date, and the largest unit of the clock that its text leaves out. */
type Reading = { time: DateTime; open?: 'day' | 'hour' | 'minute' | 'second' };

function readIso(text: string, zone: Zone): Reading | undefined {
  const shape = /^\d{4}(?:-\d\d){0,2}(?:T(\d\d)(:\d\d)?(:\d\d)?([.,]\d+)?(?:Z|[+-][\d:]+)?)?$/;
  const match = shape.exec(text);
  if (!match) return undefined;
  const given = match.slice(1).filter(Boolean).length;
  const open = (['day', 'hour', 'minute', 'second'] as const)[given];
  return { time: DateTime.fromISO(text, { zone, setZone: true }), open };
}

/** Java's patterns and luxon's differ only in how they spell years and offsets. */
function readPattern(text: string, pattern: string, zone: Zone): Reading {
  const tokens = pattern.replace(/'[^']*'|u+|[XxZ]+/g, (token) => {
    if (token.startsWith("'")) return token;
    if (token.startsWith('u')) return 'y'.repeat(token.length);
    return /^([Xx]{3}|Z{5})$/.test(token) ? 'ZZ' : 'ZZZ';
  });
  const letters = tokens.replace(/'[^']*'/g, '');
  const given = [/[Hh]/, /m/, /s/, /S/].filter((unit) => unit.test(letters)).length;
  const open = (['day', 'hour', 'minute', 'second'] as const)[given];
  return { time: DateTime.fromFormat(text, tokens, { zone, setZone: true, locale: 'en' }), open };
}

function readAs(format: string, text: string, zone: Zone): Reading | undefined {
  if (format === 'epoch_millis' || format === 'epoch_second') {
    if (!/^-?\d+(\.\d+)?$/.test(text)) return undefined;
    const inSeconds = format === 'epoch_second';
    const time = DateTime.fromMillis(Math.floor(Number(text) * (inSeconds ? SECOND : 1)), { zone });
    return { time, open: inSeconds && !text.includes('.') ? 'second' : undefined };
  }
  if (ISO_FORMAT.test(format)) return readIso(text, zone);
  return readPattern(text, format === 'basic_date' ? 'yyyyMMdd' : format, zone);
}

function applyMath(start: DateTime, math: string, roundUp: boolean): DateTime {
  let time = start;
  for (const [, operator, amount, letter = ''] of math.matchAll(/([+/-])(\d*)(\w)/g)) {
    const unit = UNITS.get(letter) ?? 'second';
    if (operator === '/') time = roundUp ? time.endOf(unit) : time.startOf(unit);
    else time = time.plus({ [unit]: Number(`${operator}${amount || 1}`) });
  }
  return time;
}

function tryResolve(value: string | number, options: DateOptions): DateTime | undefined {
  const {
    now,
    roundUp,
    format = typeof value === 'number' ? 'epoch_millis' : DEFAULT_FORMAT,
  } = options;
  const zone = toZone(options.timeZone);
  const text = String(value);
  const [anchor = '', math] = text.startsWith('now') ? ['now', text.slice(3)] : text.split('||');
  if (!MATH.test(math ?? '')) return undefined;
  const reading: Reading | undefined =
    anchor === 'now'
      ? { time: DateTime.fromMillis(now, { zone }) }
      : format
          .split('||')
          .map((one) => readAs(one, anchor, zone))
          .find((candidate) => candidate?.time.isValid);
  if (!reading) return undefined;
  if (math !== undefined) return applyMath(reading.time.setZone(zone), math, roundUp);
  return roundUp && reading.open ? reading.time.endOf(reading.open) : reading.time;
}

/** The instant that a bound of a range query stands for, as Elasticsearch reads it. */
export function resolveDate(value: string | number, options: DateOptions): number {
  const time = tryResolve(value, options);
  if (time?.isValid) return time.toMillis();
  throw badRequest(
    `failed to parse date [${value}] with format [${options.format ?? DEFAULT_FORMAT}]: give an ISO 8601 date, epoch milliseconds or date math, or name the pattern in [format]`,
    'parse_exception',
  );
}
