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

export const isRunning = ({ state }: JobRow) => state === 'started' || state === 'indexing';
export const isBuiltIn = ({ runner }: JobRow) => runner === 'tidemark';
