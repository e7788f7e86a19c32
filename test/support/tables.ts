import { importRows } from '../../common/upload/import_rows';
import { profileTable } from '../../common/upload/profile';
import { Table } from '../../common/upload/table';
import type { ReadOptions } from '../../common/upload/types';
import { parseJson } from '../../common/json';

type Options = ReadOptions & { timeField?: string; chunkSize?: number };

export function tableOf(content: string | Uint8Array, options: Options = {}) {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  const { chunkSize = 65_536 } = options;
  return Table.open(async function* () {
    for (let at = 0; at < bytes.length; at += chunkSize) yield bytes.subarray(at, at + chunkSize);
  }, options);
}

/** What loading a file would send to an index, and what it would say. */
export async function convertFile(content: string | Uint8Array, options: Options = {}) {
  const table = await tableOf(content, options);
  const { columns, doubts, timeColumn } = await profileTable(table, options);
  const [doubt] = doubts.values();
  if (doubt) throw new Error(doubt);
  const documents: any[] = [];
  await importRows(table, columns, {
    prepare: async () => ({}),
    async write(page) {
      documents.push(...page.documents.map((text) => parseJson(text)));
      return [];
    },
    finish: async () => undefined,
  });
  return {
    documents,
    timeColumn,
    types: Object.fromEntries(columns.map(({ field, type }) => [field, type])),
    badRows: table.badRows.examples,
    notices: [...table.notices],
  };
}
