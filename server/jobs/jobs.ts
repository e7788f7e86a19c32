import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { MINUTE } from '../../common/duration';
import { conflict, notFound, TidemarkError } from '../../common/errors';
import type { JobMessage, JobMessages } from '../../common/jobs';
import type { Access } from '../cluster/access';
import type { Caller, JobRef } from '../ports';
import type { Collection } from '../store/collection';
import type { JobKind } from './job_kind';
import { isActive, isLeased, jobRecords } from './job_record';
import type { JobRecord } from './job_record';
import { Lease } from './lease';
import { MessageLog } from './messages';
import { keyOf } from './runtime';
import type { Runtime } from './runtime';

const POLL_MS = 50;
const WAIT_MS = MINUTE;

export interface JobChange<Definition, Checkpoint> {
  definition?: Definition;
  checkpoint?: Checkpoint;
}

/** A job that no worker touches until the holder lets go. */
export interface HeldJob<Definition, Checkpoint> {
  readonly job: JobRecord<Definition, Checkpoint>;
  /** Aborts if the hold is lost. */
  signal: AbortSignal;
  /** A running job whose definition changes goes on under the caller's credentials. */
  save(change: JobChange<Definition, Checkpoint>): Promise<void>;
  /** Stores the change and starts the job under the caller's credentials. */
  start(change?: JobChange<Definition, Checkpoint>): Promise<void>;
  delete(): Promise<void>;
}

export interface StopOptions {
  /** Lets the kind finish its unit of work: its steps see `stopping`. */
  gently?: boolean;
  /** Returns only once the job writes nothing more. Default: true, unless `gently`. */
  wait?: boolean;
  timeoutMs?: number;
}

/**
 * The built-in jobs of one kind, as one caller may see and change them. Seeing a job takes read
 * access to its sources; changing it also takes write access to its destinations.
 */
export class Jobs<Definition, Checkpoint> {
  private readonly records: Collection<JobRecord<Definition, Checkpoint>>;
  private readonly log: MessageLog;

  constructor(
    private readonly runtime: Runtime,
    private readonly kind: Omit<JobKind<Definition, Checkpoint>, 'step'>,
    private readonly caller: Caller,
    private readonly access: Access,
  ) {
    this.records = jobRecords(runtime.host.store, kind.name);
    this.log = new MessageLog(runtime.host, kind.name);
  }

  /** The jobs that the caller may see, ordered by id. */
  async list(): Promise<Array<JobRecord<Definition, Checkpoint>>> {
    const jobs = (await this.records.list()).map((job) => this.withStall(job));
    return this.access.keepReadable(jobs, (job) => this.footprint(job.definition).read);
  }

  /** Whether the id is taken, whoever may see the job. */
  async exists(id: string): Promise<boolean> {
    return (await this.records.get(id)) !== undefined;
  }

  async find(id: string): Promise<JobRecord<Definition, Checkpoint> | undefined> {
    const job = await this.records.get(id);
    if (job)
      await this.access.require({ read: this.footprint(job.definition).read }, this.name(id));
    return job && this.withStall(job);
  }

  async get(id: string): Promise<JobRecord<Definition, Checkpoint>> {
    return (await this.find(id)) ?? this.throwMissing(id);
  }

  /** The job, provided that the caller may change it. */
  async getForChange(id: string): Promise<JobRecord<Definition, Checkpoint>> {
    const job = (await this.records.get(id)) ?? this.throwMissing(id);
    await this.requireUse(id, job.definition);
    return job;
  }

  /** Stores a stopped job. Undefined if the id is taken. */
  async create(id: string, definition: Definition, checkpoint: Checkpoint) {
    await this.requireUse(id, definition);
    const job: JobRecord<Definition, Checkpoint> = {
      id,
      uid: randomUUID(),
      created_at: Date.now(),
      definition,
      checkpoint,
      revision: 0,
      run: { state: 'stopped' },
    };
    if (!(await this.records.create(id, job))) return undefined;
    await this.log.restart(id);
    return job;
  }

  /** Waits for the step in hand, then runs `work` with the job to itself. */
  async hold<T>(id: string, work: (held: HeldJob<Definition, Checkpoint>) => Promise<T>) {
    await this.getForChange(id);
    const lease = await this.acquire(id);
    try {
      // The definition may have changed while this request waited.
      await this.requireUse(id, lease.job.definition);
      return await work({
        get job() {
          return lease.job;
        },
        signal: lease.signal,
        save: (change) => this.save(lease, change, false),
        start: (change = {}) => this.save(lease, change, true),
        delete: () => this.delete(lease),
      });
    } finally {
      // A lease that cannot be released went with its job, or expires.
      const job = await lease.release().catch(() => lease.job);
      if (isActive(job)) await this.wake(id);
    }
  }

