import { dateParser, hasUnclearOrder } from './dates';
import { parseNumber } from './numbers';
import { fromAnyEpoch, type TIME_FORMATS } from './times';

export const ACCESS_LOG_TIME =
  /^\d\d\/(Jan|Feb|Ma[ry]|Apr|Ju[nl]|Aug|Sep|Oct|Nov|Dec)\/\d{4}(:\d\d){3} [+-]\d{4}$/;

const PLAUSIBLE = { from: Date.UTC(1990, 0), to: Date.UTC(2100, 0) };
/** The years 1954 to 2119; as epoch seconds, part of one day in 1970. */
const SPREADSHEET_DAYS = { from: 20_000, to: 80_000 };

const within = (value: number, { from, to }: typeof PLAUSIBLE) => value >= from && value < to;
const asUtc = (wallClock: number) => wallClock;

/** Gathers what a column's values say about how its times are written. */
export class TimeEvidence {
  private readonly dayFirst = dateParser('day_first', asUtc);
  private readonly monthFirst = dateParser('month_first', asUtc);
  private readonly order = { day_first: 0, month_first: 0 };
  private readonly seen = { numbers: 0, compact: 0, spreadsheet: 0, accessLog: 0 };
  /** How many values are dates in words or with separators. */
  dates = 0;
  /** How many are numbers that would be recent times. */
  epochs = 0;
  /** A value such as `01/02/2024`, which is a different day in each order. */
  private eitherOrder?: string;
  /** A value such as `24/03/05`, which may as well start with its year. */
  shortYear?: string;

  add(value: unknown) {
    const text = String(value);
    const dayFirst = this.dayFirst(text);
    const isDate = !Number.isNaN(dayFirst);
    if (hasUnclearOrder(text)) return this.addUnclear(text, dayFirst);
    if (isDate && /\D/.test(text.trim())) {
      this.dates++;
      if (ACCESS_LOG_TIME.test(text)) this.seen.accessLog++;
      return;
    }
    const count = parseNumber(value, 'point') || parseNumber(value, 'comma');
    if (count === undefined || Number.isNaN(count)) return;
    this.seen.numbers++;
    if (isDate && /^\s*(19|20)/.test(text)) this.seen.compact++;
    if (within(count, SPREADSHEET_DAYS)) this.seen.spreadsheet++;
    if (within(fromAnyEpoch(count), PLAUSIBLE)) this.epochs++;
  }

  private addUnclear(text: string, dayFirst: number) {
    const monthFirst = this.monthFirst(text);
    if (Number.isNaN(dayFirst) && Number.isNaN(monthFirst)) return;
    this.dates++;
    if (/^\D*\d\d([-/])\d\d\1\d\d(?!\d)/.test(text)) this.shortYear ??= text;
    if (Number.isNaN(monthFirst)) this.order.day_first++;
    else if (Number.isNaN(dayFirst)) this.order.month_first++;
    else if (dayFirst !== monthFirst) this.eitherOrder ??= text;
    else this.unproven = true;
  }

  /** Dates such as `01/01/2024` have been seen, which say nothing about the ones to come. */
  private unproven = false;

  /** Whether more values could change the format. */
  get isOpen(): boolean {
    if (this.dates + this.seen.numbers === 0) return true;
    const { day_first, month_first } = this.order;
    return day_first + month_first === 0 && (this.unproven || this.eitherOrder !== undefined);
  }

  /** A value that cannot be read without being told the order of day and month. */
  get ambiguous(): string | undefined {
    const { day_first, month_first } = this.order;
    // A stray typing error is a bad row, but a real mixture leaves every such date in doubt.
    const isClear = Math.max(day_first, month_first) > 10 * Math.min(day_first, month_first);
    return isClear ? undefined : this.eitherOrder;
  }

  get format(): keyof typeof TIME_FORMATS {
    const { day_first, month_first } = this.order;
    const { numbers, compact, spreadsheet, accessLog } = this.seen;
    if (day_first + month_first > 0) return day_first > month_first ? 'day_first' : 'month_first';
    if (accessLog > this.dates / 2) return 'access_log';
    if (numbers <= this.dates) return 'auto';
    if (compact > 0.9 * numbers) return 'compact';
    return spreadsheet === numbers ? 'spreadsheet' : 'auto';
  }
}
