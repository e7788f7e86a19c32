import { EuiBasicTable, EuiSelect, EuiTextColor, type Criteria } from '@elastic/eui';
import React, { useState } from 'react';
import { COLUMN_TYPES, type Column, type ColumnType } from '../../common/upload/columns';
import { formatValue } from '../components/format';
import { TimeFormatField } from './time_format_field';

const PAGE_SIZE = 20;

const TYPE_LABELS: Record<ColumnType, string> = {
  date: 'Time',
  keyword: 'Keyword',
  text: 'Full text',
  long: 'Whole number',
  double: 'Decimal number',
  boolean: 'True or false',
  ip: 'IP address',
  geo_point: 'Position',
};
const TYPE_OPTIONS = COLUMN_TYPES.map((value) => ({ value, text: TYPE_LABELS[value] }));

interface ColumnsTableProps {
  columns: Column[];
  examples: Map<string, unknown[]>;
  disabled: boolean;
  onChange(column: Column): void;
}

export function ColumnsTable({ columns, examples, disabled, onChange }: ColumnsTableProps) {
  const [pageIndex, setPageIndex] = useState(0);
  const renderType = (column: Column) => (
    <EuiSelect
      compressed
      aria-label={`Type of ${column.name}`}
      disabled={disabled}
      options={TYPE_OPTIONS}
      value={column.type}
      onChange={({ target }) => {
        const type = target.value as ColumnType;
        onChange({ ...column, type, timeFormat: column.timeFormat ?? 'auto' });
      }}
    />
  );
  const renderFormat = (column: Column) =>
    column.type === 'date' && (
      <TimeFormatField
        column={column}
        disabled={disabled}
        onChange={(timeFormat) => onChange({ ...column, timeFormat })}
      />
    );
  const renderExamples = ({ name }: Column) => {
    const text = examples.get(name)?.map(formatValue).join('  ·  ');
    return (
      <EuiTextColor color="subdued" className="eui-textTruncate" title={text}>
        {text || 'No values'}
      </EuiTextColor>
    );
  };
  return (
    <EuiBasicTable<Column>
      compressed
      tableCaption="Columns of the file"
      items={columns.slice(pageIndex * PAGE_SIZE, (pageIndex + 1) * PAGE_SIZE)}
      itemId="name"
      pagination={
        columns.length > PAGE_SIZE
          ? {
              pageIndex,
              pageSize: PAGE_SIZE,
              totalItemCount: columns.length,
              showPerPageOptions: false,
            }
          : undefined
      }
      onChange={({ page }: Criteria<Column>) => setPageIndex(page?.index ?? 0)}
      columns={[
        { name: 'Field', field: 'field', width: '20%' },
        { name: 'Type', width: '190px', render: renderType },
        { name: 'Time format', width: '330px', render: renderFormat },
        { name: 'In the file', truncateText: true, render: renderExamples },
      ]}
    />
  );
}
