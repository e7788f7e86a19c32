import { badRequest } from './errors';

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
export const WEEK = 7 * DAY;

const UNITS = new Map([
  ['d', DAY],
  ['h', HOUR],
  ['m', MINUTE],
  ['s', SECOND],
  ['ms', 1],
  ['micros', 1e-3],
  ['nanos', 1e-6],
]);

/** Milliseconds in an Elasticsearch time value such as `15m`, or undefined if it is not one. */
export function tryParseDuration(text: string): number | undefined {
  const trimmed = text.trim();
  if (trimmed === '0') return 0;
  const [, amount, unit = ''] = /^(\d+)\s*([a-zA-Z]+)$/.exec(trimmed) ?? [];
  // Units ignore case, except that `M` would be a month.
  const size = unit === 'M' ? undefined : UNITS.get(unit.toLowerCase());
  if (size === undefined) return undefined;
  const millis = Number(amount) * size;
  return millis <= Number.MAX_SAFE_INTEGER ? millis : undefined;
}

/** As `tryParseDuration`, and also weeks, which people type and Elasticsearch does not take. */
export function tryParseLength(text: string): number | undefined {
  const [, weeks] = /^\s*(\d+)\s*w\s*$/i.exec(text) ?? [];
  return tryParseDuration(weeks ? `${7 * Number(weeks)}d` : text);
}

export const describeBadDuration = (text: string): string =>
  `[${text}] is not a time value: give a whole number and one of d, h, m, s or ms, such as 15m`;

export function parseDuration(text: string): number {
  const millis = tryParseDuration(text);
  if (millis === undefined) throw badRequest(describeBadDuration(text));
  return millis;
}

/** The time value in the largest unit that loses nothing. */
export function formatDuration(millis: number): string {
  const whole = Math.round(millis);
  if (whole === 0) return '0s';
  const [unit, size] = [...UNITS].find(([, candidate]) => whole % candidate === 0) ?? ['ms', 1];
  return `${whole / size}${unit}`;
}

export const isoTime = (time: number) => new Date(time).toISOString();
