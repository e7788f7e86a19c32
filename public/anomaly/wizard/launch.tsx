import {
  EuiButton,
  EuiButtonEmpty,
  EuiPanel,
  EuiProgress,
  EuiSpacer,
  EuiText,
  EuiTitle,
} from '@elastic/eui';
import { useMutation } from '@tanstack/react-query';
import React, { useState } from 'react';
import type { AnomalyJob, JobOverview } from '../../../common/anomaly/api';
import { useApi } from '../../api/client';
import { countOf } from '../../components/format';
import { HealthIndicator } from '../../components/job_badges';
import { ErrorCallout } from '../../components/query_result';
import type { TimeBounds } from '../../components/time_range';
import { useLink } from '../../components/use_link';
import { PATHS, withParams } from '../../paths';
import { useJobOverviews, useRefreshJobs } from '../jobs/hooks';
import { jobPath, startDatafeed } from '../jobs/operations';
import type { RunRange } from '../jobs/operations';
import type { Draft } from './draft';

/** Creates the job, then opens and starts it. A failure to start leaves the job in place. */
export function useLaunch({ job_id: id = '', ...body }: Draft) {
  const { api } = useApi();
  const refreshJobs = useRefreshJobs();
  // The suggested id moves on once it is taken.
  const [createdId, setCreatedId] = useState<string>();
  const { mutate, error, isLoading, isIdle } = useMutation(async (range: RunRange) => {
    const job = await api.put<AnomalyJob>(jobPath(id), { body });
    setCreatedId(id);
    await api.post(`${jobPath(id)}/_open`);
    await startDatafeed(api, job.datafeed_config?.datafeed_id ?? id, range);
    await refreshJobs();
  });
  return {
    id: createdId ?? id,
    start: mutate,
    isCreated: createdId !== undefined,
    error,
    isLoading,
    isIdle,
  };
}

function percentDone(
  { stats, datafeed_stats: feed }: JobOverview,
  { from, to }: TimeBounds,
): number {
  const hasCaughtUp = feed?.running_state?.real_time_running === true;
  if (hasCaughtUp || (stats.state === 'closed' && stats.data_counts.bucket_count > 0)) return 100;
  const reached = stats.data_counts.latest_record_timestamp ?? from;
  return Math.min(Math.floor((100 * (reached - from)) / (to - from)), 99);
}

interface LaunchProgressProps {
  launch: ReturnType<typeof useLaunch>;
  bounds: TimeBounds | undefined;
}

export function LaunchProgress({ launch: { id, error, isLoading }, bounds }: LaunchProgressProps) {
  const overview = useJobOverviews({ follow: true }).data?.find(({ job }) => job.job_id === id);
  const percent = overview && bounds && !isLoading ? percentDone(overview, bounds) : 0;
  const analysed = overview?.stats.data_counts.processed_record_count ?? 0;
  if (error) return <ErrorCallout title={`Created ${id}, but could not start it`} error={error} />;
  return (
    <EuiPanel hasBorder>
      <EuiTitle size="xs">
        <h2>
          {percent === 100 ? `${id} has analysed its history` : `${id} is analysing its history`}
        </h2>
      </EuiTitle>
      <EuiSpacer size="m" />
      <EuiProgress
        size="l"
        max={100}
        value={percent}
        color="primary"
        aria-label="History analysed"
      />
      <EuiSpacer size="s" />
      <EuiText size="s" color="subdued" aria-live="polite">
        {countOf(analysed, 'document')} analysed
      </EuiText>
      {overview?.stats.health.issues && <HealthIndicator health={overview.stats.health} />}
    </EuiPanel>
  );
}

export function ResultsButton({ id }: { id: string }) {
  const link = useLink();
  return (
    <>
      <EuiButton fill {...link(withParams(PATHS.explorer, { jobs: id }))}>
        View results
      </EuiButton>
      <EuiButtonEmpty {...link(PATHS.anomalyJobs)}>Go to the job list</EuiButtonEmpty>
    </>
  );
}
