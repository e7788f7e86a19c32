import { randomUUID } from 'node:crypto';
import { messageOf } from '../../common/errors';
import { Cluster } from '../cluster/cluster';
import { watchStatus } from '../cluster/status';
import type { Caller, Host, JobRef, Transport } from '../ports';
import { Collection } from '../store/collection';
import { Threads } from '../threads/threads';
import type { Failures } from './job_record';

export const keyOf = ({ kind, id }: JobRef) => `${kind}/${id}`;

/** What this process knows beyond the store, shared by its workers and its requests. */
export class Runtime {
  /** Names this process in the records of the jobs whose models it holds. */
  readonly id: string = randomUUID();
  readonly threads: Threads;
  /** State carried between steps, valid for one revision of one job. */
  readonly carried = new Map<string, { uid: string; revision: number; value: unknown }>();
  /** For each job working here, a way to ask it to end its step early. */
  readonly hurry = new Map<string, () => void>();
  /** Failures that the store itself would not take, as when its disk is full. */
  readonly stalls = new Map<string, Failures>();
  /** Which job each key was granted for, so that one which no job came to use is found. */
  readonly grants: Collection<JobRef & { handle: string }>;
  private readonly warned = new Set<string>();
  private readonly status;

  constructor(readonly host: Host) {
    this.threads = new Threads(host);
    this.grants = new Collection(host.store, 'grant');
    this.status = watchStatus(host.transport, host.settings.requestTimeoutMs);
  }

  cluster(transport: Transport, signal?: AbortSignal): Cluster {
    const timeoutMs = this.host.settings.requestTimeoutMs;
    return new Cluster(transport, { status: this.status, timeoutMs, signal });
  }

  warnOnce(warning: string): void {
    if (!this.warned.has(warning)) this.host.logger.warn(warning);
    this.warned.add(warning);
  }

  async grant(caller: Caller, job: JobRef, name: string): Promise<string | undefined> {
    const handle = await caller.grantCredentials(`Tidemark ${name}`);
    if (handle === undefined) return undefined;
    await this.grants.create(handle, { ...job, handle }).catch(async (error: unknown) => {
      await this.revoke(handle);
      throw error;
    });
    return handle;
  }

  /** Never throws: the job's change of state has already been stored. */
  async revoke(handle: string | undefined): Promise<void> {
    if (handle === undefined) return;
    try {
      await this.host.credentials.revoke(handle);
      await this.grants.delete(handle);
    } catch (error) {
      this.warnOnce(`Could not invalidate a job's API key: ${messageOf(error)}`);
    }
  }
}
