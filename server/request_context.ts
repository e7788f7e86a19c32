import { Access } from './cluster/access';
import type { Cluster } from './cluster/cluster';
import type { JobKind } from './jobs/job_kind';
import { Jobs } from './jobs/jobs';
import type { Runtime } from './jobs/runtime';
import type { Caller, DocumentStore, Logger } from './ports';
import type { Settings } from './settings';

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
  /** Aborts when the caller of a reading route hangs up. Writes always run to their end. */
  signal: AbortSignal;
  jobs<Definition, Checkpoint>(
    kind: Omit<JobKind<Definition, Checkpoint>, 'step'>,
  ): Jobs<Definition, Checkpoint>;
}

export function createContext(
  runtime: Runtime,
  caller: Caller,
  signal: AbortSignal,
): RequestContext {
  const { store, settings, logger } = runtime.host;
  const cluster = runtime.cluster(caller.transport, signal);
  const access = new Access(cluster);
  return {
    cluster,
    access,
    space: caller.space,
    store,
    settings,
    logger,
    signal,
    jobs: (kind) => new Jobs(runtime, kind, caller, access),
  };
}
