import { badRequest, messageOf } from '../errors';

const SIGNATURE_LENGTH = 1024;

const FOREIGN_FORMATS: Array<[string, RegExp]> = [
  ['a zip archive or a spreadsheet workbook', /^504b0304/],
  ['an Excel 97 workbook', /^d0cf11e0/],
  ['a Parquet file', /^5041523115/],
  ['a PDF document', /^255044462d/],
  ['compressed with bzip2, xz or zstd', /^(425a683.314159|fd377a585a|28b52ffd)/],
];

export const hexOfStart = (bytes: Uint8Array): string =>
  Array.from(bytes.subarray(0, 8), (byte) => byte.toString(16).padStart(2, '0')).join('');

export function joinBytes(first: Uint8Array, second: Uint8Array): Uint8Array {
  if (first.length === 0) return second;
  const joined = new Uint8Array(first.length + second.length);
  joined.set(first);
  joined.set(second, first.length);
  return joined;
}

/** The same bytes, with enough in the first chunk to tell what they are. */
async function* withLongStart(chunks: AsyncIterable<Uint8Array>) {
  let start: Uint8Array | undefined = new Uint8Array();
  for await (const chunk of chunks) {
    if (!start) yield chunk;
    else if ((start = joinBytes(start, chunk)).length >= SIGNATURE_LENGTH) {
      yield start;
      start = undefined;
    }
  }
  if (start?.length) yield start;
}

/** Not every browser can iterate over a stream. */
export async function* readStream(stream: ReadableStream<Uint8Array>) {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    await reader.cancel().catch(() => undefined);
  }
}

async function* gunzip(first: Uint8Array, rest: AsyncIterable<Uint8Array>) {
  const { readable, writable } = new DecompressionStream('gzip');
  const feed = async (writer: WritableStreamDefaultWriter) => {
    try {
      await writer.write(first);
      for await (const chunk of rest) await writer.write(chunk);
      await writer.close();
    } catch (error) {
      // The failure surfaces on the reading side.
      await writer.abort(error).catch(() => undefined);
    }
  };
  void feed(writable.getWriter());
  try {
    yield* withLongStart(readStream(readable));
  } catch (error) {
    throw badRequest(`The gzip file is damaged or cut short (${messageOf(error)}).`);
  }
}

/** The file's bytes, unpacked if it is gzip. */
export async function* unpack(source: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const chunks = withLongStart(source);
  try {
    const first = await chunks.next();
    if (first.done) return;
    const start = hexOfStart(first.value);
    const [foreign] = FOREIGN_FORMATS.find(([, signature]) => signature.test(start)) ?? [];
    if (foreign) {
      throw badRequest(`The file is ${foreign}: save its data as CSV or JSON, plain or gzip.`);
    }
    if (start.startsWith('1f8b')) return yield* gunzip(first.value, chunks);
    yield first.value;
    yield* chunks;
  } finally {
    await chunks.return();
  }
}
