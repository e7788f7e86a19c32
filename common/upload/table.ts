import { badRequest } from '../errors';
import { valueAt } from '../json';
import { BadRows, quote } from './bad_rows';
import { cleanCell, looseName, visitLeaves } from './cells';
import type { ColumnType } from './columns';
import { findDatesAndClocks, joinDateAndClock, type DateAndClock } from './date_and_clock';
import { DelimitedSplitter } from './delimited';
import { deduceLayout, type Layout } from './delimited_layout';
import { deduceJsonLayout, JsonSplitter, type JsonLayout } from './json_rows';
import { LOG_FIELD_TYPES, logFieldFor, TIME_FIELD } from './logs/entry';
import { deduceLogLayout, type LogLayout } from './logs/log_layout';
import { LogSplitter, settleYear } from './logs/log_splitter';
import { DecimalEvidence, isMissing, parseNumber } from './numbers';
import { readText, rowTooLong } from './text';
import { TimeEvidence } from './time_evidence';
import { timeParser } from './times';
import { LIMITS, type Batch, type Decimal, type ReadOptions, type Row, type Source } from './types';
import { parseQuantity, splitUnit, UnitEvidence } from './units';

const HEAD_LENGTH = 60 * 1024;
const FIRST_ROWS = 200;
const NAMES_SHOWN = 30;

export const describeUnclearTime = (column: string, value: string) =>
  `${quote(value)} in column [${column}] could have the day or the month first: set the time format (--time-format) to day_first or month_first.`;

export const describeUnclearNumber = (column: string, value: string) =>
  `${quote(value)} in column [${column}] could have a decimal mark or a thousands mark: set the decimal mark (--decimal) to point or comma.`;

/** The rows of a CSV, TSV, JSON, JSON Lines or log file, however it was saved. */
export class Table {
  /** The rows left out by the latest `batches()`. Callers add those whose values they refuse. */
  badRows = new BadRows();
  /** The header's names, or the paths in the first JSON rows. */
  names: string[] = [];
  firstRows: Row[] = [];
  private joined: DateAndClock[] = [];

  private constructor(
    private readonly source: Source,
    readonly options: ReadOptions,
    private readonly layout: Layout | JsonLayout | LogLayout,
    /** What was assumed about the file, which its owner should be told. */
    readonly notices: Set<string>,
  ) {}

