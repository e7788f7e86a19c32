import groupBy from 'lodash/groupBy';
import type { Filter, Measure } from '../../../common/dashboard/saved_items';
import { metricLabel } from '../../../common/rollup/metrics';
import { formatValue } from '../../components/format';

/** A measure before its percent or value is chosen. */
export function describeKind({ metric, field = '' }: Measure): string {
  if (metric === 'percentiles') return `Percentile of ${field}`;
  if (metric === 'percentile_ranks') return `Percentile rank of ${field}`;
  return metric === 'count' ? 'Documents' : metricLabel(metric, field);
}

export function describeMeasure(measure: Measure): string {
  const { metric, field, at } = measure;
  if (at === undefined) return describeKind(measure);
  return metric === 'percentiles' ? `p${at} of ${field}` : `% of ${field} up to ${at}`;
}

export const labelOf = (measure: Measure) => measure.label ?? describeMeasure(measure);

const MAX_NAMED = 3;

const subjectOf = ({ field, exclude }: Filter) => `${field} ${exclude ? 'is not' : 'is'}`;

export const describeFilter = (filter: Filter) =>
  `${subjectOf(filter)} ${formatValue(filter.value)}`;

/** One phrase for the values of a field, so that a long list leaves room for the chart. */
export const describeFilters = (filters: Filter[]) =>
  Object.entries(groupBy(filters, subjectOf)).map(([subject, alike]) => {
    const values = alike.map(({ value }) => formatValue(value));
    const more = values.length - MAX_NAMED;
    const named = more > 1 ? [...values.slice(0, MAX_NAMED), `${more} more`] : values;
    const last = named.pop();
    return `${subject} ${named.length > 0 ? `${named.join(', ')} or ` : ''}${last}`;
  });
