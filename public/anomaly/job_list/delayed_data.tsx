import { EuiButton, EuiCallOut, EuiSpacer, EuiText, useEuiTheme } from '@elastic/eui';
import { useMutation, useQuery } from '@tanstack/react-query';
import React from 'react';
import type { DelayedDataReport, ReanalyzeResponse } from '../../../common/anomaly/api';
import { parseDuration, SECOND } from '../../../common/duration';
import { messageOf } from '../../../common/errors';
import { useApi } from '../../api/client';
import { countOf, formatTime } from '../../components/format';
import { ManualLink } from '../../components/manual_link';
import { QueryResult } from '../../components/query_result';
import { useHost } from '../../host';
import { CountChart } from '../jobs/count_chart';
import { useRefreshJobs } from '../jobs/hooks';
import { jobPath } from '../jobs/operations';
import type { JobRow } from './job_row';

const BUCKETS_SHOWN = 200;

function MissedDocuments({ row, report }: { row: JobRow; report: DelayedDataReport }) {
  const { api } = useApi();
  const { toasts, timeZone, canWrite } = useHost();
  const refreshJobs = useRefreshJobs();
  const { earliest_missing_timestamp: start, suggested_query_delay: suggested } = report;
  const reanalysis = useMutation(
    () => api.post<ReanalyzeResponse>(`${jobPath(row.id)}/_reanalyze`, { body: { start } }),
    {
      onSuccess: () => refreshJobs().then(() => toasts.success(`Re-analysing ${row.id}`)),
      onError: (error) => toasts.error(`Could not re-analyse ${row.id}`, messageOf(error)),
    },
  );
  const title = `${countOf(report.missing_count, 'document')} arrived too late to be analysed`;
  return (
    <EuiCallOut size="s" color="warning" title={title}>
      <p>
        The earliest belongs to {formatTime(start, timeZone)}.
        {suggested &&
          ` A query delay of ${suggested}, not ${report.query_delay}, would have caught them.`}{' '}
        <ManualLink to="anomaly-detection#late-data">About late data</ManualLink>
      </p>
      {canWrite && (
        <EuiButton
          size="s"
          color="warning"
          fill
          isLoading={reanalysis.isLoading}
          onClick={() => reanalysis.mutate()}
        >
          Re-analyse
        </EuiButton>
      )}
    </EuiCallOut>
  );
}

function Report({ row, report }: { row: JobRow; report: DelayedDataReport }) {
  const { colors } = useEuiTheme().euiTheme;
  const { buckets } = report;
  if (buckets.length === 0) return <EuiText size="s">The job has no finished buckets yet.</EuiText>;
  return (
    <>
      {report.missing_count > 0 ? (
        <MissedDocuments row={row} report={report} />
      ) : (
        <EuiText size="s">The job has analysed every document in these buckets.</EuiText>
      )}
      <EuiSpacer size="s" />
      <CountChart
        label="Documents analysed and missed in each bucket"
        intervalMs={report.bucket_span * SECOND}
        series={[
          {
            name: 'Analysed',
            color: colors.primary,
            points: buckets.map(({ timestamp, event_count }) => [timestamp, event_count]),
          },
          {
            name: 'Arrived late',
            color: colors.warning,
            points: buckets.map(({ timestamp, event_count, source_count }) => [
              timestamp,
              Math.max(source_count - event_count, 0),
            ]),
          },
        ]}
      />
    </>
  );
}

export function DelayedData({ row }: { row: JobRow }) {
  const { api } = useApi();
  const latest = row.stats.data_counts.latest_record_timestamp;
  const reach = BUCKETS_SHOWN * parseDuration(row.job.analysis_config.bucket_span);
  const start = latest && new Date(latest - reach).toISOString();
  const query = useQuery(
    ['delayed data', row.id, row.stats.data_counts.processed_record_count],
    ({ signal }) =>
      api.get<DelayedDataReport>(`${jobPath(row.id)}/_delayed_data`, { query: { start }, signal }),
    { keepPreviousData: true },
  );
  return (
    <QueryResult query={query} subject="the delayed data">
      {(report) => <Report row={row} report={report} />}
    </QueryResult>
  );
}
