import max from 'lodash/max';
import min from 'lodash/min';
import * as z from 'zod';
import { badRequest } from '../../../common/errors';
import type { RollupConfig } from '../../../common/rollup/job_config';
import { countSchema } from '../../../common/schema';
import type { TimeSpan } from '../../../common/rollup/types';
import type { Cluster } from '../../cluster/cluster';
import { Boundaries } from '../indexer/boundaries';
import { resolveDate } from '../search/date_bounds';
import { ALL_TIME } from '../state/repair_log';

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

/** Whole buckets. Without `from`, all before `until`. */
export interface AuditSpan {
  from?: number;
  until: number;
}

/**
 * The part of a range in which a job's rows should equal its source: up to its checkpoint, and
 * neither where retention has deleted its own rows nor where it cannot read all of those below.
 */
export function auditable(
  wanted: Partial<TimeSpan>,
  { rolled_until, expired_until }: { rolled_until?: number; expired_until?: number },
  readable: Partial<TimeSpan>,
): AuditSpan | undefined {
  const from = max([wanted.from, expired_until, readable.from]);
  const until = min([wanted.until, rolled_until, readable.until]);
  if (rolled_until === undefined || until === undefined) return undefined;
  return until > (from ?? ALL_TIME.from) ? { from, until } : undefined;
}
