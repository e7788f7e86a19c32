import { setMaxListeners } from 'node:events';
import { parentPort } from 'node:worker_threads';
import type { MessagePort } from 'node:worker_threads';
import { Cluster } from '../cluster/cluster';
import type { Transport } from '../ports';
import { keepGarbageLow } from './garbage';
import { connect } from './protocol';
import type { HostSide, ThreadMessage, ThreadSide } from './protocol';
import type { Task, TaskContext } from './task';

const keptByOwner = new Map<string, unknown>();

function serveTask(tasks: Task[], owner: string, port: MessagePort): void {
  const cancelled = new AbortController();
  setMaxListeners(0, cancelled.signal);
  // A task may change what it takes, so after a failure that is of no use.
  let offered = keptByOwner.get(owner);
  keptByOwner.delete(owner);
  let [requests, bytesInUse, isHurried] = [0, NaN, false];

  const transport: Transport = ({ signal, ...request }) => {
    const id = requests++;
    signal.addEventListener('abort', () => void host.cancel(id).catch(() => undefined));
    return host.request(id, request);
  };

  const host = connect<HostSide, ThreadSide>(port, {
    hurry: () => void (isHurried = true),
    async run(name, input, settings) {
      const task = tasks.find((candidate) => candidate.name === name);
      if (!task) throw new Error(`There is no task [${name}]`);
      const { signal } = cancelled;
      const timeoutMs = settings.requestTimeoutMs;
      let kept: unknown;
      const context: TaskContext = {
        cluster: new Cluster(transport, { status: () => host.status(), timeoutMs, signal }),
        store: host,
        settings,
        isHurried: () => isHurried,
        async useMemory(bytes) {
          if (bytes !== bytesInUse) await host.useMemory((bytesInUse = bytes));
        },
        keep: (value) => void (kept = value),
        takeKept<Kept>(fits: (value: Kept) => boolean) {
          const value = offered as Kept | undefined;
          offered = undefined;
          return value !== undefined && fits(value) ? value : undefined;
        },
        report: (progress) => void host.report(progress).catch(() => undefined),
      };
      try {
        return await task.run(input as never, context);
      } finally {
        if (kept !== undefined && !signal.aborted) {
          keptByOwner.set(owner, kept);
          await host.onKept();
        }
      }
    },
  });
  port.once('close', () => {
    cancelled.abort();
    host.$close();
  });
}

/** The whole program of a worker thread. Its tasks take turns at their pauses. */
export function serveTasks(tasks: Task[]): void {
  keepGarbageLow();
  parentPort?.on('message', (message: ThreadMessage) => {
    if ('evict' in message) keptByOwner.delete(message.evict);
    else serveTask(tasks, message.owner, message.port);
  });
}
