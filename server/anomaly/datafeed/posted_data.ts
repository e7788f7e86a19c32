import type { Readable } from 'node:stream';
import { badRequest, TidemarkError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import { BadRows } from '../../../common/upload/bad_rows';
import { JsonSplitter } from '../../../common/upload/json_rows';
import { Pacer } from '../../pacer';

export interface PostedData {
  documents: JsonObject[];
  bytes: number;
}

/** Reads JSON objects, one after another or in an array. */
export async function readPostedData(
  stream: Readable | undefined,
  maxBytes: number,
): Promise<PostedData> {
  const documents: JsonObject[] = [];
  const badRows = new BadRows();
  const decoder = new TextDecoder();
  const pacer = new Pacer();
  let splitter: JsonSplitter | undefined;
  let bytes = 0;
  const push = (text: string, isLast: boolean) => {
    if (!splitter && text.trim() === '') return;
    splitter ??= new JsonSplitter(
      { kind: 'free', arrayStart: /^\s*\[/.exec(text)?.[0].length },
      badRows,
    );
    splitter.push(text, isLast).rows.forEach((row) => documents.push(row as JsonObject));
  };
  const chunks: AsyncIterable<Buffer> | [] = stream?.iterator({ destroyOnReturn: false }) ?? [];
  for await (const chunk of chunks) {
    bytes += chunk.length;
    if (bytes > maxBytes) {
      throw new TidemarkError(
        413,
        'content_too_long_exception',
        `Post at most ${maxBytes / 2 ** 20} MB at a time`,
      );
    }
    push(decoder.decode(chunk, { stream: true }), false);
    if (pacer.isDue()) await pacer.pause();
  }
  push(decoder.decode(), true);
  const [bad] = badRows.examples;
  if (bad)
    throw badRequest(
      `Line ${bad.line} of the data cannot be read: ${bad.reason}`,
      'parse_exception',
    );
  return { documents, bytes };
}
