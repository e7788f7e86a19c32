import { withDashes, ZONE_NAMES } from '../dates';
import type { Entry } from './entry';

/** Patterns see no more of a line than this, so its length costs them nothing. */
const LONGEST_TIME = 80;

const MONTHS = 'jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec';
const MONTH = `(?:${MONTHS})[a-z]{0,6}`;
const WEEKDAY = '(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? )?';
/** A comma is more often a delimiter, unless milliseconds follow it. */
const CLOCK = String.raw`\d\d?:\d\d(?::\d\d(?:\.\d{1,9}|[,:](?:\d{3}){1,3}(?!\d))?)?(?: ?[ap]m\b)?`;
const ZONE = String.raw`(?:z\b| ?[+-][01]\d:?[0-5]\d\b|[+-][01]\d\b| (?:${ZONE_NAMES.join('|')})\b){0,2}`;
const DATE = [
  String.raw`\d{4}[-/.]\d\d?[-/.]\d\d?`,
  String.raw`\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)`,
  String.raw`\d\d?[-/ ]${MONTH}[-/ ](?:\d{4}|\d\d)`,
  String.raw`\d{4}[-/ ]${MONTH}[-/ ] ?\d\d?`,
  String.raw`${MONTH} {1,2}\d\d?,? \d{4}`,
  String.raw`(?:19|20)\d{6}`,
].join('|');

type Reader = (parts: string[]) => Entry['time'];

const yearless: Reader = ([month = '', day, clock = '']) => ({
  month: Number(month) || MONTHS.indexOf(month.slice(0, 3).toLowerCase()) / 4 + 1,
  day: Number(day),
  clock,
});

const SHAPES = (
  [
    [
      `${WEEKDAY}(${DATE})(?:[T_:-]|,? {1,2}| [-@] )(${CLOCK}${ZONE})`,
      ([date = '', clock]) => `${withDashes(date)} ${clock}`,
    ],
    // As the C library writes it. After syslog's time, which has no weekday, a number is no year.
    [
      String.raw`[a-z]{3} (${MONTH}) {1,2}(\d\d?) (${CLOCK}${ZONE}) ((?:19|20)\d\d)\b`,
      ([month, day, clock, year]) => `${month} ${day} ${year} ${clock}`,
    ],
    [String.raw`${WEEKDAY}(${MONTH}) {1,2}(\d\d?) (${CLOCK}${ZONE})`, yearless],
    // Android's and Kubernetes' logs.
    [String.raw`(0[1-9]|1[0-2])-?([0-3]\d) (\d\d:\d\d:\d\d\.\d{3,6})`, yearless],
    [String.raw`((?:19|20)\d{6}[T _-]?\d{6}(?:\.\d{1,9})?Z?)\b`, ([time]) => time],
    [String.raw`(1\d{9}(?:\.\d{1,9}|\d{3})?)\b`, ([time]) => time],
  ] satisfies Array<[string, Reader]>
).map(([pattern, read]) => [new RegExp(`^${pattern}`, 'i'), read] as [RegExp, Reader]);

export interface LeadingTime {
  time: Entry['time'];
  length: number;
}

/** The time with which the text starts, in any of the usual spellings. */
export function leadingTime(text: string): LeadingTime | undefined {
  const start = text.slice(0, LONGEST_TIME).replace(/[\u00a0\u202f]/g, ' ');
  for (const [shape, read] of SHAPES) {
    const match = shape.exec(start);
    if (match) return { time: read(match.slice(1)), length: match[0].length };
  }
  return undefined;
}

/** For a spelling that the user has given: the time has as many words as its pattern. */
export function leadingTimeLike(pattern: string, parse: (text: string) => number) {
  const words = new RegExp(
    `^[^\\s\\]|]+(?: +[^\\s\\]|]+){${pattern.trim().split(/ +/).length - 1}}`,
  );
  return (text: string): LeadingTime | undefined => {
    const [time] = words.exec(text.slice(0, LONGEST_TIME)) ?? [];
    const fits = time !== undefined && !Number.isNaN(parse(time));
    return fits ? { time, length: time.length } : leadingTime(text);
  };
}
