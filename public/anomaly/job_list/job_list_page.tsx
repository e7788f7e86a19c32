import React from 'react';
import * as z from 'zod';
import { formatNumber, formatTime } from '../../components/format';
import { JobTable, useNewJobPrompts } from '../../components/job_table';
import type { JobColumn } from '../../components/job_table';
import { NotFound } from '../../components/not_found';
import { Page } from '../../components/page';
import { QueryResult } from '../../components/query_result';
import { useUrlState } from '../../components/use_url_state';
import { useHost } from '../../host';
import { PATHS } from '../../paths';
import { useJobOverviews, useRefreshJobs } from '../jobs/hooks';
import { jobPath } from '../jobs/operations';
import { EditFlyout } from './edit_flyout';
import { toRow } from './job_row';
import type { JobRow } from './job_row';
import { RowDetails } from './row_details';
import { useActions } from './use_actions';

const viewSchema = z.object({ edit: z.string().optional() });

const columnsIn = (timeZone: string): Array<JobColumn<JobRow>> => [
  { name: 'Bucket span', width: '96px', render: ({ job }) => job.analysis_config.bucket_span },
  {
    name: 'Documents',
    width: '120px',
    align: 'right',
    render: ({ stats }) => formatNumber(stats.data_counts.processed_record_count),
    sortBy: ({ stats }) => stats.data_counts.processed_record_count,
  },
  {
    name: 'Latest data',
    width: '170px',
    render: ({ stats }) => formatTime(stats.data_counts.latest_record_timestamp, timeZone),
    sortBy: ({ stats }) => stats.data_counts.latest_record_timestamp ?? 0,
  },
];

export function JobListPage() {
  const { timeZone, canWrite } = useHost();
  const jobs = useJobOverviews({ follow: true });
  const refresh = useRefreshJobs();
  const [{ edit }, setView] = useUrlState(viewSchema);
  const edited = jobs.data?.find(({ job }) => job.job_id === edit);
  const actions = useActions(({ id }) => setView({ edit: id }, 'push'));

  const { buttons, empty } = useNewJobPrompts({
    kind: 'anomaly',
    createLabel: 'Create job',
    wizardPath: PATHS.newAnomalyJob,
    routeOf: jobPath,
    onImported: refresh,
    empty: {
      icon: 'machineLearningApp',
      title: 'No anomaly jobs yet',
      purpose: 'A job learns what is usual in your data, and reports what is not.',
    },
  });
  return (
    <Page title="Anomaly detection" actions={buttons}>
      {edit !== undefined && !edited && jobs.isSuccess && <NotFound noun="job" id={edit} />}
      <QueryResult query={jobs} subject="the anomaly jobs">
        {(overviews) => (
          <JobTable
            noun="anomaly job"
            jobs={overviews.map(toRow)}
            columns={columnsIn(timeZone)}
            actions={actions}
            renderDetails={(row) => <RowDetails row={row} />}
            empty={empty}
            onChanged={refresh}
          />
        )}
      </QueryResult>
      {edited && canWrite && (
        <EditFlyout key={edit} row={toRow(edited)} onClose={() => setView({ edit: undefined })} />
      )}
    </Page>
  );
}
