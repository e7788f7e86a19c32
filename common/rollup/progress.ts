import { gridOf, timeFieldOf } from './job_config';
import type { RollupJob } from './types';

/** Elasticsearch tells only the last bucket that its job touched. */
export function rolledUntil({ config, status }: RollupJob): number | undefined {
  if (status.rolled_until !== undefined) return status.rolled_until;
  const last = status.current_position?.[`${timeFieldOf(config)}.date_histogram`];
  return typeof last === 'number' ? gridOf(config).next(last) : undefined;
}
