import type { JobOverview } from '../../../common/anomaly/api';
import type { JobSummary } from '../../components/job_table';

export type JobRow = JobOverview & JobSummary;

/** One state for a job and its datafeed, which to the operator are one thing. */
function stateOf({ stats, datafeed_stats: feed }: JobOverview): string {
  if (stats.state === 'failed') return 'failed';
  if (stats.state === 'opening' || feed?.state === 'starting') return 'starting';
  if (stats.state === 'closing' || feed?.state === 'stopping') return 'stopping';
  if (feed?.state === 'started') return 'running';
  return stats.state === 'opened' ? 'idle' : 'stopped';
}

export const toRow = (overview: JobOverview): JobRow => ({
  ...overview,
  id: overview.job.job_id,
  state: stateOf(overview),
  health: overview.stats.health,
  runner: overview.job.runner,
  description: overview.job.description,
  groups: overview.job.groups,
});
