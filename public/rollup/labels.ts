import mapValues from 'lodash/mapValues';
import { intervalOf } from '../../common/rollup/job_config';
import type { RollupShape } from '../../common/rollup/job_config';
import { METRIC } from '../../common/rollup/metrics';

export { metricLabel } from '../../common/rollup/metrics';
export const METRIC_NAMES = mapValues(METRIC, ({ label }) => label);

/** "60m", or "Calendar day". */
export function describeInterval(job: Pick<RollupShape, 'groups'>): string {
  const { unit, text } = intervalOf(job);
  return unit ? `Calendar ${unit}` : text;
}
