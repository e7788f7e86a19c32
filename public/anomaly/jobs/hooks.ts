import { useQuery, useQueryClient } from '@tanstack/react-query';
import type { JobOverview, JobsResponse } from '../../../common/anomaly/api';
import { SECOND } from '../../../common/duration';
import { useApi } from '../../api/client';
import { jobPath } from './operations';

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

/** A job as it is now, never from the cache: forms take their first state from it. */
export function useJob(id: string) {
  const { api } = useApi();
  return useQuery(
    ['anomaly job', id],
    async ({ signal }) => {
      const { jobs } = await api.get<JobsResponse>(jobPath(id), { signal });
      const job = jobs.find(({ job_id }) => job_id === id);
      if (!job) throw new Error(`[${id}] is not the ID of a job.`);
      return job;
    },
    { cacheTime: 0 },
  );
}
