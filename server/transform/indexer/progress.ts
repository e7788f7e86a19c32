import { NO_COUNTS } from '../../../common/transform/responses';
import type { DifferenceCounts, TransformCounts } from '../../../common/transform/responses';
import type { Key } from '../rows/groups';
import type { RepairPosition } from '../verify/reconciler';
import type { SweepPosition } from '../verify/sweeper';
import type { Changed } from './changes';
import type { Ledger } from './ledger';
import type { Readings } from './readings';
import type { SourceReview } from './source_review';

export interface Checkpoint {
  number: number;
  started_at: number;
  /** For a continuous transform, documents from this time on are left for the next one. */
  upper_bound?: number;
}

export interface OpenCheckpoint extends Checkpoint {
  /** Undefined when every entity is computed. */
  changed?: Changed;
  phase: 'copy' | 'sweep' | 'finish';
  after?: Key;
  sweep?: SweepPosition;
  /** The pipelines that rows pass through. */
  pipelines: string[];
  total_docs?: number;
  docs_processed: number;
  docs_indexed: number;
}

/** Everything that a built-in transform stores between steps. */
export interface Progress {
  counts: TransformCounts;
  last?: Checkpoint;
  open?: OpenCheckpoint;
  /** The `from` of the first start: entities that last changed before it are left out. */
  from?: number;
  /** Absent when the next checkpoint must compute every entity. */
  ledger?: Ledger;
  destination_uuid?: string;
  /** The destination has reached its limit of fields, and maps no more. */
  out_of_fields?: boolean;
  /** The last field that was given a value which its guessed type does not index. */
  misfit?: string;
  /** An unattended transform has yet to find its source. */
  awaits_source?: boolean;
  review?: SourceReview;
  readings?: Readings;
  /** Why some rows may be out of date until a repair. */
  doubt?: { since: number; documents_gone: number; source_changed?: boolean };
  late_documents?: number;
  changes_last_detected_at?: number;
  last_search_time?: number;
  /** The page that was last read, for `docs_per_second`. */
  throttle?: { since: number; documents: number };
  /** A run was asked for while a checkpoint was open. */
  run_again?: boolean;
  next_expiry_at?: number;
  /** The next time of the `schedule`, or of `reconcile`. */
  next_scheduled_at?: number;
  /** Older messages are about sources that the transform no longer reads. */
  messages_from?: number;
  repair?: RepairPosition;
  last_repair?: { timestamp_millis: number } & DifferenceCounts;
}

export const NO_PROGRESS: Progress = { counts: NO_COUNTS };

export const failureCounter = (writing = false) => (writing ? 'index_failures' : 'search_failures');
