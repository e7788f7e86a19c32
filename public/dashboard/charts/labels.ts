import type { Filter, Measure } from '../../../common/dashboard/saved_items';
import { metricLabel } from '../../../common/rollup/metrics';
import { formatValue } from '../../components/format';

export const describeMeasure = ({ metric, field = '' }: Measure) =>
  metric === 'count' ? 'Documents' : metricLabel(metric, field);

export const labelOf = (measure: Measure) => measure.label ?? describeMeasure(measure);

export const describeFilter = ({ field, value, exclude }: Filter) =>
  `${field} ${exclude ? 'is not' : 'is'} ${formatValue(value)}`;
