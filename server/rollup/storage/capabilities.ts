import groupBy from 'lodash/groupBy';
import pLimit from 'p-limit';
import { listCapabilities } from '../../../common/rollup/capabilities';
import type { FieldCapability, JobCapabilities } from '../../../common/rollup/types';
import type { RollupCapabilities, RollupIndex } from '../../../common/rollup/types';
import type { Cluster } from '../../cluster/cluster';
import { ClusterError } from '../../cluster/errors';
import type { RequestContext } from '../../request_context';
import { readCatalog } from '../../sources/rollups';
import type { StoredJob } from '../../sources/rollups';
import { findCoverage } from './coverage';

const CONCURRENT_LOOKUPS = 8;

function capabilitiesOf({ config, index }: StoredJob): JobCapabilities {
  const fields = new Map<string, FieldCapability[]>();
  for (const [field, capability] of listCapabilities(config)) {
    fields.set(field, [...(fields.get(field) ?? []), capability]);
  }
  return {
    job_id: config.id,
    rollup_index: index,
    index_pattern: config.index_pattern,
    fields: Object.fromEntries(fields),
  };
}

const toAnswer = (jobs: StoredJob[], key: 'index_pattern' | 'rollup_index'): RollupCapabilities =>
  Object.fromEntries(
    Object.entries(groupBy(jobs.map(capabilitiesOf), key)).map(([name, rollup_jobs]) => [
      name,
      { rollup_jobs },
    ]),
  );

const listJobs = async (cluster: Cluster, expression: string) =>
  [...(await readCatalog(cluster, expression)).values()].flat();

/** What has been rolled up under exactly this source pattern, in whichever index. */
export async function capabilitiesBySource(cluster: Cluster, pattern = '_all') {
  const jobs = (await listJobs(cluster, '*')).filter(({ config }) =>
    ['_all', '*', config.index_pattern].includes(pattern),
  );
  return toAnswer(jobs, 'index_pattern');
}

export async function capabilitiesByIndex(cluster: Cluster, expression: string) {
  return toAnswer(await listJobs(cluster, expression), 'rollup_index');
}

/** Rollup indices with their jobs and the times that each has rolled up. */
export async function listRollupIndices(context: RequestContext, expression: string) {
  const limit = pLimit(CONCURRENT_LOOKUPS);
  const describe = async (job: StoredJob): Promise<RollupIndex['jobs'][number]> => {
    // One index that is being created or deleted, or is red, must not hide the others.
    const covering = await limit(() => findCoverage(context, job)).catch((error: unknown) => {
      if (!(error instanceof ClusterError)) throw error;
    });
    const { config, runner, below, origin } = job;
    const { span: rolled, expired_until } = covering ?? {};
    return { config, runner, below, origin, rolled, expired_until };
  };
  const catalog = [...(await readCatalog(context.cluster, expression))];
  return Promise.all(
    catalog.map(async ([index, jobs]): Promise<RollupIndex> => ({
      index,
      jobs: await Promise.all(jobs.map(describe)),
    })),
  );
}
