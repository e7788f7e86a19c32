import { promisify } from 'node:util';
import { brotliCompress, brotliDecompressSync, constants } from 'node:zlib';

const CHUNK_CHARACTERS = 2_000_000;
const FAST = { params: { [constants.BROTLI_PARAM_QUALITY]: 1 } };

/** A stored piece of text. Format 1 has no encoding, and may end in the middle of a line. */
export interface Packed {
  text: string;
  encoding?: 'brotli';
}

export async function pack(text: string): Promise<Packed> {
  const bytes = await promisify(brotliCompress)(text, FAST);
  return { text: bytes.toString('base64'), encoding: 'brotli' };
}

export const unpack = ({ text, encoding }: Packed): string =>
  encoding ? brotliDecompressSync(Buffer.from(text, 'base64')).toString() : text;

/** Whole lines, joined into texts of a size that suits one document. */
export function* inChunks(lines: Iterable<string>): Generator<string, void, void> {
  let text = '';
  for (const line of lines) {
    text += `${line}\n`;
    if (text.length < CHUNK_CHARACTERS) continue;
    yield text;
    text = '';
  }
  if (text) yield text;
}

/** Empties `chunks` as it goes, so that a large model is not held twice. */
export function* drainLines(chunks: Packed[]): Generator<string, void, void> {
  let unfinished = '';
  for (let chunk = chunks.shift(); chunk; chunk = chunks.shift()) {
    const lines = (unfinished + unpack(chunk)).split('\n');
    unfinished = lines.pop() ?? '';
    yield* lines;
  }
}