  static async open(source: Source, options: ReadOptions = {}): Promise<Table> {
    const notices = new Set<string>();
    const notify = (notice: string) => void notices.add(notice);
    let head = '';
    for await (const chunk of readText(source, options.encoding, notify)) {
      head += chunk;
      if (head.length > LIMITS.rowLength) throw rowTooLong();
      if (head.length >= HEAD_LENGTH && (chunk.includes('\n') || /^\s*[[{]/.test(head))) break;
    }
    if (head.trim() === '') throw badRequest('The file is empty.');
    const lines = head.slice(0, head.lastIndexOf('\n') + 1);
    const layout =
      deduceJsonLayout(head, notify) ??
      (options.delimiter === undefined ? deduceLogLayout(lines, options) : undefined) ??
      deduceLayout(lines, options.delimiter, notify);
    if (options.delimiter !== undefined && 'kind' in layout) {
      throw badRequest('A delimiter was given, but the file is JSON.');
    }
    if ('format' in layout && layout.lacksYears) {
      await settleYear(layout, readText(source, options.encoding, notify), options, notify);
    }
    const table = new Table(source, options, layout, notices);
    await table.scan(({ rows }) => {
      table.firstRows = table.firstRows.concat(rows).slice(0, FIRST_ROWS);
      return table.firstRows.length === FIRST_ROWS;
    });
    table.names = 'names' in layout ? layout.names : pathsIn(table.firstRows);
    table.joinDatesAndClocks();
    table.noteShortYears();
    return table;
  }

  private joinDatesAndClocks() {
    this.joined = findDatesAndClocks(this.names, this.firstRows);
    for (const pair of this.joined) {
      joinDateAndClock(this.firstRows, this.names, pair);
      this.notices.add(
        `The times of day in [${pair.clock}] were added to the dates in [${pair.date}].`,
      );
    }
  }

  /** Some logs start with two figures of the year, which nothing tells from a day. */
  private noteShortYears() {
    const time = this.isLog && String(valueAt(this.firstRows[0], TIME_FIELD));
    if (!time || this.options.timeFormat || !/^\d\d[-/.]\d\d[-/.]\d\d /.test(time)) return;
    this.notices.add(
      `In ${quote(time)}, the year was taken to come last: if it comes first, set the time format (--time-format) to a pattern such as yy/MM/dd HH:mm:ss.`,
    );
  }

  get isLog(): boolean {
    return 'format' in this.layout;
  }

  /** The type of one of a log's usual fields, whatever its values look like. */
  typeOf(name: string): ColumnType | undefined {
    return this.isLog ? LOG_FIELD_TYPES.get(name) : undefined;
  }

  /** Undefined for JSON and logs. */
  get delimiter(): string | undefined {
    return 'delimiter' in this.layout ? this.layout.delimiter : undefined;
  }

  /** Reads the file from its start, in constant memory. May be called again. */
  batches(): AsyncGenerator<Batch> {
    return this.read((this.badRows = new BadRows()));
  }

  private splitter(badRows: BadRows) {
    const { layout, notices } = this;
    if ('names' in layout) return new DelimitedSplitter(layout, badRows);
    if ('kind' in layout) return new JsonSplitter(layout, badRows);
    return new LogSplitter(layout, badRows, (text) => notices.add(text));
  }

  private async *read(badRows: BadRows): AsyncGenerator<Batch> {
    const { source, options, notices } = this;
    const splitter = this.splitter(badRows);
    const finish = (batch: Batch) => {
      for (const pair of this.joined) joinDateAndClock(batch.rows, this.names, pair);
      return batch;
    };
    for await (const chunk of readText(source, options.encoding, (text) => notices.add(text))) {
      yield finish(splitter.push(chunk));
    }
    yield finish(splitter.push('', true));
  }

  /** Looks ahead through the file until `visit` says that it has seen enough. */
  private async scan(visit: (batch: Batch) => boolean) {
    for await (const batch of this.read(new BadRows())) if (visit(batch)) return;
  }

  /** The file's spelling of a column's name, or undefined if no row has it. */
  async find(name: string): Promise<string | undefined> {
    let found = matchName(this.names, name);
    if (this.isLog) found ??= logFieldFor(name, this.names);
    if (found !== undefined || this.delimiter) return found;
    await this.scan(({ rows }) => (found = matchName(pathsIn(rows), name)) !== undefined);
    return found;
  }

  /** Like `find`, but a column that is absent is an error. */
  async require(name: string): Promise<string> {
    const found = await this.find(name);
    if (found !== undefined) return found;
    const shown = this.names.slice(0, NAMES_SHOWN).map(quote).join(', ');
    throw badRequest(`The file has no column [${name}]${shown ? `; it has ${shown}` : ''}.`);
  }

  /** Like `require`. A column of times of day stands for the dates that they were added to. */
  async requireTimes(name: string): Promise<string> {
    const column = await this.require(name);
    return this.joined.find(({ clock }) => clock === column)?.date ?? column;
  }

  private cells(column: string): (row: Row) => unknown {
    if (!this.delimiter) return (row) => valueAt(row, column) ?? undefined;
    const index = this.names.indexOf(column);
    return (row) => (row as string[])[index];
  }

  /** Reads a column as it is: trimmed text or a JSON value, and undefined if there is none. */
  async values(name: string): Promise<(row: Row) => unknown> {
    const cell = this.cells(await this.require(name));
    return this.delimiter ? (row) => cleanCell(cell(row) as string | undefined) : cell;
  }

  /** Reads a column as numbers: undefined if there is none, NaN if it is something else. */
  async numbers(name: string): Promise<(row: Row) => number | undefined> {
    const column = await this.require(name);
    const cell = this.cells(column);
    const unit = await this.deduceUnit(column);
    const evidence = new DecimalEvidence();
    const mayUseCommas = this.delimiter !== undefined && !this.delimiter.startsWith(',');
    if (!this.options.decimal) {
      await this.scan(({ rows }) => {
        for (const row of rows) evidence.add((unit && splitUnit(cell(row))?.number) ?? cell(row));
        return (
          evidence.verdict !== undefined || !(mayUseCommas || evidence.ambiguous?.includes(','))
        );
      });
    }
    const decimal = this.decimalOf(column, evidence);
    if (!decimal) throw badRequest(describeUnclearNumber(column, evidence.ambiguous ?? ''));
    if (unit) return (row) => parseQuantity(cell(row), unit, decimal);
    return (row) => parseNumber(cell(row), decimal);
  }

  private async deduceUnit(column: string): Promise<string | undefined> {
    const cell = this.cells(column);
    const units = new UnitEvidence();
    let plain = 0;
    await this.scan(({ rows }) => {
      for (const value of rows.map(cell)) {
        const quantity = splitUnit(value);
        if (quantity) units.add(quantity);
        else if (!isMissing(value) && String(value) !== '0') plain++;
      }
      return units.isDecided || plain > units.total;
    });
    const unit = units.total > plain ? units.unit : undefined;
    if (unit) this.noteUnit(column, unit);
    return unit;
  }

  noteUnit(column: string, unit: string) {
    this.notices.add(`Column [${column}] was read as numbers in ${unit}.`);
  }

  /** A column's decimal mark, or undefined if it matters and nothing in the file tells. */
  decimalOf(column: string, { verdict, ambiguous }: DecimalEvidence): Decimal | undefined {
    const known = this.options.decimal ?? verdict;
    if (known || !ambiguous) return known ?? 'point';
    const wholeFile = new DecimalEvidence();
    for (const row of this.firstRows) for (const cell of Object.values(row)) wholeFile.add(cell);
    if (wholeFile.verdict) return wholeFile.verdict;
    // Semicolons are what spreadsheets write where the comma is the decimal mark.
    if (this.delimiter === ';') return undefined;
    if (ambiguous.includes(',')) {
      this.notices.add(
        `The comma in ${quote(ambiguous)} in column [${column}] was read as a thousands mark: if it is not one, set the decimal mark (--decimal) to comma.`,
      );
    }
    return 'point';
  }

  /** Reads a column as epoch milliseconds: NaN if there is none, or it is something else. */
  async times(name: string, format = this.options.timeFormat): Promise<(row: Row) => number> {
    const column = await this.requireTimes(name);
    const cell = this.cells(column);
    const parse = timeParser(
      format ?? (await this.deduceTimeFormat(column)),
      this.options.timeZone,
    );
    return (row) => parse(cell(row));
  }

  private async deduceTimeFormat(column: string): Promise<string> {
    const cell = this.cells(column);
    const evidence = new TimeEvidence();
    await this.scan(({ rows }) => {
      for (const value of new Set(rows.map(cell))) if (!isMissing(value)) evidence.add(value);
      return !evidence.isOpen;
    });
    if (evidence.ambiguous) throw badRequest(describeUnclearTime(column, evidence.ambiguous));
    return this.timeFormatOf(column, evidence);
  }

  timeFormatOf(column: string, { format, shortYear }: TimeEvidence): string {
    if (format === 'day_first' && shortYear) {
      this.notices.add(
        `${quote(shortYear)} in column [${column}] was read as day, month and year: if the year comes first, set the time format (--time-format) to a pattern such as "yy/MM/dd HH:mm:ss".`,
      );
    }
    if (format === 'spreadsheet') {
      this.notices.add(
        `Column [${column}] was read as a spreadsheet's day numbers: if it holds seconds, set the time format (--time-format) to epoch.`,
      );
    }
    return format;
  }
}

function pathsIn(rows: Row[]): string[] {
  const paths = new Set<string>();
  for (const row of rows) visitLeaves(row, (path) => paths.add(path));
  return [...paths];
}

function matchName(names: string[], wanted: string): string | undefined {
  if (names.includes(wanted)) return wanted;
  const matches = names.filter((name) => looseName(name) === looseName(wanted));
  if (matches.length > 1) {
    throw badRequest(`[${wanted}] could be any of the columns ${matches.map(quote).join(', ')}.`);
  }
  return matches[0];
}
