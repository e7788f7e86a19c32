import { randomUUID } from 'node:crypto';
import sumBy from 'lodash/sumBy';
import pLimit from 'p-limit';
import { inMegabytes, MEGABYTE } from '../../common/bytes';
import { DAY, MINUTE } from '../../common/duration';
import { TidemarkError } from '../../common/errors';
import type { Host } from '../ports';
import type { Task } from './task';
import { Thread, ThreadDeath } from './thread';
import type { Call } from './thread';

/** A model of this size gets a thread to itself. Smaller ones share one. */
const LARGE_BYTES = 64 * MEGABYTE;
/** A model that is not needed within this time may be evicted to make room. */
const SOON_MS = MINUTE;
/** A model that nobody has come for is evicted after this time, room or not. */
const LINGER_MS = 5 * MINUTE;
const ERRANDS_AT_ONCE = 2;
const NO_ROOM = 'model_memory_exception';

export const isNoRoom = (error: unknown) =>
  error instanceof TidemarkError && error.type === NO_ROOM;

/** Whoever has a task running, or something kept, in a thread. */
interface Tenant {
  thread?: Thread;
  bytes: number;
  /** Undefined while its task runs, and Infinity if no next one is planned. */
  neededAt?: number;
  expiry?: NodeJS.Timeout;
}

export interface RunOptions<Output> extends Pick<
  Call,
  'owner' | 'cluster' | 'deadline' | 'onProgress'
> {
  /** The memory that the task is known to need from the start. */
  bytes?: number;
  /** When what the task has kept will next be needed, if that is known. */
  neededAt?(output: Output): number | undefined;
}

const isIdle = ({ neededAt }: Tenant) =>
  neededAt !== undefined && Math.abs(neededAt - Date.now()) > SOON_MS;

/** Runs tasks in worker threads, and holds all that they keep to the server's one memory budget. */
export class Threads {
  private readonly tenants = new Map<string, Tenant>();
  /** What an owner was refused, so that it does not keep loading its model to be refused again. */
  private readonly refused = new Map<string, { bytes: number; until: number }>();
  private readonly errands = pLimit(ERRANDS_AT_ONCE);
  private shared?: Thread;

  constructor(private readonly host: Pick<Host, 'settings' | 'store'>) {}

  get memory() {
    const usedBytes = sumBy([...this.tenants.values()], 'bytes');
    return { usedBytes, budgetBytes: this.host.settings.modelMemoryBytes };
  }

  get owners(): string[] {
    return [...this.tenants.keys()];
  }

  holds(owner: string): boolean {
    return this.tenants.has(owner);
  }

  /** An owner runs one task at a time, and gets what its last one kept. */
  async run<Input, Output>(task: Task<Input, Output>, input: Input, options: RunOptions<Output>) {
    for (let isAlone = false; ; isAlone = true) {
      const tenant = this.admit(options, isAlone);
      const thread = (tenant.thread ??= this.threadFor(options.owner, tenant.bytes, isAlone));
      try {
        return await this.runIn(thread, tenant, task, input, options);
      } catch (error) {
        if (!(error instanceof ThreadDeath)) throw error;
        // Any task in a shared thread may have been the cause, so each tries again by itself.
        if (!isAlone) continue;
        const reason = `The analysis was cut short with its thread: ${error.message}`;
        throw new TidemarkError(409, 'thread_died_exception', reason);
      }
    }
  }

  /** Runs a task that belongs to no job, once it is its turn. */
  queue<Input, Output>(task: Task<Input, Output>, input: Input, cluster: Call['cluster']) {
    const owner = randomUUID();
    return this.errands(() =>
      this.run(task, input, { owner, cluster }).finally(() => this.forget(owner)),
    );
  }

  /** The owner has stopped or changed, so what it keeps may make room for others. */
  rest(owner: string): void {
    this.refused.delete(owner);
    const tenant = this.tenants.get(owner);
    if (tenant?.neededAt !== undefined) this.keep(owner, tenant, Infinity);
  }

  evictIfUnused(owner: string): void {
    if (this.tenants.get(owner)?.neededAt !== undefined) this.evict(owner);
  }

  forget(owner: string): void {
    this.refused.delete(owner);
    this.evict(owner);
  }

  async close(): Promise<void> {
    const threads = new Set([this.shared, ...[...this.tenants.values()].map((one) => one.thread)]);
    for (const owner of this.tenants.keys()) this.evict(owner);
    await Promise.all([...threads].map((thread) => thread?.end()));
  }

