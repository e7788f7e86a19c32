import { badRequest, messageOf } from '../errors';
import { isJsonObject, parseJson } from '../json';
import { quote, type BadRows } from './bad_rows';
import { countLineBreaks, rowTooLong } from './text';
import { LIMITS, type Batch, type Notify } from './types';

/** One object a line, or objects laid out freely: in an array, or one after another. */
export type JsonLayout = { kind: 'lines' } | { kind: 'free'; arrayStart?: number };

const PREAMBLE = /^(?:\s|(?:#|\/\/|```).*\n)*/;
/** An object that only wraps the rows, such as `{"total": 2, "data": [{`. */
const WRAPPER =
  /^\{(?:\s*"[^"\n]*"\s*:\s*(?:"[^"\n]*"|[\w.+-]+|\{[^{}]*\})\s*,){0,20}\s*"[^"\n]*"\s*:\s*\[(?=\s*\{)/;
const TOKENS = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|[{}[\]]|\/\/.*/g;

/** How the file's JSON is laid out, or undefined if it is not JSON. */
export function deduceJsonLayout(head: string, notify: Notify): JsonLayout | undefined {
  const start = PREAMBLE.exec(head.slice(0, 4096))?.[0].length ?? 0;
  const text = head.slice(start);
  if (/^\[\s*([{[\]]|\/\/)/.test(text)) return { kind: 'free', arrayStart: start + 1 };
  const lines = text.split('\n', 20).filter((line) => line.trim() !== '');
  const whole = lines.filter((line) => /^\s*\{\s*".*\},?\s*$/.test(line)).length;
  const wrapper = WRAPPER.exec(text)?.[0];
  if (wrapper && !/\}\s*\n\{/.test(text.slice(wrapper.length).replace(/\},\s*/g, ''))) {
    notify(`The rows were taken from the list [${wrapper.split('"').at(-2)}].`);
    return { kind: 'free', arrayStart: start + wrapper.length };
  }
  if (whole > 1 && whole >= lines.length / 2 && lines[0]?.trim() !== '{') return { kind: 'lines' };
  return /^\{\s*["}]/.test(text) ? { kind: 'free' } : undefined;
}

function depthOf(value: unknown, allowed: number): number {
  if (typeof value !== 'object' || value === null || allowed < 0) return 0;
  let deepest = 0;
  for (const child of Object.values(value))
    deepest = Math.max(deepest, depthOf(child, allowed - 1));
  return deepest + 1;
}

/** Finds where each row's JSON starts and ends, so that no more than a row is parsed at once. */
export class JsonSplitter {
  private text = '';
  private line = 1;
  private toSkip: number;
  private inArray: boolean;
  private afterArray = false;
  /** An unfinished row is scanned again only once the text has doubled. */
  private waitFor = 0;

  constructor(
    private readonly layout: JsonLayout,
    private readonly badRows: BadRows,
  ) {
    this.toSkip = (layout.kind === 'free' && layout.arrayStart) || 0;
    this.inArray = this.toSkip > 0;
  }

  push(chunk: string, isLast = false): Batch {
    const batch: Batch = { rows: [], lines: [] };
    if (this.afterArray) {
      this.refuseMoreRows(chunk);
      return batch;
    }
    this.text += chunk;
    if (!isLast && this.text.length < Math.max(this.toSkip, this.waitFor)) return batch;
    if (this.layout.kind === 'lines') this.splitLines(batch);
    else this.splitFreely(batch, isLast);
    if (this.text.length > LIMITS.rowLength) throw rowTooLong(this.line);
    this.waitFor = 2 * this.text.length;
    return batch;
  }

  private splitLines(batch: Batch) {
    const lines = this.text.split('\n');
    this.text = lines.pop() ?? '';
    for (const line of lines) {
      const text = line.trim();
      if (text !== '') this.accept(text.endsWith(',') ? text.slice(0, -1) : text, batch);
      this.line++;
    }
  }

  private splitFreely(batch: Batch, isLast: boolean) {
    const { text } = this;
    let taken = 0;
    const advance = (to: number) => {
      this.line += countLineBreaks(text.slice(taken, to));
      taken = to;
    };
    advance(this.toSkip);
    this.toSkip = 0;
    let depth = 0;
    TOKENS.lastIndex = taken;
    for (let token = TOKENS.exec(text); token; token = TOKENS.exec(text)) {
      const mark = token[0];
      if (mark === '{' || mark === '[') {
        if (depth++ > 0) continue;
        this.reportStray(text.slice(taken, token.index));
        advance(token.index);
      } else if (mark === '}' || mark === ']') {
        if (depth === 0)
          return this.closeArray(text.slice(taken, token.index), text.slice(token.index + 1));
        if (--depth > 0) continue;
        this.accept(text.slice(taken, token.index + 1), batch);
        advance(token.index + 1);
      }
    }
    this.text = text.slice(taken);
    if (!isLast) return;
    if (depth > 0 || this.inArray) {
      throw badRequest(
        `The JSON is cut short, or a bracket on or after line ${this.line} is not closed.`,
      );
    }
    this.reportStray(this.text);
  }

  private closeArray(before: string, rest: string) {
    if (!this.inArray)
      throw badRequest(`The JSON closes a bracket too many after line ${this.line}.`);
    this.reportStray(before);
    this.inArray = false;
    this.afterArray = true;
    this.text = '';
    this.refuseMoreRows(rest);
  }

  private refuseMoreRows(rest: string) {
    if (/^\s*\{|\[\s*\{/.test(rest)) {
      throw badRequest(
        `More rows follow the list that ends after line ${this.line}: keep one list in a file.`,
      );
    }
  }

  private reportStray(between: string) {
    const stray = between
      .replace(/^\s*(\/\/|#).*|,\s*\/\/.*/gm, '')
      .replace(/^[\s,]+/, '')
      .trimEnd();
    if (stray !== '') this.badRows.add(this.line, `${quote(stray)} is not a JSON object`);
  }

  private accept(text: string, batch: Batch) {
    let row: unknown;
    try {
      row = parseJson(text);
    } catch (error) {
      return this.badRows.add(
        this.line,
        `${quote(text)} is not JSON (${messageOf(error).replace(/, .*is not valid JSON$/s, '')})`,
      );
    }
    if (!isJsonObject(row)) this.badRows.add(this.line, `${quote(text)} is not a JSON object`);
    else if (depthOf(row, LIMITS.depth) > LIMITS.depth) {
      this.badRows.add(
        this.line,
        `the row is nested deeper than the limit of ${LIMITS.depth} levels`,
      );
    } else {
      batch.rows.push(row);
      batch.lines.push(this.line);
    }
  }
}
