import { request } from 'undici';
import { parseJson, stringifyJson } from '../../common/json';

/** JSON over HTTP. `send` reports any status; the verbs throw on anything but success. */
export function httpClient(baseUrl: string | (() => string), headers: Record<string, string> = {}) {
  async function send(method: string, path: string, body?: unknown) {
    const url = new URL(typeof baseUrl === 'string' ? baseUrl : baseUrl());
    const basic = url.username && btoa(decodeURIComponent(`${url.username}:${url.password}`));
    const response = await request(url.origin + url.pathname.replace(/\/$/, '') + path, {
      method: method as 'GET',
      headers: {
        'content-type': 'application/json',
        'kbn-xsrf': 'true',
        ...(basic && { authorization: `Basic ${basic}` }),
        ...headers,
      },
      body: body === undefined || typeof body === 'string' ? body : stringifyJson(body),
    });
    const text = await response.body.text();
    const isPlain = String(response.headers['content-type']).startsWith('text/plain');
    const answer = isPlain ? text : text ? parseJson<any>(text) : undefined;
    return { status: response.statusCode, body: answer };
  }
  const verb = (method: string) => async (path: string, body?: unknown) => {
    const answer = await send(method, path, body);
    if (answer.status < 300) return answer.body;
    throw new Error(`${method} ${path}: ${answer.status} ${stringifyJson(answer.body)}`);
  };
  return { send, get: verb('GET'), post: verb('POST'), put: verb('PUT'), delete: verb('DELETE') };
}

export type HttpClient = ReturnType<typeof httpClient>;

/** Retries a check until it stops throwing, and gives its result. */
export async function eventually<T>(check: () => T | Promise<T>, timeoutMs = 60_000): Promise<T> {
  const giveUpAt = Date.now() + timeoutMs;
  for (let delay = 25; ; delay = Math.min(delay * 1.5, 250)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > giveUpAt) throw error;
      await new Promise((resolve) => setTimeout(resolve, delay));
    }
  }
}
