import upperFirst from 'lodash/upperFirst';
import { DateTime } from 'luxon';
import { stringifyJson } from '../../common/json';

const NOTHING = '–';
const BYTE_UNITS = ['B', 'KB', 'MB', 'GB', 'TB', 'PB'];

const decimal = new Intl.NumberFormat('en', { maximumFractionDigits: 2 });
const small = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 });
const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 4 });

/** Whole numbers in full; fractions to two places, or three digits if they are small. */
export function formatNumber(value: number | bigint | null | undefined): string {
  if (value == null) return NOTHING;
  const size = Math.abs(Number(value));
  if (size > 0 && size < 1e-4) return Number(value).toExponential(2);
  return (size < 1 ? small : decimal).format(value);
}

/** For axes and tiles, where room matters more than digits: 2.747B. */
export const formatCompact = (value: number): string =>
  Math.abs(value) < 10_000 ? formatNumber(value) : compact.format(value);

export function formatBytes(bytes: number): string {
  const power = Math.floor(Math.log2(Math.max(Math.abs(bytes), 1)) / 10);
  const unit = Math.min(power, BYTE_UNITS.length - 1);
  return `${formatNumber(Number((bytes / 1024 ** unit).toFixed(1)))} ${BYTE_UNITS[unit]}`;
}

export function formatTime(
  time: number | null | undefined,
  zone: string,
  pattern = 'yyyy-MM-dd HH:mm:ss',
): string {
  return time == null
    ? NOTHING
    : DateTime.fromMillis(time, { zone, locale: 'en' }).toFormat(pattern);
}

export const formatMinute = (time: number | null | undefined, zone: string): string =>
  formatTime(time, zone, 'yyyy-MM-dd HH:mm');

/** "1 job", "1,200 jobs". */
export const countOf = (count: number, noun: string, plural = `${noun}s`): string =>
  `${formatNumber(count)} ${count === 1 ? noun : plural}`;

/** Any value from a document as text. Numbers stay as stored, since they may be codes or ids. */
export function formatValue(value: unknown): string {
  if (value == null) return NOTHING;
  if (value === '') return '(empty)';
  return typeof value === 'object' ? stringifyJson(value) : String(value);
}

/** "pages_processed" as "Pages processed". */
export const humanize = (name: string): string => upperFirst(name.replace(/_/g, ' '));
