import type { JsonObject } from '../../../common/json';
import { NO_STATS } from '../../../common/rollup/types';
import type { RepairOutcome, RollupStats } from '../../../common/rollup/types';

/** What a job has learnt about its source's fields while reading them. */
export interface FieldTraits {
  /** Group fields that hold arrays. Their rows are keyed by the whole set of values. */
  set_fields: string[];
  /** Some documents have several times, and so count in several buckets. */
  repeated_times?: boolean;
}

export interface RollupCheckpoint extends FieldTraits {
  /** The start of the first bucket with rows. */
  rolled_from?: number;
  /** The end of the last bucket whose rows are complete and visible. */
  rolled_until?: number;
  /** Elasticsearch's runner wrote the buckets before this time. */
  native_until?: number;
  /** The key of the last row written, as `current_position` shows it. */
  position?: JsonObject;
  due_at?: number;
  /**
   * The run in hand: where it began, where it must end, and how far into a bucket it is. A job's
   * first run is stored before any row, so rows with neither this nor `rolled_from` are not its own.
   */
  run?: { from?: number; limit: number; after?: JsonObject; checks: boolean };
  /** Where a look for late data that is under way goes on, and how long it has taken. */
  checking?: { from: number; until: number; spent_ms: number };
  checked?: { at: number; spent_ms: number };
  /** How far a repair on request has come, for the same request to go on from. */
  repairing?: { range: string; from: number; outcome: RepairOutcome; at: number };
  /** Late documents that lie before the repair window. */
  missed_documents?: number;
  stats: RollupStats;
}

export const FIRST_CHECKPOINT: RollupCheckpoint = { set_fields: [], stats: NO_STATS };

/** Of a reset, of a deletion with `delete_data`, and of an adoption. */
export type RollupChore = 'delete_rows' | 'leave_index' | 'delete_native_job';

export const ROLLUP_KIND = 'rollup';
