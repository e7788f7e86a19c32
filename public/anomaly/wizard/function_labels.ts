import { FUNCTIONS } from '../../../common/anomaly/functions';
import type { FunctionName, Measure } from '../../../common/anomaly/functions';

const MEASURES: Record<Measure, string> = {
  count: 'Number of documents',
  distinct_count: 'Number of distinct values',
  info_content: 'Information content',
  mean: 'Mean',
  median: 'Median',
  min: 'Minimum',
  max: 'Maximum',
  metric: 'Minimum, mean and maximum',
  varp: 'Variance',
  sum: 'Sum',
  rare: 'Rare values',
  freq_rare: 'Frequent use of rare values',
  time_of_day: 'Unusual time of day',
  time_of_week: 'Unusual time of week',
  lat_long: 'Unusual location',
};

export function labelOf(name: FunctionName): string {
  const { measure, side } = FUNCTIONS[name];
  const skipsEmpty = name.includes('non_') ? ', skipping empty buckets' : '';
  const oneSided = name.startsWith(`${side}_`) ? ` (too ${side} only)` : '';
  return MEASURES[measure] + skipsEmpty + oneSided;
}
