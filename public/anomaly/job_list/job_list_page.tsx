import React from 'react';
import { formatNumber, formatTime } from '../../components/format';
import { ICON } from '../../components/icons';
import { JobList } from '../../components/job_table';
import type { JobColumn } from '../../components/job_table';
import { useHost } from '../../host';
import { PATHS } from '../../paths';
import { useJobOverviews, useRefreshJobs } from '../jobs/hooks';
import { jobPath } from '../jobs/operations';
import { Editor } from './editor';
import { toRow } from './job_row';
import type { JobRow } from './job_row';
import { RowDetails } from './row_details';
import { useActions } from './use_actions';

const columnsIn = (timeZone: string): Array<JobColumn<JobRow>> => [
  { name: 'Bucket span', width: '90px', render: ({ job }) => job.analysis_config.bucket_span },
  {
    name: 'Documents',
    width: '104px',
    align: 'right',
    render: ({ stats }) => formatNumber(stats.data_counts.processed_record_count),
    sortBy: ({ stats }) => stats.data_counts.processed_record_count,
  },
  {
    name: 'Latest data',
    width: '13%',
    render: ({ stats }) => formatTime(stats.data_counts.latest_record_timestamp, timeZone),
    sortBy: ({ stats }) => stats.data_counts.latest_record_timestamp ?? 0,
  },
];

export function JobListPage() {
  const { timeZone } = useHost();
  const jobs = useJobOverviews({ follow: true });
  return (
    <JobList
      kind="anomaly"
      title="Anomaly detection"
      noun="anomaly job"
      createLabel="Create job"
      wizardPath={PATHS.newAnomalyJob}
      routeOf={jobPath}
      empty={{
        icon: ICON.machineLearningApp,
        purpose: 'A job learns what is usual in your data, and reports what is not.',
      }}
      query={jobs}
      jobs={jobs.data?.map(toRow) ?? []}
      columns={columnsIn(timeZone)}
      actions={useActions()}
      Details={RowDetails}
      Editor={Editor}
      refresh={useRefreshJobs()}
    />
  );
}
