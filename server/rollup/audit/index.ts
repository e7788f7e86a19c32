import * as z from 'zod';
import { badRequest } from '../../../common/errors';
import type { RollupConfig } from '../../../common/rollup/job_config';
import type { RepairOutcome, Verification } from '../../../common/rollup/types';
import { countSchema } from '../../../common/schema';
import type { Cluster } from '../../cluster/cluster';
import type { RequestContext } from '../../request_context';
import { Boundaries } from '../indexer/boundaries';
import { findRowEdges } from '../queries';
import { resolveDate } from '../search/date_bounds';
import { RollupService } from '../service';
import { verify } from './verify';

const DEFAULT_DIFFERENCES = 1000;
const MAX_DIFFERENCES = 10_000;

const timeSchema = z.union([z.number(), z.string()]).optional();
export const repairSchema = z.strictObject({ start: timeSchema, end: timeSchema });
export const verifySchema = repairSchema.extend({
  size: countSchema.max(MAX_DIFFERENCES).optional(),
});

/** The whole buckets that a requested range touches. */
async function toBuckets(cluster: Cluster, job: RollupConfig, range: z.infer<typeof repairSchema>) {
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

/** Verifying only reads, so it serves native jobs too. */
export async function verifyJob(
  context: RequestContext,
  id: string,
  { size = DEFAULT_DIFFERENCES, ...wanted }: z.infer<typeof verifySchema>,
): Promise<Verification> {
  const { cluster, access } = context;
  const { config, runner, status } = await new RollupService(context).get(id);
  await access.require({ read: [config.index_pattern, config.rollup_index] }, `rollup job [${id}]`);
  const edges = runner === 'elasticsearch' ? await findRowEdges(cluster, config) : undefined;
  const end = edges ? await new Boundaries(cluster, config).after(edges.last) : status.rolled_until;
  const { from, until = Infinity } = await toBuckets(cluster, config, wanted);
  const isEmpty = end === undefined || (from !== undefined && from >= end);
  return verify(cluster, config, isEmpty ? undefined : { from, until: Math.min(until, end) }, size);
}

export async function repairJob(
  context: RequestContext,
  id: string,
  wanted: z.infer<typeof repairSchema>,
): Promise<RepairOutcome> {
  const runner = await new RollupService(context).requireBuiltIn(id, 'repair');
  const { definition } = await runner.jobs.get(id);
  return runner.repair(id, await toBuckets(context.cluster, definition, wanted));
}
