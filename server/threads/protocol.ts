import type { MessagePort } from 'node:worker_threads';
import { createBirpc } from 'birpc';
import { messageOf, TidemarkError } from '../../common/errors';
import type { Status } from '../../common/jobs';
import { RejectedWrite } from '../cluster/bulk';
import { ClusterError } from '../cluster/errors';
import type { DocumentStore, Transport, TransportRequest } from '../ports';
import type { Settings } from '../settings';

/** Each task has a channel of its own, and closing that cancels it. */
export type ThreadMessage = { owner: string; port: MessagePort } | { evict: string };

export interface ThreadSide {
  run(name: string, input: unknown, settings: Settings): Promise<unknown>;
  hurry(): void;
}

export interface HostSide extends DocumentStore {
  request(id: number, request: Omit<TransportRequest, 'signal'>): ReturnType<Transport>;
  cancel(id: number): void;
  status(): Promise<Status>;
  useMemory(bytes: number): void;
  onKept(): void;
  report(progress: unknown): void;
}

/** The most specific first. */
const ERROR_CLASSES = [RejectedWrite, ClusterError, TidemarkError];

interface PlainError {
  kind: number;
  fields: object;
}

/** A message between threads keeps neither an error's class nor its fields, and retries go by both. */
function toPlain(error: unknown): PlainError {
  const kind = ERROR_CLASSES.findIndex((candidate) => error instanceof candidate);
  const own = kind < 0 ? {} : { ...(error as object), cause: undefined };
  return { kind, fields: { ...own, message: messageOf(error), stack: (error as Error).stack } };
}

function fromPlain({ kind, fields }: PlainError): Error {
  const { prototype } = ERROR_CLASSES[kind] ?? Error;
  return Object.assign(Object.setPrototypeOf(new Error(), prototype) as Error, fields);
}

export const connect = <Remote extends object, Local extends object>(
  port: MessagePort,
  local: Local,
) =>
  createBirpc<Remote, Local>(local, {
    post: (message) => port.postMessage(message),
    on: (listener) => void port.on('message', listener),
    serialize: (message) => (message.e ? { ...message, e: toPlain(message.e) } : message),
    deserialize: (message) => (message.e ? { ...message, e: fromPlain(message.e) } : message),
    timeout: -1,
  });
