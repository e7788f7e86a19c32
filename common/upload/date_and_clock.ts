import { cleanCell, looseName } from './cells';
import { dateParser, withDashes } from './dates';
import { isMissing } from './numbers';
import { timeParser } from './times';
import type { Row } from './types';

/** The names of a column of dates and of the column that has their times of day. */
export interface DateAndClock {
  date: string;
  clock: string;
}

const CLOCK =
  /^([01]?\d|2[0-4])(:[0-5]\d(:\d\d([.,]\d+)?)?|\.[0-5]\d\.[0-5]\d)( ?[ap]\.?m\.?)?( ?(z|utc|gmt|[+-]\d\d:?\d\d))?$/i;
/** `130500`. Only its column's name can tell it from a number. */
const FIGURES = /^([01]\d|2[0-3])([0-5]\d)([0-5]\d)$/;
/** Spreadsheets write a day as its midnight. */
const MIDNIGHT = /[T ]0?0:00(:00(\.0+)?)?$/;
const DATE_WORDS = /date|day|datum|tag|fecha|data|jour/g;
const CLOCK_WORDS = /time(_of_day)?|clock|hour|(uhr)?zeit|heure|h?ora|tijd|utc|gmt|local/g;
const NAMED_FOR_A_MOMENT = /^column_\d|(start|begin|event|log|local|utc|gmt).?time|time.?stamp/;

const parsers = (['day_first', 'month_first'] as const).map((order) =>
  dateParser(order, (time) => time),
);

const fromSpreadsheet = timeParser('spreadsheet');

const dayIn = (text: string) =>
  /^[2-7]\d{4}$/.test(text)
    ? new Date(fromSpreadsheet(text)).toISOString().slice(0, 10)
    : withDashes(text.replace(MIDNIGHT, ''));

const isDay = (text: string) =>
  !/:|^\d+$/.test(dayIn(text)) && parsers.some((parse) => !Number.isNaN(parse(dayIn(text))));

const stemOf = (name: string, words: RegExp) =>
  looseName(name).replace(words, '').replace(/[\W_]/g, '');

const keyOf = (row: Row, names: string[], name: string) =>
  Array.isArray(row) ? names.indexOf(name) : name;

function textAt(row: Row, key: string | number): string | undefined {
  const cell = (row as Record<string, unknown>)[key];
  return isMissing(cell) ? undefined : cleanCell(String(cell));
}

/**
 * A duration looks like a time of day, so the names must agree too: `Date` and `Time`, or
 * `order_date` and `order_time`. In a file without a header, the time must come next.
 */
export function findDatesAndClocks(names: string[], rows: Row[]): DateAndClock[] {
  const holding = (fits: (text: string) => boolean) =>
    names.filter((name) => {
      const key = keyOf(rows[0] ?? [], names, name);
      const texts = rows.flatMap((row) => textAt(row, key) ?? []);
      return texts.filter(fits).length > 0.6 * texts.length;
    });
  const clocks = [
    ...holding((text) => CLOCK.test(text)),
    ...holding((text) => FIGURES.test(text)).filter(
      (name) => looseName(name).search(CLOCK_WORDS) >= 0,
    ),
  ];
  if (clocks.length === 0) return [];
  const figures = holding((text) => /^\d{5}$/.test(text));
  const isNamed = (name: string) => looseName(name).search(DATE_WORDS) >= 0;
  const dates = holding(isDay).filter((name) => isNamed(name) || !figures.includes(name));
  return dates.flatMap((date) => {
    const next = names[names.indexOf(date) + 1];
    const clock =
      clocks.find((name) => stemOf(name, CLOCK_WORDS) === stemOf(date, DATE_WORDS)) ??
      clocks.find((name) => name === next && NAMED_FOR_A_MOMENT.test(looseName(name)));
    return clock === undefined ? [] : { date, clock };
  });
}

/** Adds the time of day to each row's date. The column of times stays as it is. */
export function joinDateAndClock(rows: Row[], names: string[], { date, clock }: DateAndClock) {
  const [dateKey, clockKey] = [
    keyOf(rows[0] ?? [], names, date),
    keyOf(rows[0] ?? [], names, clock),
  ];
  for (const row of rows) {
    const [day, time] = [textAt(row, dateKey), textAt(row, clockKey)];
    if (day === undefined || time === undefined) continue;
    const withColons = time.replace(/^(\d\d?)\.?(\d\d)\.?(\d\d)/, '$1:$2:$3');
    (row as Record<string, unknown>)[dateKey] = `${dayIn(day)} ${withColons}`;
  }
}
