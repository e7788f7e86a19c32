import { messageOf } from '../errors';
import { stringifyJson } from '../json';
import type { Column, FieldDefinition } from './columns';
import { DocumentBuilder } from './documents';
import type { Table } from './table';

const PAGE = { characters: 1_500_000, documents: 5000 };
const PAGES_IN_FLIGHT = 2;

export interface DocumentPage {
  /** With a document's position it makes the id, so that sending a page again adds nothing. */
  id: string;
  /** Each is one line of JSON. */
  documents: string[];
}

export interface Rejection {
  position: number;
  reason: string;
}

/** For each field in turn, the unit in which the index already holds it, if that is known. */
export type HeldUnits = { units?: Array<string | null> };

/** An index, reached directly by the command line and through the routes by the upload page. */
export interface Destination {
  prepare(fields: FieldDefinition[]): Promise<HeldUnits>;
  write(page: DocumentPage): Promise<Rejection[]>;
  /** Makes what was written searchable. */
  finish(): Promise<unknown>;
}

interface ImportOptions {
  /** Rows with nothing in this column are bad. */
  requiredColumn?: string;
  signal?: AbortSignal;
  /** Called with the number of rows loaded so far. */
  onProgress?: (loaded: number) => void;
}

async function* pagesOf(table: Table, builder: DocumentBuilder) {
  let page = { documents: [] as string[], lines: [] as number[], size: 0 };
  for await (const { rows, lines } of table.batches()) {
    for (const [index, row] of rows.entries()) {
      const line = lines[index] as number;
      const built = builder.build(row);
      if (typeof built === 'string') {
        table.badRows.add(line, built);
        continue;
      }
      const document = stringifyJson(built);
      page.documents.push(document);
      page.lines.push(line);
      page.size += document.length;
      if (page.size < PAGE.characters && page.documents.length < PAGE.documents) continue;
      yield page;
      page = { documents: [], lines: [], size: 0 };
    }
  }
  if (page.documents.length > 0) yield page;
}

/** A column that was changed to text on the page keeps its unit in its values. */
const definitionOf = ({ field, type, timeFormat, unit }: Column): FieldDefinition => ({
  field,
  type,
  timeFormat,
  unit: type === 'long' || type === 'double' ? unit : undefined,
});

/** Loads a table's rows, and returns how many. The others are in `table.badRows`. */
export async function importRows(
  table: Table,
  columns: Column[],
  destination: Destination,
  { requiredColumn, signal, onProgress }: ImportOptions = {},
): Promise<number> {
  const builder = new DocumentBuilder(columns, table.options.timeZone, requiredColumn);
  const fields = columns.map(definitionOf);
  const { units = [] } = await destination.prepare(fields);
  columns.forEach(({ name }, index) => {
    const [own, held] = [fields[index]?.unit, units[index]];
    if (!own || !held || own === held) return;
    builder.storeIn(name, held);
    table.notices.add(`Column [${name}] was converted to ${held}, as the index has it.`);
  });
  const pages = pagesOf(table, builder);
  const importId = Math.random().toString(36).slice(2) + Date.now().toString(36);
  let sent = 0;
  let loaded = 0;
  // A sender that fails closes the generator, which ends the other too.
  async function sendPages() {
    for await (const { documents, lines } of pages) {
      signal?.throwIfAborted();
      const rejections = await destination.write({ id: `${importId}-${sent++}`, documents });
      for (const { position, reason } of rejections)
        table.badRows.add(lines[position] ?? 0, reason);
      loaded += documents.length - rejections.length;
      onProgress?.(loaded);
    }
  }
  const outcomes = await Promise.allSettled(Array.from({ length: PAGES_IN_FLIGHT }, sendPages));
  const failure = outcomes.find((outcome) => outcome.status === 'rejected');
  if (!failure) return destination.finish().then(() => loaded);
  const cause = messageOf(failure.reason).replace(/\.$/, '');
  throw new Error(
    `Loading stopped after ${loaded.toLocaleString('en')} rows, which stay in the index: ${cause}.`,
  );
}
