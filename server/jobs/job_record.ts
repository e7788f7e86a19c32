import type { DocumentStore } from '../ports';
import { Collection } from '../store/collection';

export interface Failures {
  count: number;
  first_at: number;
  reason: string;
  /** The last one was a refused write, not a failed read. */
  writing?: boolean;
  /** Nothing has gone wrong: no server has had room for the job. */
  waiting?: boolean;
}

export interface Run {
  state: 'stopped' | 'started' | 'stopping' | 'failed';
  next_run_at?: number;
  /** Failures in a row; for a failed job, why it failed. */
  failures?: Failures;
  /** How often the page has been halved since the job last caught up. */
  page_halvings?: number;
  triggered_at?: number;
  /** A handle to the key of whoever started the job. */
  credentials?: string;
  /** The server that holds the job's model, which goes first, or that is `full`, which goes last. */
  placement?: { server: string; full?: boolean };
}

export interface Leased {
  id: string;
  /** For a job, held by whoever may write its output and move its checkpoint. */
  lease?: { token: string; until: number; wanted?: boolean };
}

export interface JobRecord<
  Definition = unknown,
  Checkpoint = unknown,
  Chore = unknown,
> extends Leased {
  uid: string;
  created_at: number;
  definition: Definition;
  checkpoint: Checkpoint;
  /** Counts checkpoints, so a process can tell whether what it remembers is still current. */
  revision: number;
  run: Run;
  /** What the last change has still to do to the job's output. */
  chore?: Chore;
  /** The record goes once the chore is done. */
  deleting?: boolean;
}

export const jobRecords = <Definition, Checkpoint, Chore = unknown>(
  store: DocumentStore,
  kind: string,
) => new Collection<JobRecord<Definition, Checkpoint, Chore>>(store, `${kind}_job`);

export const isActive = ({ run }: Pick<JobRecord, 'run'>) =>
  run.state === 'started' || run.state === 'stopping';

/** Leases that this process gave up without being able to say so. Nobody need wait for them. */
export const abandonedLeases = new Set<string>();

export const isLeased = ({ lease }: Pick<Leased, 'lease'>) =>
  lease !== undefined && lease.until > Date.now() && !abandonedLeases.has(lease.token);
