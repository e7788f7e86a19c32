import type { JsonObject } from '../../common/json';
import type { RollupConfig } from '../../common/rollup/job_config';
import type { RollupStats } from '../../common/rollup/types';
import { lookedUpIndices } from '../cluster/lookups';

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
  /** The run in hand: where it began, where it must end, and how far into a bucket it is. */
  run?: { from?: number; limit: number; after?: JsonObject; checks: boolean };
  /** Where a look for late data that is under way goes on, and how long it has taken. */
  checking?: { from: number; until: number; spent_ms: number };
  checked?: { at: number; spent_ms: number };
  /** Late documents that lie before the repair window. */
  missed_documents?: number;
  stats: RollupStats;
}

export const NO_STATS: RollupStats = {
  pages_processed: 0,
  documents_processed: 0,
  rollups_indexed: 0,
  trigger_count: 0,
  index_time_in_ms: 0,
  index_total: 0,
  index_failures: 0,
  search_time_in_ms: 0,
  search_total: 0,
  search_failures: 0,
  processing_time_in_ms: 0,
  processing_total: 0,
};

export const FIRST_CHECKPOINT: RollupCheckpoint = { set_fields: [], stats: NO_STATS };

export const rollupKind = {
  name: 'rollup',
  label: 'rollup job',
  footprint: (job: RollupConfig) => ({
    read: [job.index_pattern, ...lookedUpIndices(job.query)],
    write: [job.rollup_index],
  }),
};