  /** Stops a job, or clears the failure of a failed one. */
  async stop(id: string, options: StopOptions = {}): Promise<void> {
    const { gently = false, wait = !gently, timeoutMs = WAIT_MS } = options;
    let before = (await this.getForChange(id)).run;
    await this.records.update(id, (job) => {
      before = job.run;
      if (job.run.state === 'stopped') return job;
      if (!gently || !isActive(job)) return { ...job, run: { state: 'stopped' } };
      return { ...job, run: { ...job.run, state: 'stopping', next_run_at: Date.now() } };
    });
    const finishesFirst = gently && isActive({ run: before });
    if (!finishesFirst) this.runtime.hurry.get(keyOf(this.ref(id)))?.();
    if (before.state !== 'stopped') await this.note(id, 'info', 'Stopped on request.');
    await this.wake(id);
    try {
      if (wait) await this.waitUntil(id, (job) => !isActive(job) && !isLeased(job), timeoutMs);
    } finally {
      if (!finishesFirst) await this.runtime.revoke(before.credentials);
    }
  }

  /** Has a running job take a step now, which sees `triggered`. False if it is not running. */
  async trigger(id: string): Promise<boolean> {
    await this.getForChange(id);
    const now = Date.now();
    const stored = await this.records.update(id, (job) =>
      isActive(job) ? { ...job, run: { ...job.run, triggered_at: now, next_run_at: now } } : job,
    );
    await this.wake(id);
    return stored !== undefined && isActive(stored.value);
  }

  /** Polls until the job is as wanted or gone. A 408 if that takes too long. */
  async waitUntil(
    id: string,
    isReady: (job: JobRecord<Definition, Checkpoint>) => boolean,
    timeoutMs = WAIT_MS,
  ): Promise<void> {
    await this.poll(id, timeoutMs, async () => {
      const job = await this.records.get(id);
      return !job || isReady(job) || undefined;
    });
  }

  async messages(id: string): Promise<JobMessages> {
    await this.get(id);
    const messages = await this.log.read(id);
    return { count: messages.length, messages };
  }

  note(id: string, level: JobMessage['level'], message: string): Promise<void> {
    return this.log.add(id, [{ level, message }]);
  }

  private acquire(id: string): Promise<Lease<JobRecord<Definition, Checkpoint>>> {
    return this.poll(id, WAIT_MS, async () => {
      const { job, lease } = await Lease.tryAcquire(this.records, id, this.settings.leaseMs);
      if (!job) this.throwMissing(id);
      if (lease) return lease;
      this.runtime.hurry.get(keyOf(this.ref(id)))?.();
      await this.records.update(id, (held) =>
        !held.lease || held.lease.wanted
          ? held
          : { ...held, lease: { ...held.lease, wanted: true } },
      );
      return undefined;
    });
  }

  private async save(
    lease: Lease<JobRecord<Definition, Checkpoint>>,
    { definition, checkpoint }: JobChange<Definition, Checkpoint>,
    starts: boolean,
  ): Promise<void> {
    const { id, run: before } = lease.job;
    if (starts && isActive(lease.job))
      throw conflict(`Cannot start ${this.name(id)}: it is running`);
    if (definition !== undefined) await this.requireUse(id, definition);
    const changesHands = starts || (definition !== undefined && isActive(lease.job));
    const granted = changesHands
      ? await this.caller.grantCredentials(`Tidemark ${this.name(id)}`)
      : undefined;
    const saved = await lease.commit((job) => {
      const run = starts ? { state: 'started' as const } : job.run;
      const credentials = changesHands ? granted : run.credentials;
      return {
        ...job,
        definition: definition ?? job.definition,
        checkpoint: checkpoint ?? job.checkpoint,
        revision: job.revision + Number(checkpoint !== undefined),
        run: isActive({ run }) ? { ...run, credentials, next_run_at: Date.now() } : run,
      };
    });
    if (changesHands) await this.runtime.revoke(isActive(saved) ? before.credentials : granted);
    if (starts) await this.note(id, 'info', 'Started.');
  }

  private async delete(lease: Lease<JobRecord<Definition, Checkpoint>>): Promise<void> {
    const { id, run } = lease.job;
    await this.log.clear(id);
    await this.records.delete(id);
    this.runtime.carried.delete(keyOf(this.ref(id)));
    await this.runtime.revoke(run.credentials);
  }

  private async poll<T>(id: string, timeoutMs: number, attempt: () => Promise<T | undefined>) {
    const giveUpAt = Date.now() + timeoutMs;
    for (;;) {
      const outcome = await attempt();
      if (outcome !== undefined) return outcome;
      if (Date.now() >= giveUpAt) {
        throw new TidemarkError(408, 'timeout_exception', `Timed out waiting for ${this.name(id)}`);
      }
      await sleep(POLL_MS);
    }
  }

  private withStall(job: JobRecord<Definition, Checkpoint>): JobRecord<Definition, Checkpoint> {
    const failures = isActive(job) && this.runtime.stalls.get(keyOf(this.ref(job.id)));
    return failures ? { ...job, run: { ...job.run, failures } } : job;
  }

  private get settings() {
    return this.runtime.host.settings;
  }

  private footprint(definition: Definition) {
    return this.kind.footprint(definition, this.settings);
  }

  private requireUse(id: string, definition: Definition): Promise<void> {
    return this.access.require(this.footprint(definition), this.name(id));
  }

  private wake(id: string): Promise<void> {
    return this.runtime.host.scheduler.wake(this.ref(id));
  }

  private ref(id: string): JobRef {
    return { kind: this.kind.name, id };
  }

  private name(id: string): string {
    return `${this.kind.label} [${id}]`;
  }

  private throwMissing(id: string): never {
    throw notFound(`Could not find ${this.name(id)}`);
  }
}
