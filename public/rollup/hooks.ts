import { useQuery, useQueryClient } from '@tanstack/react-query';
import { SECOND } from '../../common/duration';
import { stringifyJson } from '../../common/json';
import type {
  RetentionPreview,
  RollupIndex,
  RollupJob,
  RollupPreview,
} from '../../common/rollup/types';
import type { TimeSpan, Verification } from '../../common/rollup/types';
import { apiPath, useApi } from '../api/client';
import type { ApiClient } from '../api/client';

const JOBS = 'rollup jobs';

export const jobPath = (id: string) => apiPath`/_rollup/job/${id}`;

const isBusy = ({ status }: RollupJob) => ['indexing', 'stopping'].includes(status.job_state);

/** Every job, followed closely while any is at work. */
export function useRollupJobs() {
  const { api } = useApi();
  return useQuery(
    [JOBS],
    async ({ signal }) => (await api.get<{ jobs: RollupJob[] }>('/_rollup/job', { signal })).jobs,
    { refetchInterval: (jobs) => (jobs?.some(isBusy) ? 2 * SECOND : 10 * SECOND) },
  );
}

export async function readJob(api: ApiClient, id: string): Promise<RollupJob> {
  const { jobs } = await api.get<{ jobs: RollupJob[] }>(jobPath(id));
  const job = jobs.find(({ config }) => config.id === id);
  if (!job) throw new Error(`There is no rollup job ${id}.`);
  return job;
}

export function useRefreshJobs() {
  const client = useQueryClient();
  return () => client.invalidateQueries([JOBS]);
}

/** It waits while there is no job to preview. */
export function usePreview(job: object | undefined) {
  const { api } = useApi();
  return useQuery(
    ['rollup preview', stringifyJson(job ?? null)],
    ({ signal }) => api.post<RollupPreview>('/_rollup/job/_preview', { body: job, signal }),
    { enabled: job !== undefined, staleTime: 60 * SECOND },
  );
}

/** The jobs whose rows an index holds. None if the name is not exactly a rollup index's. */
export function useJobsInIndex(name: string) {
  const { internal } = useApi();
  return useQuery(
    ['rollup index', name],
    ({ signal }) =>
      internal.get<RollupIndex[]>('/rollup/indices', { query: { pattern: name }, signal }),
    {
      enabled: name !== '',
      select: (found) =>
        found.find(({ index }) => index === name)?.jobs.map(({ config }) => config),
    },
  );
}

/** What a retention would delete of a job's rows now. It waits while there is none. */
export function useRetentionPreview({ config, status }: RollupJob, retention: string | undefined) {
  const { api } = useApi();
  const path = `${jobPath(config.id)}/_preview_retention`;
  return useQuery(
    ['rollup retention', config.id, retention, status.rolled_until, status.expired_until],
    ({ signal }) => api.post<RetentionPreview>(path, { body: { retention }, signal }),
    { enabled: retention !== undefined, cacheTime: 0 },
  );
}

/** Reads all of a job's source, so it runs only when asked. */
export function useVerification(id: string, span: TimeSpan | undefined) {
  const { api } = useApi();
  const body = { start: span?.from, end: span?.until };
  return useQuery(
    ['rollup verification', id, body],
    ({ signal }) => api.post<Verification>(`${jobPath(id)}/_verify`, { body, signal }),
    { refetchOnReconnect: false, cacheTime: 0 },
  );
}
