import type { JobMessages } from '../../common/jobs';
import type {
  Transform,
  TransformConfig,
  TransformDraft,
  TransformUpdate,
} from '../../common/transform/config';
import type { TransformPreview, TransformStats } from '../../common/transform/responses';
import type { JobRunner } from '../jobs/job_service';
import type { Findings } from './verify/report';

export interface Waiting {
  /** A time value. */
  timeout?: string;
}

export interface Saving extends Waiting {
  defer_validation?: boolean;
}

export interface Forcing extends Waiting {
  force?: boolean;
}

export interface Starting extends Forcing {
  from?: string;
}

export interface Stopping extends Forcing {
  wait_for_checkpoint?: boolean;
  wait_for_completion?: boolean;
}

export interface Checking {
  /** How many differences of each kind to list. */
  size: number;
  ignoreFields?: string[];
}

/** What the cluster's own transforms and the built-in ones both do, for one caller. */
export interface TransformRunner extends JobRunner<Transform> {
  stats(patterns: string[]): Promise<TransformStats[]>;
  preview(config: TransformDraft, options: Waiting): Promise<TransformPreview>;
  create(id: string, config: TransformConfig, options: Saving, warnings: string[]): Promise<void>;
  update(id: string, update: TransformUpdate, options: Saving): Promise<Transform>;
  start(id: string, options: Starting): Promise<void>;
  stop(id: string, options: Stopping): Promise<void>;
  scheduleNow(id: string, options: Waiting): Promise<void>;
  reset(id: string, options: Forcing): Promise<void>;
  delete(id: string, options: Forcing & { delete_dest_index?: boolean }): Promise<void>;
  messages(id: string): Promise<JobMessages>;
  verify(id: string, options: Checking): Promise<Findings>;
  repair(id: string, options: Checking): Promise<Findings>;
}
