import type { RollupConfig } from '../../common/rollup/job_config';
import type { RollupJob } from '../../common/rollup/types';
import type { SourceFields } from './rollup_index';

export interface StopRequest {
  wait_for_completion?: boolean;
  timeout?: string;
}

/** What both runners can do with a rollup job. */
export interface RollupRunner {
  list(): Promise<RollupJob[]>;
  find(id: string): Promise<RollupJob | undefined>;
  /** Creates the job, stopped, and its rollup index. */
  create(config: RollupConfig, source: SourceFields): Promise<void>;
  /** Starting a started job, or stopping a stopped one, changes nothing. */
  start(id: string): Promise<void>;
  stop(id: string, request: StopRequest): Promise<void>;
  /** Deletes a stopped job. Its rows stay, and can still be searched. */
  delete(id: string): Promise<void>;
}
