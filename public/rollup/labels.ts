import { intervalOf } from '../../common/rollup/job_config';
import type { RollupShape } from '../../common/rollup/job_config';

/** "60m", or "Calendar day". */
export function describeInterval(job: Pick<RollupShape, 'groups'>): string {
  const { unit, text } = intervalOf(job);
  return unit ? `Calendar ${unit}` : text;
}
