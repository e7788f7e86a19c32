import { EuiBadge, EuiButtonEmpty } from '@elastic/eui';
import React from 'react';
import { BY_JOB } from '../../../common/anomaly/explorer';
import { formatEntityValue } from '../../../common/anomaly/explorer_wording';
import { formatSpan } from '../../components/anomaly/time_labels';
import { toTimeRange } from '../../components/time_range';
import { useHost } from '../../host';
import { describeEntity } from './entity_label';
import type { Cells, ExplorerView } from './view';

function describeCells({ field, values = [], ...span }: Cells, zone: string): string {
  const lanes =
    values.length > 3 ? `${values.length} values` : values.map(formatEntityValue).join(', ');
  const where = field === undefined ? '' : `, ${field === BY_JOB ? 'job' : field}: ${lanes}`;
  return `Selected ${formatSpan(span, zone)}${where}`;
}

interface ActiveFiltersProps {
  view: Pick<ExplorerView, 'filters' | 'cells'>;
  onChange(change: Partial<ExplorerView>): void;
}

/** Everything that narrows the view, each with a way to undo it. */
export function ActiveFilters({ view: { filters, cells }, onChange }: ActiveFiltersProps) {
  const { timeZone } = useHost();
  const pill = (text: string, color: string, undoLabel: string, undo: Partial<ExplorerView>) => (
    <EuiBadge
      key={text}
      color={color}
      iconType="cross"
      iconSide="right"
      iconOnClick={() => onChange(undo)}
      iconOnClickAriaLabel={undoLabel}
      style={{ margin: 0, maxWidth: 520, lineHeight: '26px' }}
    >
      {text}
    </EuiBadge>
  );
  return (
    <>
      {filters.map((filter) => {
        const text = `${filter.exclude ? 'NOT ' : ''}${describeEntity(filter)}`;
        const others = filters.filter((other) => other !== filter);
        return pill(text, 'hollow', `Remove the filter ${text}`, { filters: others });
      })}
      {cells && (
        <>
          {pill(describeCells(cells, timeZone), 'primary', 'Clear the selection', {
            cells: undefined,
          })}
          <EuiButtonEmpty
            size="xs"
            iconType="magnifyWithPlus"
            onClick={() => onChange({ ...toTimeRange(cells), cells: cells.values && cells })}
          >
            Zoom in
          </EuiButtonEmpty>
        </>
      )}
    </>
  );
}
