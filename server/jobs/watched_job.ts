import type { IncidentPage, IncidentQuery } from '../../common/anomaly/incidents';
import type { Feature } from '../../common/jobs';
import type { JobDescription } from './job_kind';
import { isActive } from './job_record';
import type { JobRecord } from './job_record';

/** What alerts know of a job, whatever its kind and runner. `Context` is who reads it. */
export interface WatchedJob<Context> {
  type: Feature;
  id: string;
  groups?: string[];
  /** Whoever may read these may be told of the job. */
  sources: string[];
  state: 'running' | 'stopped' | 'failed';
  /** Why it failed, or is retrying. */
  trouble?: string;
  /** Changes whenever the job gets anywhere. */
  progress: number;
  /** The documents read so far, by a job that has caught up and waits for more. */
  documents?: number;
  /** New documents count only once their bucket is whole. */
  bucketMs: number;
  nextRunAfter(time: number): number;
  results?: {
    /** Where the final buckets end. */
    until: number;
    /** What was over by this time came from a look-back or a replay. */
    historyUntil: number;
    /** When the next bucket is due, for a job that tells nobody of it. */
    nextAt?: number;
    read(context: Context, query: IncidentQuery): Promise<IncidentPage>;
  };
}

/** How a feature shows its jobs to alerts. */
export interface JobWatch<Context, Definition = unknown, Checkpoint = unknown> {
  type: Feature;
  kind: JobDescription<Definition, Checkpoint>;
  builtIn(
    record: JobRecord<Definition, Checkpoint>,
    context: Context,
  ): Pick<WatchedJob<Context>, 'groups' | 'documents' | 'bucketMs' | 'nextRunAfter' | 'results'>;
  /** At least the cluster's own jobs that fit the patterns, if the caller may see them. */
  native(context: Context, patterns: string[]): Promise<Array<WatchedJob<Context>>>;
}

export const runOf = (record: JobRecord) =>
  ({
    id: record.id,
    state: record.run.state === 'failed' ? 'failed' : isActive(record) ? 'running' : 'stopped',
    trouble: record.run.failures?.reason,
    progress: record.revision,
  }) as const;

/** From the state that the API gives a datafeed, a rollup job or a transform. */
export function plainState(state: string): WatchedJob<unknown>['state'] {
  if (state === 'failed') return 'failed';
  return ['starting', 'started', 'indexing', 'waiting'].includes(state) ? 'running' : 'stopped';
}
