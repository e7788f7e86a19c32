import { setTimeout as sleep } from 'node:timers/promises';
import { formatDuration, SECOND } from '../../common/duration';
import { messageOf } from '../../common/errors';
import type { Status } from '../../common/jobs';
import { parseJson, stringifyJson } from '../../common/json';
import { letOthersRun } from '../pacer';
import type { HttpMethod, Transport, TransportRequest } from '../ports';
import { ClusterError, isShardStarting } from './errors';
import type { ClusterPath } from './path';

/** In characters. About this much takes a few milliseconds to parse. */
const LARGE_ANSWER = 250_000;
const SHARD_WAIT_MS = 10 * SECOND;

export type QueryParams = Record<string, string | number | boolean | undefined>;

export interface RequestOptions<T = unknown> {
  query?: QueryParams;
  body?: unknown;
  /** A body of JSON lines, already written. */
  lines?: string;
  timeoutMs?: number;
  /** Throws for a failure that the cluster reports inside a 2xx answer. */
  verify?(answer: T): void;
}

export interface ClusterOptions {
  status(): Promise<Status>;
  timeoutMs: number;
  signal?: AbortSignal;
}

/** The one door to the cluster, under one person's credentials. */
export class Cluster {
  constructor(
    readonly transport: Transport,
    private readonly options: ClusterOptions,
  ) {}

  get signal(): AbortSignal | undefined {
    return this.options.signal;
  }

  /** What this cluster is and can do. Cached, so cheap to ask. */
  status(): Promise<Status> {
    return this.options.status();
  }

  async isOpenSearch(): Promise<boolean> {
    return (await this.status()).cluster.flavour === 'opensearch';
  }

  /** Whether the cluster can say what a caller may do, and issue keys. OpenSearch cannot. */
  async checksPrivileges(): Promise<boolean> {
    return (await this.status()).cluster.security && !(await this.isOpenSearch());
  }

  /** The same door, cancelled by another signal, or by none for clean-up after a cancellation. */
  withSignal(signal: AbortSignal | undefined): Cluster {
    return new Cluster(this.transport, { ...this.options, signal });
  }

  /** The same door, for a caller that must see requests or answers as text. */
  withTransport(wrap: (transport: Transport) => Transport): Cluster {
    return new Cluster(wrap(this.transport), this.options);
  }

  /**
   * The parsed answer. Anything but a whole 2xx answer is a `ClusterError`.
   * The cluster holds a write until its shard has started, but refuses a read, so that waits here.
   */
  async request<T = unknown>(
    method: HttpMethod,
    path: ClusterPath,
    options: RequestOptions<T> = {},
  ): Promise<T> {
    const giveUpAt = Date.now() + Math.min(SHARD_WAIT_MS, this.options.timeoutMs);
    for (let pauseMs = 20; ; pauseMs = Math.min(pauseMs * 2, SECOND / 2)) {
      try {
        const answer = await this.requestOnce<T>(method, path, options);
        options.verify?.(answer);
        return answer;
      } catch (error) {
        if (!isShardStarting(error) || Date.now() > giveUpAt) throw error;
        await sleep(pauseMs);
      }
    }
  }

  private async requestOnce<T>(
    method: HttpMethod,
    path: ClusterPath,
    { query = {}, body, lines, timeoutMs = this.options.timeoutMs }: RequestOptions<T>,
  ): Promise<T> {
    const { status, text } = await this.send(timeoutMs, {
      method,
      path: path.encode(),
      query: toStrings(query),
      body: lines ?? (body === undefined ? undefined : stringifyJson(body)),
      contentType: lines === undefined ? 'application/json' : 'application/x-ndjson',
    });
    const answer = text.length > LARGE_ANSWER ? await parseAlone(text) : tryParse(text);
    if (status >= 300) {
      throw new ClusterError(status, answer ? answer.error : text.slice(0, 200).trim());
    }
    if (answer) return answer as T;
    throw new ClusterError(502, {
      type: 'invalid_response_exception',
      reason: 'The cluster gave an answer that is not JSON',
    });
  }

  private async send(timeoutMs: number, request: Omit<TransportRequest, 'signal'>) {
    const { signal } = this.options;
    signal?.throwIfAborted();
    const attempt = new AbortController();
    const abort = () => attempt.abort();
    const timer = setTimeout(abort, timeoutMs);
    signal?.addEventListener('abort', abort);
    try {
      return await this.transport({ ...request, signal: attempt.signal });
    } catch (error) {
      signal?.throwIfAborted();
      throw attempt.signal.aborted ? timedOut(timeoutMs) : unreachable(error);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
    }
  }
}

const timedOut = (timeoutMs: number) =>
  new ClusterError(504, {
    type: 'timeout_exception',
    reason: `The request timed out: the cluster did not answer within ${formatDuration(timeoutMs)}`,
  });

function unreachable(cause: unknown) {
  const reason = `The cluster cannot be reached (${messageOf(cause)})`;
  return Object.assign(new ClusterError(503, { type: 'connection_exception', reason }), { cause });
}

const toStrings = (query: QueryParams): Record<string, string> =>
  Object.fromEntries(
    Object.entries(query).flatMap(([name, value]) =>
      value === undefined ? [] : [[name, String(value)]],
    ),
  );

/** Parsing cannot pause, so it gets a turn of the event loop to itself. */
async function parseAlone(text: string) {
  await letOthersRun();
  const answer = tryParse(text);
  await letOthersRun();
  return answer;
}

function tryParse(text: string): { error?: unknown } | undefined {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}
