import { request as httpRequest, STATUS_CODES } from 'node:http';
import type { IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { HttpsProxyAgent } from 'https-proxy-agent';
import * as z from 'zod';
import { SECOND } from '../../../common/duration';
import type { SendOutcome } from '../../ports';
import { SENT } from './attempt';
import { commonSettings, urlSchema } from './settings';

const MAX_ANSWER_BYTES = 4096;

const headersSchema = z
  .record(z.string(), z.string().regex(/^[\t -~]*$/, 'must be one line of ASCII'))
  .refine(
    (headers) => Object.keys(headers).every((name) => /^[\w-]+$/.test(name)),
    'names may hold only letters, digits, hyphens and underscores',
  );

export const httpSettings = commonSettings.extend({
  url: urlSchema,
  headers: headersSchema.optional(),
  proxy: urlSchema.optional(),
});

interface Post {
  body: string;
  headers?: Record<string, string>;
  /** What a refusal means, in words that are ours and not the receiver's. */
  explain?(status: number, answer: string): string | undefined;
}

function retryAfterMs(header = ''): number | undefined {
  const wait = /^\d+$/.test(header) ? Number(header) * SECOND : Date.parse(header) - Date.now();
  return wait > 0 ? wait : undefined;
}

async function startOf(response: IncomingMessage): Promise<string> {
  let text = '';
  try {
    for await (const chunk of response) {
      text += String(chunk);
      if (text.length > MAX_ANSWER_BYTES) break;
    }
  } catch {
    // The status has said enough.
  }
  return text;
}

async function outcomeOf(response: IncomingMessage, { explain }: Post): Promise<SendOutcome> {
  const status = response.statusCode ?? 0;
  if (status >= 200 && status < 300) return SENT;
  const meaning =
    status < 400 ? 'redirects are not followed' : explain?.(status, await startOf(response));
  const answer = `${status} ${STATUS_CODES[status] ?? ''}`.trim();
  const reason = `The receiver answered ${answer}${meaning ? `: ${meaning}` : ''}.`;
  return status >= 500 || [408, 425, 429].includes(status)
    ? { status: 'passing', reason, retryAfterMs: retryAfterMs(response.headers['retry-after']) }
    : { status: 'lasting', reason };
}

/** Sends JSON on a connection of its own. */
export async function post(
  { url, headers, ca, proxy }: z.infer<typeof httpSettings>,
  message: Post,
  signal: AbortSignal,
): Promise<SendOutcome> {
  const target = new URL(url);
  const request = (target.protocol === 'https:' ? httpsRequest : httpRequest)(target, {
    method: 'POST',
    headers: {
      'user-agent': 'Tidemark',
      ...headers,
      ...message.headers,
      'content-type': 'application/json',
      'content-length': Buffer.byteLength(message.body),
    },
    agent: proxy ? new HttpsProxyAgent(proxy, { ca, signal }) : false,
    ca,
    signal,
  });
  try {
    const response = await new Promise<IncomingMessage>((resolve, reject) =>
      request.on('response', resolve).on('error', reject).end(message.body),
    );
    return await outcomeOf(response, message);
  } finally {
    request.destroy();
  }
}