  private async runIn<Input, Output>(
    thread: Thread,
    tenant: Tenant,
    { name }: Task<Input, Output>,
    input: Input,
    options: RunOptions<Output>,
  ): Promise<Output> {
    const { owner } = options;
    const { store } = this.host;
    const useMemory = (bytes: number) => {
      this.refused.set(owner, { bytes, until: Date.now() + LINGER_MS });
      this.grant(owner, tenant, bytes);
      this.refused.delete(owner);
    };
    let hasKept = false;
    const onKept = () => void (hasKept = true);
    // After a failure comes a retry.
    let neededAt = Date.now();
    try {
      const call = { ...options, name, input, store, useMemory, onKept };
      const output = (await thread.call(call)) as Output;
      neededAt = options.neededAt?.(output) ?? Infinity;
      return output;
    } finally {
      if (this.tenants.get(owner) === tenant) {
        if (hasKept) this.keep(owner, tenant, neededAt);
        else this.evict(owner);
      }
    }
  }

  private admit({ owner, cluster, bytes = 0 }: RunOptions<never>, isAlone: boolean): Tenant {
    cluster.signal?.throwIfAborted();
    const { thread } = this.tenants.get(owner) ?? {};
    // When a model has grown large, it is its small neighbours that move.
    if (isAlone || (thread?.owner ?? owner) !== owner) this.evict(owner);
    const before = this.tenants.get(owner);
    clearTimeout(before?.expiry);
    const tenant = { thread: before?.thread, bytes: before?.bytes ?? 0 };
    const refused = this.refused.get(owner);
    const wanted = refused && refused.until > Date.now() ? refused.bytes : 0;
    if (!before) this.grant(owner, tenant, Math.max(bytes, wanted));
    this.tenants.set(owner, tenant);
    return tenant;
  }

  private threadFor(owner: string, bytes: number, isAlone: boolean): Thread {
    const start = () => new Thread(this.host.settings, (thread) => this.bury(thread));
    if (!isAlone && bytes < LARGE_BYTES) return (this.shared ??= start());
    return Object.assign(start(), { owner });
  }

  private grant(owner: string, tenant: Tenant, bytes: number): void {
    if (bytes > tenant.bytes) this.makeRoom(owner, bytes);
    tenant.bytes = bytes;
    if (bytes < LARGE_BYTES || !this.shared || tenant.thread !== this.shared) return;
    this.shared.owner = owner;
    this.shared = undefined;
  }

  private makeRoom(owner: string, bytes: number): void {
    const budget = this.host.settings.modelMemoryBytes;
    const others = [...this.tenants].filter(([other]) => other !== owner);
    const idle = others.filter(([, tenant]) => isIdle(tenant));
    const total = (tenants: typeof others) => sumBy(tenants, ([, tenant]) => tenant.bytes);
    const needed = total(others) - total(idle);
    if (needed + bytes > budget) {
      const reason = `The model needs at least ${inMegabytes(bytes)}, but this server allows ${inMegabytes(budget)} for all models, and others need ${inMegabytes(needed)} of that. Stop another job, lower model_memory_limit, or raise the server's model memory`;
      throw new TidemarkError(429, NO_ROOM, reason);
    }
    let excess = total(others) + bytes - budget;
    const lastNeededFirst = idle.sort(
      ([, a], [, b]) => Number(b.neededAt) - Number(a.neededAt) || 0,
    );
    for (const [other, tenant] of lastNeededFirst) {
      if (excess <= 0) return;
      excess -= tenant.bytes;
      this.evict(other);
    }
  }

  private keep(owner: string, tenant: Tenant, neededAt: number): void {
    const wait = neededAt === Infinity ? 0 : Math.min(Math.max(neededAt - Date.now(), 0), DAY);
    clearTimeout(tenant.expiry);
    tenant.neededAt = neededAt;
    tenant.expiry = setTimeout(() => this.evict(owner), wait + LINGER_MS).unref();
  }

  private evict(owner: string): void {
    const { thread, expiry } = this.tenants.get(owner) ?? {};
    this.tenants.delete(owner);
    clearTimeout(expiry);
    if (!thread) return;
    const isInUse = [...this.tenants.values()].some((other) => other.thread === thread);
    // Ending a thread gives its memory back at once.
    if (isInUse || thread === this.shared) thread.evict(owner);
    else void thread.end();
  }

  private bury(thread: Thread): void {
    if (this.shared === thread) this.shared = undefined;
    for (const [owner, tenant] of this.tenants) if (tenant.thread === thread) this.evict(owner);
  }
}
