import {
  EuiHealth,
  EuiInMemoryTable,
  EuiLink,
  EuiLoadingSpinner,
  EuiModal,
  EuiModalBody,
  EuiModalHeader,
  EuiModalHeaderTitle,
} from '@elastic/eui';
import React from 'react';
import { messageOf } from '../../../common/errors';
import { countOf } from '../../components/format';
import { pagesOf } from '../../components/pages_of';
import { useVerification } from '../hooks';
import type { JobRow } from './job_row';
import { countRepairable, summarize } from './verify_report';

/** Only the jobs on show are verified, so a large selection does not flood the cluster. */
const PAGE_SIZE = 10;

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

export function VerifyManyModal({ rows, onOpen, onClose }: VerifyManyModalProps) {
  const title = `Verify ${countOf(rows.length, 'rollup job')}`;
  const columns = [
    {
      name: 'Job',
      width: '40%',
      render: (row: JobRow) => <EuiLink onClick={() => onOpen(row)}>{row.id}</EuiLink>,
    },
    { name: 'Outcome', render: ({ id }: JobRow) => <Outcome key={id} id={id} /> },
  ];
  return (
    <EuiModal onClose={onClose} aria-label={title} style={{ width: 720 }}>
      <EuiModalHeader>
        <EuiModalHeaderTitle size="s">{title}</EuiModalHeaderTitle>
      </EuiModalHeader>
      <EuiModalBody>
        <EuiInMemoryTable<JobRow>
          tableCaption={title}
          items={rows}
          columns={columns}
          pagination={pagesOf(rows.length, PAGE_SIZE)}
          style={{ marginBottom: 16 }}
        />
      </EuiModalBody>
    </EuiModal>
  );
}
