import { EuiInMemoryTable } from '@elastic/eui';
import React from 'react';
import type { Visualization } from '../../../common/dashboard/saved_items';
import { formatNumber, formatTime } from '../../components/format';
import { pagesOf } from '../../components/pages_of';
import { useHost } from '../../host';
import type { ChartRow } from './chart_rows';
import { labelOf } from './labels';

const PAGE_SIZE = 25;

export function RowsTable({ chart, rows }: { chart: Visualization; rows: ChartRow[] }) {
  const { timeZone } = useHost();
  const { axis, split, measures } = chart;
  const formatX = (x: ChartRow['x']) => {
    if (axis?.kind === 'time') return formatTime(Number(x), timeZone);
    if (axis?.kind !== 'histogram') return x;
    return `${formatNumber(Number(x))} to ${formatNumber(Number(x) + axis.interval)}`;
  };
  const columns = [
    ...(split ? [{ field: 'series', name: split.field, sortable: true }] : []),
    ...(axis
      ? [
          {
            field: 'x',
            name: axis.kind === 'time' ? 'Time' : axis.field,
            sortable: true,
            render: formatX,
          },
        ]
      : []),
    ...measures.map((measure, position) => ({
      field: `values.${position}`,
      name: labelOf(measure),
      align: 'right' as const,
      sortable: true,
      render: formatNumber,
    })),
  ];
  return (
    <EuiInMemoryTable<ChartRow>
      compressed
      sorting
      tableCaption={chart.title}
      items={rows}
      columns={columns}
      pagination={pagesOf(rows.length, PAGE_SIZE)}
    />
  );
}
