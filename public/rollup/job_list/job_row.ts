import { gridOf, timeFieldOf } from '../../../common/rollup/job_config';
import type { RollupJob } from '../../../common/rollup/types';
import type { JobSummary } from '../../components/job_table';
import { describeInterval } from '../labels';

export type JobRow = RollupJob & JobSummary;

export const toRow = (job: RollupJob): JobRow => ({
  ...job,
  id: job.config.id,
  state: job.status.job_state,
  description: `${describeInterval(job.config)} · ${job.config.index_pattern} → ${job.config.rollup_index}`,
});

/** Elasticsearch tells only the last bucket that its job touched. */
export function rolledUntil({ config, status }: RollupJob): number | undefined {
  if (status.rolled_until !== undefined) return status.rolled_until;
  const last = status.current_position?.[`${timeFieldOf(config)}.date_histogram`];
  return typeof last === 'number' ? gridOf(config).next(last) : undefined;
}

export const isRunning = ({ state }: JobRow) => state === 'started' || state === 'indexing';
export const isBuiltIn = ({ runner }: JobRow) => runner === 'tidemark';
