import type { JsonObject } from '../../../common/json';
import { fieldsOf } from '../../../common/rollup/job_config';
import type { RollupConfig } from '../../../common/rollup/job_config';
import { NO_STATS } from '../../../common/rollup/types';
import type { RepairOutcome, RollupStats, TimeSpan } from '../../../common/rollup/types';
import type { Step } from '../../jobs/job_kind';
import type { JobRecord } from '../../jobs/job_record';

/** What a job has learnt about its source's fields while reading them. */
export interface FieldTraits {
  /** Group fields that hold arrays. Their rows are keyed by the whole set of values. */
  set_fields: string[];
  /** Some documents have several times, and so count in several buckets. */
  repeated_times?: boolean;
  /** For each group and metric field, the last bucket in which it had a value. */
  last_values?: Array<[field: string, time: number | null]>;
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
  /**
   * Where a look for late data that is under way goes on, and how long it has taken. With a
   * `purpose`, it follows repairs below, or is the last before its rows expire.
   */
  checking?: { from: number; until: number; spent_ms: number; purpose?: 'follow' | 'expire' };
  checked?: { at: number; spent_ms: number };
  /** How far a repair on request has come, for the same request to go on from. */
  repairing?: { range: string; from: number; outcome: RepairOutcome; at: number };
  /** Late documents that lie before the repair window. */
  missed_documents?: number;
  /** The source's indices and fields as they were when last found readable. */
  source_signature?: string;
  /** The last run found no document at all in the source. */
  found_nothing?: boolean;
  /** Where repairs may be rewriting rows. It is stored before the first of them is written. */
  mending?: TimeSpan;
  /** Where they have done so, oldest first, for the tiers above to follow. */
  repairs?: Array<TimeSpan & { serial: number }>;
  /** Of a tier: the last repair below of which it knows, and what it has yet to recompute. */
  followed?: { uid: string; serial: number };
  stale?: TimeSpan;
  /** Rows before this time count as deleted. It is stored before they are, with `expiring`. */
  expired_until?: number;
  expiring?: boolean;
  /** Beneath a tier: how many source documents before `expired_until` are accounted for. */
  expired_documents?: number;
  /** Those that came after their rows had expired, and when the last of them was found. */
  lost?: { documents: number; at: number };
  stats: RollupStats;
}

export const FIRST_CHECKPOINT: RollupCheckpoint = { set_fields: [], stats: NO_STATS };

/** Of a reset, of a deletion with `delete_data`, and of an adoption. */
export type RollupChore = 'delete_rows' | 'leave_index' | 'delete_native_job';

export const ROLLUP_KIND = 'rollup';

export type RollupRecord = JobRecord<RollupConfig, RollupCheckpoint, RollupChore>;

/** How much time a run's next slice should cover, or 0 for one bucket. Each step hands it on. */
export interface Stride {
  width: number;
}

export type RollupStep = Step<RollupConfig, RollupCheckpoint, Stride>;

export const isBusy = ({ run, checking, expiring }: RollupCheckpoint) =>
  Boolean(run ?? checking ?? expiring);

/** Rows that were written before their fields were watched are taken to have values. */
export function traitsOf(job: RollupConfig, checkpoint: RollupCheckpoint): FieldTraits {
  const { set_fields, repeated_times, rolled_until = null } = checkpoint;
  const [, ...fields] = fieldsOf(job);
  const last_values = checkpoint.last_values ?? fields.map((field) => [field, rolled_until]);
  return { set_fields, repeated_times, last_values };
}
