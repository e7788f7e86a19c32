import { Access } from './cluster/access';
import type { Cluster } from './cluster/cluster';
import type { JobDescription } from './jobs/job_kind';
import { Jobs } from './jobs/jobs';
import { reserve } from './jobs/reservation';
import type { Runtime } from './jobs/runtime';
import type { Caller, DocumentStore, Logger, Outreach } from './ports';
import type { Settings } from './settings';
import type { Threads } from './threads/threads';

/** Everything a service needs to act for one caller. */
export interface RequestContext {
  /** Acts as the caller. */
  cluster: Cluster;
  access: Access;
  space: string;
  /** Tidemark's own storage, which checks no privileges: ask `access` first. */
  store: DocumentStore;
  settings: Settings;
  logger: Logger;
  outreach: Outreach;
  threads: Threads;
  /** Aborts when the caller of a reading route hangs up. Writes always run to their end. */
  signal: AbortSignal;
  jobs<Definition, Checkpoint, Chore = unknown>(
    kind: JobDescription<Definition, Checkpoint, Chore>,
  ): Jobs<Definition, Checkpoint, Chore>;
  /** Runs `work` while no other request, on any server, holds any of the names. */
  reserve<T>(names: string[], work: () => Promise<T>): Promise<T>;
}

export function createContext(
  runtime: Runtime,
  caller: Caller,
  signal: AbortSignal,
  store = runtime.host.store,
): RequestContext {
  const { settings, logger, outreach } = runtime.host;
  const cluster = runtime.cluster(caller.transport, signal);
  const access = new Access(cluster);
  return {
    cluster,
    access,
    space: caller.space,
    store,
    settings,
    logger,
    outreach,
    threads: runtime.threads,
    signal,
    jobs: (kind) => new Jobs(runtime, kind, caller, access, store),
    reserve: (names, work) => reserve(runtime.host, names, work),
  };
}

/** For a job's step, which reads with the rights of `cluster` and starts no other job. */
export function backgroundContext(runtime: Runtime, cluster: Cluster): RequestContext {
  const grantCredentials = () => Promise.reject(new Error('A step cannot start a job'));
  const caller = { transport: cluster.transport, space: 'default', grantCredentials };
  return createContext(runtime, caller, cluster.signal ?? new AbortController().signal);
}
