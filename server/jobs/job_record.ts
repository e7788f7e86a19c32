import type { DocumentStore } from '../ports';
import { Collection } from '../store/collection';

export interface Failures {
  count: number;
  first_at: number;
  reason: string;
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
}

export interface JobRecord<Definition = unknown, Checkpoint = unknown> {
  id: string;
  uid: string;
  created_at: number;
  definition: Definition;
  checkpoint: Checkpoint;
  /** Counts checkpoints, so a process can tell whether what it remembers is still current. */
  revision: number;
  run: Run;
  /** Held by whoever may write the job's output and move its checkpoint. */
  lease?: { token: string; until: number; wanted?: boolean };
}

export const jobRecords = <Definition, Checkpoint>(store: DocumentStore, kind: string) =>
  new Collection<JobRecord<Definition, Checkpoint>>(store, `${kind}_job`);

export const isActive = ({ run }: Pick<JobRecord, 'run'>) =>
  run.state === 'started' || run.state === 'stopping';

export const isLeased = ({ lease }: Pick<JobRecord, 'lease'>) =>
  lease !== undefined && lease.until > Date.now();
