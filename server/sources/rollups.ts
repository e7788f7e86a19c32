import { badRequest } from '../../common/errors';
import type { Runner } from '../../common/jobs';
import type { JsonObject } from '../../common/json';
import type { RollupConfig } from '../../common/rollup/job_config';
import type { Lineage } from '../../common/rollup/types';
import type { Cluster, QueryParams } from '../cluster/cluster';
import { path } from '../cluster/path';
import type { Indices } from '../cluster/search';

/** Format 2 marks an index with sketches or tiers, whose rows an older server would misread. */
export const META_FORMAT = 2;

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

export type Mappings = Record<string, { mappings?: { _meta?: IndexMeta } }>;

/** Indices from before version 7.2 name their interval and zone more loosely. */
function readNativeConfig(id: string, config: RollupConfig): RollupConfig {
  const { date_histogram: dates, ...groups } = config.groups;
  const date_histogram = { ...dates, time_zone: dates.time_zone ?? 'UTC' };
  return { ...config, id, groups: { ...groups, date_histogram }, metrics: config.metrics ?? [] };
}

export function jobsIn(index: string, meta: IndexMeta): StoredJob[] {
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

/** The rollup indices that an expression names, each with its jobs. It takes `view_index_metadata`. */
export async function readCatalog(
  cluster: Cluster,
  expression: Indices,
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

/** The raw documents that a job's rows stand for. */
export const originOf = ({ origin, config }: StoredJob): Lineage['origin'] => origin ?? config;
