import { EuiProgress } from '@elastic/eui';
import React, { useMemo, useState } from 'react';
import { rolledUntil } from '../../../common/rollup/progress';
import { formatMinute, formatNumber } from '../../components/format';
import { ICON } from '../../components/icons';
import { JobList } from '../../components/job_table';
import type { JobColumn } from '../../components/job_table';
import { useHost } from '../../host';
import { PATHS } from '../../paths';
import { jobPath, useRefreshJobs, useRollupJobs } from '../hooks';
import { Editor } from './editor';
import { toRow } from './job_row';
import type { JobRow } from './job_row';
import { RowDetails } from './row_details';
import { useActions } from './use_actions';
import { VerifyFlyout } from './verify_flyout';
import { VerifyManyModal } from './verify_many_modal';

function Progress({ row }: { row: JobRow }) {
  const { timeZone } = useHost();
  const percent = row.status.percent_complete;
  return (
    <div style={{ width: '100%' }}>
      {formatMinute(rolledUntil(row), timeZone)}
      {percent !== undefined && (
        <EuiProgress
          size="s"
          color="primary"
          max={100}
          value={percent}
          aria-label={`Progress of ${row.id}`}
        />
      )}
    </div>
  );
}

const COLUMNS: Array<JobColumn<JobRow>> = [
  {
    name: 'Documents',
    width: '112px',
    align: 'right',
    render: ({ stats }) => formatNumber(stats.documents_processed),
    sortBy: ({ stats }) => stats.documents_processed,
  },
  {
    name: 'Rows',
    width: '88px',
    align: 'right',
    render: ({ stats }) => formatNumber(stats.rollups_indexed),
    sortBy: ({ stats }) => stats.rollups_indexed,
  },
  {
    name: 'Rolled up to',
    width: '132px',
    render: (row) => <Progress row={row} />,
    sortBy: (row) => rolledUntil(row) ?? 0,
  },
];

export function JobListPage() {
  const jobs = useRollupJobs();
  const rows = useMemo(() => jobs.data?.map(toRow) ?? [], [jobs.data]);
  const [verified, setVerified] = useState<JobRow[]>([]);
  const [only] = verified.length === 1 ? verified : [];
  return (
    <JobList
      kind="rollup"
      title="Rollups"
      noun="rollup job"
      createLabel="Create job"
      wizardPath={PATHS.newRollupJob}
      routeOf={jobPath}
      empty={{
        icon: ICON.indexRollupApp,
        purpose:
          'A rollup keeps a small summary of old data, so that charts outlive the raw documents.',
      }}
      query={jobs}
      jobs={rows}
      columns={COLUMNS}
      actions={useActions(setVerified)}
      Details={RowDetails}
      Editor={Editor}
      refresh={useRefreshJobs()}
    >
      {only && <VerifyFlyout row={only} onClose={() => setVerified([])} />}
      {verified.length > 1 && (
        <VerifyManyModal
          rows={verified}
          onOpen={(row) => setVerified([row])}
          onClose={() => setVerified([])}
        />
      )}
    </JobList>
  );
}
