import { useQuery, useQueryClient } from '@tanstack/react-query';
import type { JobOverview } from '../../../common/anomaly/api';
import { SECOND } from '../../../common/duration';
import { useApi } from '../../api/client';

const KEY = ['anomaly job overviews'];

/** Every anomaly job with its stats. `follow` keeps the answer fresh. */
export function useJobOverviews({ follow = false } = {}) {
  const { internal } = useApi();
  return useQuery(
    KEY,
    async ({ signal }) =>
      (await internal.get<{ jobs: JobOverview[] }>('/anomaly/jobs', { signal })).jobs,
    { refetchInterval: follow && 3 * SECOND },
  );
}

export function useRefreshJobs() {
  const client = useQueryClient();
  return () => client.invalidateQueries(KEY);
}

/** The names in use, for forms to suggest and to avoid. */
export function useJobNames() {
  const jobs = useJobOverviews().data ?? [];
  return {
    ids: jobs.map(({ job }) => job.job_id),
    groups: [...new Set(jobs.flatMap(({ job }) => job.groups ?? []))].sort(),
  };
}
