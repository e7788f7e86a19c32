import { join } from 'node:path';
import { MessageChannel, Worker } from 'node:worker_threads';
import { MEGABYTE } from '../../common/bytes';
import { messageOf } from '../../common/errors';
import type { Cluster } from '../cluster/cluster';
import type { DocumentStore } from '../ports';
import type { Settings } from '../settings';
import { connect } from './protocol';
import type { HostSide, ThreadMessage, ThreadSide } from './protocol';

const DEADLINE_POLL_MS = 10;
/** Room for answers, open buckets and garbage, beside models that fill the whole budget. */
const HEAP_PER_BUDGET = 1.5;
const WORKING_HEAP_MB = 512;

/** Every build puts the script beside the server's. Tests and benchmarks run from source. */
const scriptPath = () => process.env.TIDEMARK_THREAD_SCRIPT ?? join(__dirname, 'thread.js');

export class ThreadDeath extends Error {}

export interface Call {
  name: string;
  input: unknown;
  owner: string;
  cluster: Cluster;
  store: DocumentStore;
  deadline?: { hasPassed(): boolean };
  useMemory(bytes: number): void;
  onKept(): void;
  onProgress?(progress: unknown): void;
}

function hostSideOf(call: Call, requests: Map<number, AbortController>): HostSide {
  const { cluster, store } = call;
  return {
    async request(id, request) {
      const attempt = new AbortController();
      requests.set(id, attempt);
      const answer = cluster.transport({ ...request, signal: attempt.signal });
      return answer.finally(() => requests.delete(id));
    },
    cancel: (id) => requests.get(id)?.abort(),
    status: () => cluster.status(),
    useMemory: (bytes) => call.useMemory(bytes),
    onKept: () => call.onKept(),
    report: (progress) => call.onProgress?.(progress),
    get: (...args) => store.get(...args),
    list: (...args) => store.list(...args),
    create: (...args) => store.create(...args),
    replace: (...args) => store.replace(...args),
    delete: (...args) => store.delete(...args),
  };
}

/** One worker thread, as its host sees it. Credentials never enter it. */
export class Thread {
  /** Set once the thread serves only this owner. */
  owner?: string;
  private readonly worker: Worker;
  private readonly calls = new Set<(error: Error) => void>();

  constructor(
    private readonly settings: Settings,
    onDeath: (thread: Thread) => void,
  ) {
    const budgetMb = settings.modelMemoryBytes / MEGABYTE;
    this.worker = new Worker(scriptPath(), {
      // Node calls `measureMemory` experimental, and would say so in the host's log.
      execArgv: ['--no-warnings'],
      resourceLimits: { maxOldGenerationSizeMb: HEAP_PER_BUDGET * budgetMb + WORKING_HEAP_MB },
    });
    let cause: string | undefined;
    this.worker.on('error', (error: NodeJS.ErrnoException) => {
      cause = error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? 'it ran out of memory' : messageOf(error);
    });
    this.worker.once('exit', (code) => {
      onDeath(this);
      for (const fail of this.calls) fail(new ThreadDeath(cause ?? `it ended with code ${code}`));
    });
    this.worker.unref();
  }

  async call(call: Call): ReturnType<ThreadSide['run']> {
    const { signal } = call.cluster;
    signal?.throwIfAborted();
    const { port1: port, port2 } = new MessageChannel();
    const requests = new Map<number, AbortController>();
    const remote = connect<ThreadSide, HostSide>(port, hostSideOf(call, requests));
    const fail = (error: Error) => remote.$rejectPendingCalls(({ reject }) => reject(error));
    const abort = () => fail(signal?.reason as Error);
    const watch = setInterval(() => {
      if (!call.deadline?.hasPassed()) return;
      clearInterval(watch);
      remote.hurry().catch(() => undefined);
    }, DEADLINE_POLL_MS);
    signal?.addEventListener('abort', abort);
    this.calls.add(fail);
    try {
      this.worker.postMessage({ owner: call.owner, port: port2 } satisfies ThreadMessage, [port2]);
      return await remote.$call('run', call.name, call.input, this.settings);
    } finally {
      this.calls.delete(fail);
      signal?.removeEventListener('abort', abort);
      clearInterval(watch);
      port.close();
      for (const request of requests.values()) request.abort();
    }
  }

  evict(owner: string): void {
    this.worker.postMessage({ evict: owner } satisfies ThreadMessage);
  }

  async end(): Promise<void> {
    await this.worker.terminate();
  }
}
