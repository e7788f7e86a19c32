import memoize from 'lodash/memoize';
import pLimit from 'p-limit';
import { badRequest, conflict } from '../../../common/errors';
import { sketchesOf } from '../../../common/rollup/job_config';
import type { RollupConfig } from '../../../common/rollup/job_config';
import type { Cluster } from '../../cluster/cluster';
import { ignoreMissing } from '../../cluster/errors';
import { path } from '../../cluster/path';
import { jobsIn, META_FORMAT } from '../../sources/rollups';
import type { BuiltInEntry, IndexMeta, Mappings } from '../../sources/rollups';

const MAX_ATTEMPTS = 5;

export const isRollupMeta = (meta: IndexMeta) => Boolean(meta._rollup ?? meta.tidemark_rollup);

/** The `_meta` of one index, or undefined if there is no such index. */
export async function readMeta(cluster: Cluster, index: string): Promise<IndexMeta | undefined> {
  const mappings = await cluster
    .request<Mappings>('GET', path`/${index}/_mapping`)
    .catch(ignoreMissing);
  if (!mappings) return undefined;
  if (!Object.hasOwn(mappings, index)) {
    throw badRequest(
      `[rollup_index] must name an index, but [${index}] is an alias or data stream`,
    ).withProblems([{ field: 'rollup_index', detail: 'is an alias or data stream' }]);
  }
  return mappings[index]?.mappings?._meta ?? {};
}

const turnsAt = memoize((_index: string) => pLimit(1));

/**
 * Changes an index's `_meta` until `change` finds nothing left to do. A mapping cannot be
 * compared and set, so edits in this process take turns and each checks that it held.
 */
export function editMeta(
  cluster: Cluster,
  index: string,
  change: (meta: IndexMeta) => IndexMeta | undefined,
): Promise<void> {
  return turnsAt(index)(async () => {
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      const meta = await readMeta(cluster, index);
      const _meta = meta && change(meta);
      if (!_meta) return;
      await cluster.request('PUT', path`/${index}/_mapping`, { body: { _meta } });
    }
    throw conflict(`The list of jobs in [${index}] keeps changing. Try again.`);
  });
}

export const findJob = (meta: IndexMeta, { id, rollup_index }: RollupConfig) =>
  jobsIn(rollup_index, meta).find(({ config }) => config.id === id);

export const findEntry = (meta: IndexMeta, id: string) =>
  meta.tidemark_rollup?.jobs.find(({ config }) => config.id === id);

export function withEntry(meta: IndexMeta, entry: BuiltInEntry): IndexMeta {
  const others = meta.tidemark_rollup?.jobs.filter(({ config }) => config.id !== entry.config.id);
  const jobs = [...(others ?? []), entry];
  const isPlain = jobs.every(({ config }) => !config.source_job && sketchesOf(config).length === 0);
  return { ...meta, tidemark_rollup: { version: isPlain ? 1 : META_FORMAT, jobs } };
}

export function withoutJob(
  { _rollup, tidemark_rollup, ...meta }: IndexMeta,
  id: string,
): IndexMeta {
  return {
    ...meta,
    _rollup: _rollup && Object.fromEntries(Object.entries(_rollup).filter(([key]) => key !== id)),
    tidemark_rollup: tidemark_rollup && {
      ...tidemark_rollup,
      jobs: tidemark_rollup.jobs.filter(({ config }) => config.id !== id),
    },
  };
}
