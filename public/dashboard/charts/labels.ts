import type { Filter, Measure } from '../../../common/dashboard/saved_items';
import { formatValue } from '../../components/format';

export const METRIC_NAMES: Record<Measure['metric'], string> = {
  count: 'Documents',
  sum: 'Sum',
  avg: 'Average',
  min: 'Minimum',
  max: 'Maximum',
  value_count: 'Count',
};

export const describeMeasure = ({ metric, field }: Measure) =>
  field === undefined ? METRIC_NAMES[metric] : `${METRIC_NAMES[metric]} of ${field}`;

export const labelOf = (measure: Measure) => measure.label ?? describeMeasure(measure);

export const describeFilter = ({ field, value, exclude }: Filter) =>
  `${field} ${exclude ? 'is not' : 'is'} ${formatValue(value)}`;
