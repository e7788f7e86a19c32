import { intervalOf } from '../../common/rollup/job_config';
import type { Metric, RollupShape } from '../../common/rollup/job_config';

export const METRIC_NAMES: Record<Metric, string> = {
  min: 'Minimum',
  max: 'Maximum',
  sum: 'Sum',
  avg: 'Average',
  value_count: 'Value count',
};

export const metricLabel = (metric: Metric, field: string) => `${METRIC_NAMES[metric]} of ${field}`;

/** "60m", or "Calendar day". */
export function describeInterval(job: Pick<RollupShape, 'groups'>): string {
  const { unit, text } = intervalOf(job);
  return unit ? `Calendar ${unit}` : text;
}
