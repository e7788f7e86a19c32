import { EuiHealth, EuiLink, EuiLoadingSpinner } from '@elastic/eui';
import React from 'react';
import { messageOf } from '../../../common/errors';
import { countOf } from '../../components/format';
import { PerJobModal } from '../../components/job_table';
import { useVerification } from '../hooks';
import type { JobRow } from './job_row';
import { countRepairable, summarize } from './verify_report';

function Outcome({ id }: { id: string }) {
  const { data: report, error, isError } = useVerification(id, undefined);
  if (isError) return <EuiHealth color="danger">{messageOf(error)}</EuiHealth>;
  if (!report) return <EuiLoadingSpinner aria-label={`Verifying ${id}`} />;
  return (
    <EuiHealth color={countRepairable(report) > 0 ? 'warning' : 'success'}>
      {summarize(report)}
    </EuiHealth>
  );
}

interface VerifyManyModalProps {
  rows: JobRow[];
  onOpen(row: JobRow): void;
  onClose(): void;
}

/** Only the jobs on show are verified, so a large selection does not flood the cluster. */
export const VerifyManyModal = ({ rows, onOpen, onClose }: VerifyManyModalProps) => (
  <PerJobModal
    title={`Verify ${countOf(rows.length, 'rollup job')}`}
    jobs={rows}
    nameOf={(row) => <EuiLink onClick={() => onOpen(row)}>{row.id}</EuiLink>}
    outcomeOf={({ id }) => <Outcome key={id} id={id} />}
    onClose={onClose}
  />
);
