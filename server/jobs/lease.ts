import { randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { conflict } from '../../common/errors';
import type { Collection, Versioned } from '../store/collection';
import { abandonedLeases, isLeased } from './job_record';
import type { Leased } from './job_record';

const RENEWALS_PER_TERM = 3;

const lost = (id: string) => conflict(`Job [${id}] was taken over or deleted meanwhile`);

const abandon = (token: string, termMs: number) => (error: unknown) => {
  abandonedLeases.add(token);
  setTimeout(() => abandonedLeases.delete(token), termMs).unref();
  throw error;
};

/** The sole right to write a job's output and checkpoint, renewed for as long as it is held. */
export class Lease<Job extends Leased> {
  private readonly controller = new AbortController();
  private readonly renewal: NodeJS.Timeout;
  private expiry?: NodeJS.Timeout;
  private writes: Promise<unknown> = Promise.resolve();
  private released = false;

  /** Called after each renewal, which is when changes by other servers come to light. */
  onRenewal?: () => void;

  private constructor(
    private readonly records: Collection<Job>,
    private current: Versioned<Job>,
    private readonly token: string,
    private readonly termMs: number,
  ) {
    setMaxListeners(0, this.controller.signal);
    this.renewal = setInterval(() => this.renew(), termMs / RENEWALS_PER_TERM);
    this.armExpiry();
  }

  /** Stores a record that is nothing but its lease. Undefined if there is one already. */
  static async create(records: Collection<Leased>, id: string, termMs: number) {
    const token = randomUUID();
    const value: Leased = { id, lease: { token, until: Date.now() + termMs } };
    const version = await records.create(id, value).catch(abandon(token, termMs));
    return version === undefined
      ? undefined
      : new Lease(records, { value, version }, token, termMs);
  }

  /** Takes the job if it is free and `isWanted`. Either way, gives the job as it now stands. */
  static async tryAcquire<Job extends Leased>(
    records: Collection<Job>,
    id: string,
    termMs: number,
    isWanted: (job: Job) => boolean = () => true,
  ): Promise<{ job?: Job; lease?: Lease<Job> }> {
    const token = randomUUID();
    const stored = await records
      .update(id, (job) =>
        isLeased(job) || !isWanted(job)
          ? job
          : { ...job, lease: { token, until: Date.now() + termMs } },
      )
      .catch(abandon(token, termMs));
    if (stored?.value.lease?.token !== token) return { job: stored?.value };
    return { job: stored.value, lease: new Lease(records, stored, token, termMs) };
  }

  get job(): Job {
    return this.current.value;
  }

  /** Aborts once the lease may belong to someone else. */
  get signal(): AbortSignal {
    return this.controller.signal;
  }

  abort(): void {
    this.controller.abort(lost(this.job.id));
  }

  /** Stores a change by compare-and-set, and only while the job is still ours. */
  commit(change: (job: Job) => Job): Promise<Job> {
    return this.write((job) => ({
      ...change(job),
      lease: job.lease && { ...job.lease, until: Date.now() + this.termMs },
    }));
  }

  async release(change: (job: Job) => Job = (job) => job): Promise<Job> {
    this.stopRenewing();
    if (this.job.lease?.token !== this.token) return this.job;
    const freed = this.write((job) => ({ ...change(job), lease: undefined }));
    return freed.catch(abandon(this.token, this.termMs));
  }

  async deleteRecord(): Promise<void> {
    this.stopRenewing();
    await this.writes;
    // The expiry timer may be yet to fire in a process that has been frozen.
    if (this.signal.aborted || !isLeased(this.job)) throw lost(this.job.id);
    await this.records.delete(this.job.id).catch(abandon(this.token, this.termMs));
    this.current = { ...this.current, value: { ...this.job, lease: undefined } };
  }

  private stopRenewing(): void {
    this.released = true;
    clearInterval(this.renewal);
    clearTimeout(this.expiry);
  }

  private renew(): void {
    // A failed renewal needs no handling here: the expiry timer ends the work.
    this.commit((job) => job).then(this.onRenewal, () => undefined);
  }

  private armExpiry(): void {
    clearTimeout(this.expiry);
    if (this.released) return;
    this.expiry = setTimeout(() => this.abort(), (this.job.lease?.until ?? 0) - Date.now());
  }

  private write(change: (job: Job) => Job): Promise<Job> {
    const written = this.writes.then(async () => {
      let isOurs = false;
      const stored = await this.records.update(
        this.job.id,
        (job) => {
          isOurs = job.lease?.token === this.token;
          return isOurs ? change(job) : job;
        },
        this.current,
      );
      if (!stored || !isOurs) {
        this.abort();
        throw lost(this.job.id);
      }
      this.current = stored;
      this.armExpiry();
      return stored.value;
    });
    this.writes = written.catch(() => undefined);
    return written;
  }
}
