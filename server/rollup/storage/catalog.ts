import memoize from 'lodash/memoize';
import pLimit from 'p-limit';
import { badRequest, conflict } from '../../../common/errors';
import type { Runner } from '../../../common/jobs';
import type { JsonObject } from '../../../common/json';
import { sketchesOf } from '../../../common/rollup/job_config';
import type { RollupConfig } from '../../../common/rollup/job_config';
import type { Lineage } from '../../../common/rollup/types';
import type { Cluster, QueryParams } from '../../cluster/cluster';
import { ignoreMissing } from '../../cluster/errors';
import { path } from '../../cluster/path';

/** Format 2 marks an index with sketches or tiers, whose rows an older server would misread. */
const META_FORMAT = 2;
const MAX_ATTEMPTS = 5;

export interface BuiltInEntry extends Partial<Lineage> {
  config: RollupConfig;
  /** Metric fields whose values are dates. */
  date_fields: string[];
  /** How far retention had come when the job was deleted. A job's own checkpoint overrides it. */
  expired_until?: number;
}

/**
 * Built-in jobs keep to a key of their own: Elasticsearch takes `_rollup` as leave to create
 * rollup jobs where it otherwise would not.
 */
export interface IndexMeta extends JsonObject {
  _rollup?: Record<string, RollupConfig>;
  tidemark_rollup?: { version: number; jobs: BuiltInEntry[] };
}

/** A job that has written to a rollup index, as that index describes it. It may be deleted. */
export interface StoredJob extends BuiltInEntry {
  index: string;
  runner: Runner;
  /** Some rows are Elasticsearch's: they lack `_doc_count`, and repeat documents with arrays. */
  hasNativeRows: boolean;
}

type Mappings = Record<string, { mappings?: { _meta?: IndexMeta } }>;

export const isRollupMeta = (meta: IndexMeta) => Boolean(meta._rollup ?? meta.tidemark_rollup);

/** Indices from before version 7.2 name their interval and zone more loosely. */
function readNativeConfig(id: string, config: RollupConfig): RollupConfig {
  const { date_histogram: dates, ...groups } = config.groups;
  const date_histogram = { ...dates, time_zone: dates.time_zone ?? 'UTC' };
  return { ...config, id, groups: { ...groups, date_histogram }, metrics: config.metrics ?? [] };
}

function jobsIn(index: string, meta: IndexMeta): StoredJob[] {
  const { version = META_FORMAT, jobs = [] } = meta.tidemark_rollup ?? {};
  if (version > META_FORMAT) {
    throw badRequest(`Rollup index [${index}] was written by a newer Tidemark. Upgrade this one.`);
  }
  const native = new Map(Object.entries(meta._rollup ?? {}));
  const builtIn = jobs.map((entry): StoredJob => {
    const hasNativeRows = native.delete(entry.config.id);
    return { ...entry, index, runner: 'tidemark', hasNativeRows };
  });
  const notAdopted = [...native].map(([id, config]): StoredJob => ({
    config: readNativeConfig(id, config),
    date_fields: [],
    index,
    runner: 'elasticsearch',
    hasNativeRows: true,
  }));
  return [...builtIn, ...notAdopted].sort((a, b) => (a.config.id < b.config.id ? -1 : 1));
}

/** The rollup indices that an expression names, each with its jobs. */
export async function readCatalog(
  cluster: Cluster,
  expression: string,
  query: QueryParams = {},
): Promise<Map<string, StoredJob[]>> {
  const mappings = await cluster.request<Mappings>('GET', path`/${expression}/_mapping`, {
    query: { ...query, filter_path: '*.mappings._meta._rollup,*.mappings._meta.tidemark_rollup' },
  });
  const indices = Object.keys(mappings).sort();
  return new Map(
    indices.map((index) => [index, jobsIn(index, mappings[index]?.mappings?._meta ?? {})]),
  );
}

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
