import Papa from 'papaparse';
import { badRequest } from '../errors';
import { dateParser } from './dates';
import { normaliseNumber } from './numbers';
import { LIMITS, type Notify } from './types';

/** In order of preference: where two fit equally, the commas are decimal marks or prose. */
const DELIMITERS = ['\t', ';', '|', ',', ', '];
const SAMPLE_ROWS = 200;

export interface Layout {
  delimiter: string;
  names: string[];
  /** The header's cells as written, if the file has one. */
  header?: string[];
  /** The first line after the titles and the header. */
  firstLine: number;
  /** Whether the file's writer leaves out empty cells at the end of a row. */
  dropsTrailingCells: boolean;
}

interface SampleRow {
  cells: string[];
  line: number;
  nextLine: number;
  filled: number;
  /** How many cells hold a number or a time. */
  typed: number;
}

const parseDate = dateParser('day_first', (time) => time);
const parseUsDate = dateParser('month_first', (time) => time);
const isTyped = (cell: string) =>
  /\d/.test(cell) &&
  (normaliseNumber(cell, 'point') !== undefined ||
    normaliseNumber(cell, 'comma') !== undefined ||
    !Number.isNaN(parseDate(cell)) ||
    !Number.isNaN(parseUsDate(cell)));

function sample(head: string, delimiter: string): SampleRow[] {
  const { data } = Papa.parse<string[]>(head, { delimiter, newline: '\n', preview: SAMPLE_ROWS });
  let nextLine = 1;
  return data
    .map((cells) => {
      const line = nextLine;
      nextLine += cells.join('').split('\n').length;
      const filled = cells.filter((cell) => cell.trim() !== '').length;
      return {
        cells,
        line,
        nextLine,
        filled,
        typed: cells.slice(0, LIMITS.columns).filter(isTyped).length,
      };
    })
    .filter(({ filled }) => filled > 0);
}

/** The commonest number of cells in a row, and how many rows have it. */
function usualWidth(rows: SampleRow[]): [width: number, count: number] {
  const counts = new Map<number, number>();
  for (const { cells } of rows) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  const split = [...counts].filter(([width]) => width > 1);
  return split.sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [1, 0];
}

/** Column names such as 2023 and 2024 are the only numbers that a header is likely to have. */
const couldBeHeader = ({ cells, typed, filled }: SampleRow) =>
  typed === 0 ||
  (typed < filled && cells.filter((cell) => /^(19|20)\d\d$/.test(cell)).length === typed);

/** The fullest line of names above the data; the lines above it are titles. */
function findHeader(rows: SampleRow[], width: number): SampleRow | undefined {
  const isWide = (row: SampleRow) => row.cells.length >= width - 1 && row.filled > (width - 1) / 2;
  const isData = (row: SampleRow | undefined) => !row || (row.typed > 0 && isWide(row));
  const firstNames = rows.findIndex((row) => isWide(row) && couldBeHeader(row) && row.filled > 1);
  const start = rows.findIndex((row, i) => i > firstNames && isData(row) && isData(rows[i + 1]));
  const above = (start < 0 ? rows.slice(firstNames, firstNames + 1) : rows.slice(0, start))
    .filter(couldBeHeader)
    .filter(isWide);
  const isComment = (row: SampleRow) => Number(row.cells[0]?.startsWith('#'));
  const touchesData = (row: SampleRow) =>
    Number(rows[rows.indexOf(row) + 1]?.line === row.nextLine);
  const best = above.sort(
    (a, b) =>
      Math.min(b.filled, width) - Math.min(a.filled, width) ||
      isComment(a) - isComment(b) ||
      touchesData(b) - touchesData(a),
  )[0];
  // Many rows of data above it show that it is a stray line, not the header.
  const dataAbove = best ? rows.slice(0, rows.indexOf(best)).filter(isData).length : 0;
  return dataAbove > rows.length / 2 || dataAbove > 20 ? undefined : best;
}

function nameColumns(cells: string[]): string[] {
  const taken = new Set<string>();
  return cells.map((cell, index) => {
    const clean = cell
      .replace(/[\u200b\ufeff]/g, '')
      .replace(/\s+/g, ' ')
      .trim();
    const base =
      clean.replace(index === 0 ? /^# / : /^"(.*)"$/, index === 0 ? '' : '$1') ||
      `column_${index + 1}`;
    let name = base;
    for (let copy = 2; taken.has(name); copy++) name = `${base}_${copy}`;
    taken.add(name);
    return name;
  });
}

function tryDelimiter(head: string, delimiter: string) {
  const rows = sample(head, delimiter).filter(({ cells }) => !/^sep=/i.test(cells[0] ?? ''));
  const [usual, count] = usualWidth(rows);
  const split = rows.filter(({ cells }) => cells.length > 1).length;
  const width = split > rows.length / 3 ? usual : 1;
  const header = width > 1 ? findHeader(rows, width) : rows.slice(0, 1).find(couldBeHeader);
  const score = width > 1 ? (count + split) * (header ? 2 : 1) : 0;
  return { delimiter, rows, width, header, score };
}

/** Finds the delimiter and the header in the start of a file. */
export function deduceLayout(head: string, given: string | undefined, notify: Notify): Layout {
  const declared = given?.replace(/^(\\t|tab)$/, '\t') ?? /^"?sep=(.)/i.exec(head)?.[1];
  if (declared !== undefined && !/^[^"\r\n]+$/.test(declared)) {
    throw badRequest('A delimiter cannot be empty, a quote or a line break.');
  }
  const { delimiter, rows, width, header } = (declared ? [declared] : DELIMITERS)
    .map((candidate) => tryDelimiter(head, candidate))
    .reduce(
      (best, next) => (next.score > best.score ? next : best),
      tryDelimiter(head, declared ?? '\t'),
    );
  const cells = header?.cells.slice() ?? Array<string>(width).fill('');
  if (cells.length > LIMITS.columns) {
    throw badRequest(`The file has ${cells.length} columns; the limit is ${LIMITS.columns}.`);
  }
  if (!header) notify('The file has no header line, so its columns are named by position.');
  else if (header !== rows[0])
    notify(`The header is on line ${header.line}; the lines above it were skipped.`);
  const firstLine = header?.nextLine ?? 1;
  const data = rows.filter(({ line }) => line >= firstLine);
  // A delimiter at the end of each line makes no column.
  while (cells.at(-1)?.trim() === '' && !data.some((row) => row.cells[cells.length - 1]?.trim())) {
    cells.pop();
  }
  const short = data.filter(
    (row) => row.cells.length < cells.length && row.cells.length > 1,
  ).length;
  return {
    delimiter,
    names: nameColumns(cells),
    header: header?.cells,
    firstLine,
    dropsTrailingCells: short >= 3 && short >= data.length / 20,
  };
}
