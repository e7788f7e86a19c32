import type { Readable } from 'node:stream';
import { badRequest, messageOf, TidemarkError } from '../../common/errors';
import { parseJson } from '../../common/json';

export const MAX_JSON_BYTES = 10 * 1024 * 1024;
const MAX_NESTING = 100;

async function readText(stream: Readable): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  // The connection must outlive a refusal, or the caller would never hear why.
  for await (const chunk of stream.iterator({ destroyOnReturn: false })) {
    size += (chunk as Buffer).length;
    if (size > MAX_JSON_BYTES) {
      const reason = `The request body is larger than ${MAX_JSON_BYTES / 1024 / 1024} MB`;
      throw new TidemarkError(413, 'content_too_long_exception', reason);
    }
    chunks.push(chunk as Buffer);
  }
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(Buffer.concat(chunks));
  } catch {
    throw badRequest('The request body is not UTF-8 text', 'parse_exception');
  }
}

function assertPlain(value: unknown, depth: number): void {
  if (typeof value !== 'object' || value === null) return;
  if (depth > MAX_NESTING) {
    throw badRequest(`The request body is nested more than ${MAX_NESTING} levels deep`);
  }
  // Schemas would drop this key without a word.
  if (Object.hasOwn(value, '__proto__')) throw badRequest('[__proto__] cannot be used as a name');
  for (const child of Object.values(value)) assertPlain(child, depth + 1);
}

export async function readJsonBody(stream: Readable | undefined): Promise<unknown> {
  const text = stream ? await readText(stream) : '';
  if (text.trim() === '') return {};
  let body: unknown;
  try {
    body = parseJson(text);
  } catch (error) {
    throw badRequest(`The request body is not valid JSON: ${messageOf(error)}`, 'parse_exception');
  }
  assertPlain(body, 1);
  return body;
}
