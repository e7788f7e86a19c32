import { useQuery } from '@tanstack/react-query';
import type { JobOverview } from '../../common/anomaly/api';
import { SECOND } from '../../common/duration';
import type { Feature, Health } from '../../common/jobs';
import type { RollupJob } from '../../common/rollup/types';
import type { TransformStats } from '../../common/transform/responses';
import { useApi } from '../api/client';

const TRANSFORMS_PER_PAGE = 1000;

export interface JobHealth {
  id: string;
  isRunning: boolean;
  health: Health;
}

type Reader = (clients: ReturnType<typeof useApi>, signal?: AbortSignal) => Promise<JobHealth[]>;

const runs = (state?: string) => state === 'started' || state === 'indexing';

const READERS: Record<Feature, Reader> = {
  async anomaly({ internal }, signal) {
    const { jobs } = await internal.get<{ jobs: JobOverview[] }>('/anomaly/jobs', { signal });
    return jobs.map(({ stats, datafeed_stats: feed }) => ({
      id: stats.job_id,
      isRunning: runs(feed?.state),
      health: stats.health,
    }));
  },
  async rollup({ api }, signal) {
    const { jobs } = await api.get<{ jobs: RollupJob[] }>('/_rollup/job/_all', { signal });
    return jobs.map(({ config, status, health }) => ({
      id: config.id,
      isRunning: runs(status.job_state),
      health,
    }));
  },
  async transform({ api }, signal) {
    const jobs: JobHealth[] = [];
    for (;;) {
      const query = { from: jobs.length, size: TRANSFORMS_PER_PAGE };
      const { transforms } = await api.get<{ transforms: TransformStats[] }>('/_transform/_stats', {
        query,
        signal,
      });
      jobs.push(
        ...transforms.map(({ id, state, health }) => ({ id, isRunning: runs(state), health })),
      );
      if (transforms.length < TRANSFORMS_PER_PAGE) return jobs;
    }
  },
};

export function useJobHealth(feature: Feature) {
  const clients = useApi();
  return useQuery(['job health', feature], ({ signal }) => READERS[feature](clients, signal), {
    refetchInterval: 10 * SECOND,
  });
}
