import { EuiCallOut, EuiCard, EuiFlexGroup, EuiFlexItem, EuiIcon, EuiSpacer } from '@elastic/eui';
import React from 'react';
import { countOf } from '../components/format';
import { useLink } from '../components/use_link';
import { PATHS, withParams } from '../paths';
import { BadRowsTable } from './bad_rows_table';
import type { ImportRequest } from './use_import';

const NEXT_STEPS = [
  {
    title: 'Find anomalies',
    description: 'Learn what is usual in this data, and see what is not.',
    icon: 'machineLearningApp',
    path: PATHS.newAnomalyJob,
    needsTime: true,
  },
  {
    title: 'Roll it up',
    description: 'Keep a small summary over time that answers the same questions.',
    icon: 'indexRollupApp',
    path: PATHS.newRollupJob,
    needsTime: true,
  },
  {
    title: 'Transform it',
    description: 'Make one row for each customer, host or other entity.',
    icon: 'pipelineApp',
    path: PATHS.newTransform,
    needsTime: false,
  },
];

export function ImportResult({ request, loaded }: { request: ImportRequest; loaded: number }) {
  const { index, columns, table } = request;
  const link = useLink();
  const hasTime = columns.some(({ type }) => type === 'date');
  const steps = NEXT_STEPS.filter(({ needsTime }) => loaded > 0 && (hasTime || !needsTime));
  return (
    <>
      <EuiCallOut
        role="status"
        color={loaded > 0 ? 'success' : 'danger'}
        iconType={loaded > 0 ? 'check' : 'error'}
        title={`Loaded ${countOf(loaded, 'row')} into ${index}`}
      />
      <BadRowsTable badRows={table.badRows} outcome="skipped" />
      <EuiSpacer />
      <EuiFlexGroup>
        {steps.map(({ title, description, icon, path }) => (
          <EuiFlexItem key={path}>
            <EuiCard
              hasBorder
              layout="horizontal"
              titleSize="xs"
              icon={<EuiIcon type={icon} size="xl" />}
              title={title}
              description={description}
              {...link(withParams(path, { index }))}
            />
          </EuiFlexItem>
        ))}
      </EuiFlexGroup>
    </>
  );
}
