import * as z from 'zod';
import { badRequest } from '../../../common/errors';
import type { RollupConfig } from '../../../common/rollup/job_config';
import { countSchema } from '../../../common/schema';
import type { Cluster } from '../../cluster/cluster';
import { Boundaries } from '../indexer/boundaries';
import { resolveDate } from '../search/date_bounds';

const MAX_DIFFERENCES = 10_000;

const timeSchema = z.union([z.number(), z.string()]).optional();
export const repairSchema = z.strictObject({ start: timeSchema, end: timeSchema });
export const verifySchema = repairSchema.extend({
  size: countSchema.max(MAX_DIFFERENCES).optional(),
});
export type RepairRequest = z.infer<typeof repairSchema>;
export type VerifyRequest = z.infer<typeof verifySchema>;

/** The whole buckets that a requested range touches. */
export async function toBuckets(cluster: Cluster, job: RollupConfig, range: RepairRequest) {
  const boundaries = new Boundaries(cluster, job);
  const now = Date.now();
  const [start, end] = [range.start, range.end].map((time) =>
    time === undefined ? undefined : resolveDate(time, { now, roundUp: false }),
  );
  if (start !== undefined && end !== undefined && start >= end) {
    throw badRequest('[start] must be before [end]');
  }
  return {
    from: start === undefined ? undefined : await boundaries.floor(start),
    until: end === undefined ? undefined : await boundaries.ceil(end),
  };
}
