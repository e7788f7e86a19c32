import { useMemo } from 'react';
import { INTERNAL_API, PUBLIC_API } from '../../common/api_paths';
import { describeCauses, listCauses, TidemarkError } from '../../common/errors';
import type { ErrorBody } from '../../common/errors';
import { parseJson, stringifyJson } from '../../common/json';
import { useHost } from '../host';
import type { Http, HttpRequest, Toasts } from '../ports';

export interface CallOptions {
  query?: Record<string, string | number | boolean | undefined>;
  body?: unknown;
  signal?: AbortSignal;
}

/** Builds a route with its variable parts encoded: apiPath`/_transform/${id}`. */
export const apiPath = (literals: TemplateStringsArray, ...values: string[]) =>
  String.raw({ raw: literals }, ...values.map(encodeURIComponent));

/** The parsed answer, or an error whose message is a sentence for the user. */
function readAnswer<T>({ status, text }: { status: number; text: string }): T {
  let body: { error?: ErrorBody['error']; message?: string };
  try {
    body = parseJson(text);
  } catch {
    throw new TidemarkError(
      status,
      'exception',
      `The server gave an unreadable answer (${status}).`,
    );
  }
  if (status < 300) return body as T;
  const causes = listCauses(body.error);
  // Kibana's own refusals put the sentence in `message`.
  const reason = body.message ?? describeCauses(causes);
  const type = causes[0]?.type ?? 'exception';
  throw new TidemarkError(status, type, reason || `Status ${status}`).withProblems(
    body.error?.problems ?? [],
  );
}

const reported = new Set<string>();

/** Any list may have left out a stored record. Lists are polled, so each is told of once. */
function reportUnreadable(answer: unknown, toasts: Toasts): void {
  const { unreadable = [] } = (answer ?? {}) as { unreadable?: string[] };
  const news = unreadable.filter((problem) => !reported.has(problem));
  news.forEach((problem) => reported.add(problem));
  if (news.length > 0) toasts.error('Some stored items are not shown', news.slice(0, 3).join(' '));
}

function createClient(http: Http, toasts: Toasts, prefix: string) {
  const verb =
    (method: HttpRequest['method']) =>
    async <T = unknown>(path: string, { query = {}, body, signal }: CallOptions = {}) => {
      const given = Object.entries(query).filter(([, value]) => value !== undefined);
      const request = {
        method,
        path: prefix + path,
        query: Object.fromEntries(given.map(([name, value]) => [name, String(value)])),
        body: body === undefined ? body : stringifyJson(body),
        signal,
      };
      const answer = await http.send(request).catch((error: unknown) => {
        if (signal?.aborted) throw error;
        throw new TidemarkError(0, 'connection_exception', 'The server cannot be reached.');
      });
      const parsed = readAnswer<T>(answer);
      reportUnreadable(parsed, toasts);
      return parsed;
    };
  return { get: verb('GET'), post: verb('POST'), put: verb('PUT'), delete: verb('DELETE') };
}

export type ApiClient = ReturnType<typeof createClient>;

/** Clients for `/api/tidemark` and `/internal/tidemark`. */
export function useApi(): { api: ApiClient; internal: ApiClient } {
  const { http, toasts } = useHost();
  return useMemo(
    () => ({
      api: createClient(http, toasts, PUBLIC_API),
      internal: createClient(http, toasts, INTERNAL_API),
    }),
    [http, toasts],
  );
}
