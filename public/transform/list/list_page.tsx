import { EuiText } from '@elastic/eui';
import React, { useMemo, useState } from 'react';
import { humanize } from '../../components/format';
import { JobTable, useNewJobPrompts } from '../../components/job_table';
import type { JobColumn } from '../../components/job_table';
import { Page } from '../../components/page';
import { QueryResult } from '../../components/query_result';
import { PATHS } from '../../paths';
import { modeOf } from '../form/run_mode';
import { transformPath, useRefreshTransforms, useTransforms, useTransformStats } from '../hooks';
import { Progress } from '../progress';
import { EditFlyout } from './edit_flyout';
import { RowDetails } from './row_details';
import { toRows } from './transform_row';
import type { TransformRow } from './transform_row';
import { useActions } from './use_actions';
import { VerifyFlyout } from './verify_flyout';

function TwoLines({ first, second }: { first: string; second: string }) {
  return (
    <div style={{ minWidth: 0 }}>
      <div className="eui-textTruncate" title={first}>
        {first}
      </div>
      <EuiText size="xs" color="subdued" className="eui-textTruncate" title={second}>
        {second}
      </EuiText>
    </div>
  );
}

const COLUMNS: Array<JobColumn<TransformRow>> = [
  {
    name: 'Mode',
    width: '100px',
    render: ({ transform }) => (
      <TwoLines first={humanize(modeOf(transform))} second={transform.pivot ? 'Pivot' : 'Latest'} />
    ),
    sortBy: ({ transform }) => modeOf(transform),
  },
  {
    name: 'Destination',
    render: ({ transform: { source, dest } }) => (
      <TwoLines first={dest.index} second={`from ${source.index.join(', ')}`} />
    ),
    sortBy: ({ transform }) => transform.dest.index,
  },
  {
    name: 'Progress',
    width: '150px',
    render: ({ stats }) => <Progress stats={stats} />,
    sortBy: ({ stats }) => stats.checkpointing.last.timestamp_millis ?? 0,
  },
];

export function TransformListPage() {
  const transforms = useTransforms();
  const stats = useTransformStats();
  const refresh = useRefreshTransforms();
  const rows = useMemo(
    () => toRows(transforms.data ?? [], stats.data ?? []),
    [transforms.data, stats.data],
  );
  const [edited, edit] = useState<TransformRow>();
  const [verified, verify] = useState<TransformRow[]>();
  const actions = useActions({ edit, verify });

  const { buttons, empty } = useNewJobPrompts({
    kind: 'transform',
    createLabel: 'Create transform',
    wizardPath: PATHS.newTransform,
    routeOf: transformPath,
    onImported: refresh,
    empty: {
      icon: 'aggregate',
      title: 'No transforms yet',
      purpose:
        'A transform turns events into an index with one row per customer, host or day, and can keep it up to date.',
    },
  });
  const table = () => (
    <JobTable
      noun="transform"
      jobs={rows}
      columns={COLUMNS}
      actions={actions}
      renderDetails={(row) => <RowDetails row={row} />}
      empty={empty}
      onChanged={refresh}
    />
  );
  return (
    <Page title="Transforms" actions={buttons}>
      <QueryResult query={transforms} subject="the transforms">
        {() => (
          <QueryResult query={stats} subject="the state of the transforms">
            {table}
          </QueryResult>
        )}
      </QueryResult>
      {edited && <EditFlyout transform={edited.transform} onClose={() => edit(undefined)} />}
      {verified && <VerifyFlyout rows={verified} onClose={() => verify(undefined)} />}
    </Page>
  );
}
