import type { ComponentType, ReactNode } from 'react';
import type { Health, Runner } from '../../../common/jobs';
import type { Confirmation } from '../confirm_button';

/** What the table knows of every kind of job. */
export interface JobSummary {
  id: string;
  state: string;
  health: Health;
  runner: Runner;
  description?: string;
  groups?: string[];
}

export interface JobColumn<Job> {
  name: string;
  width?: string;
  align?: 'left' | 'right';
  render(job: Job): ReactNode;
  sortBy?(job: Job): string | number;
}

interface ActionLook<Job> {
  /** A verb: "Start". */
  label: string;
  icon: string;
  isAvailable?(job: Job): boolean;
  /** Offered to read-only users too. */
  readOnly?: boolean;
  /** Also shown as an icon in the row. */
  isPrimary?: boolean;
}

/** Done to each chosen job in turn, with an outcome per job. */
export interface EachAction<Job> extends ActionLook<Job> {
  /** "Started". */
  done: string;
  confirm?: Confirmation;
  run(job: Job, options: string[]): Promise<unknown>;
}

export interface BulkFormProps<Job> {
  jobs: Job[];
  /** Does `run` to each job and reports the outcomes. If none succeeds, it throws instead. */
  onSubmit(run: (job: Job) => Promise<unknown>): Promise<void>;
  onClose(): void;
}

/** Opens something for one job, or with `acceptsMany` for a selection. */
export interface OpenAction<Job> extends ActionLook<Job> {
  acceptsMany?: boolean;
  /** For several jobs, a form that says what to do to each takes the place of `open`. */
  inBulk?: { done: string; Form: ComponentType<BulkFormProps<Job>> };
  open(job: Job, all: Job[]): void;
}

export type JobAction<Job> = EachAction<Job> | OpenAction<Job>;
