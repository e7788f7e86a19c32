import isEqual from 'lodash/isEqual';
import { badRequest } from '../../../common/errors';
import { parseJson, stringifyJson } from '../../../common/json';
import type { RollupConfig } from '../../../common/rollup/job_config';
import { DATE_TYPES } from '../../../common/sources';
import type { Cluster } from '../../cluster/cluster';
import { deleteByQuery, ensureIndex, refresh } from '../../cluster/indices';
import { path } from '../../cluster/path';
import { readFields } from '../../sources';
import { editMeta, findEntry, findJob, isRollupMeta, readMeta } from './catalog';
import { withEntry, withoutJob } from './catalog';
import type { BuiltInEntry } from '../../sources/rollups';
import type { JobSource } from './job_source';
import { findTypeConflicts, rowProperties } from './mappings';
import { rowsOf } from './queries';

/** The `_meta` of a job's rollup index if that exists. Any other kind of index is refused. */
export async function inspectIndex(cluster: Cluster, index: string) {
  const meta = await readMeta(cluster, index);
  if (!meta || isRollupMeta(meta)) return meta;
  throw badRequest(
    `Rollup data cannot be added to existing indices that contain non-rollup data: [rollup_index] names [${index}], which is not a rollup index`,
  ).withProblems([{ field: 'rollup_index', detail: 'exists, and is not a rollup index' }]);
}

/** The properties that a job's rows need and its existing index lacks. */
export async function findUnmapped(cluster: Cluster, job: RollupConfig, source: JobSource) {
  const wanted = rowProperties(job, source.fields);
  const mapped = await readFields(cluster, job.rollup_index);
  const conflicts = findTypeConflicts(wanted, mapped);
  if (conflicts.length > 0) {
    const detail = conflicts.join('; ');
    const reason = `Job [${job.id}] cannot share [${job.rollup_index}]: ${detail}`;
    throw badRequest(reason).withProblems([{ field: 'rollup_index', detail }]);
  }
  return [...wanted].filter(([name]) => !mapped.has(name));
}

export async function mapRows(cluster: Cluster, job: RollupConfig, source: JobSource) {
  const unmapped = await findUnmapped(cluster, job, source);
  if (unmapped.length === 0) return;
  const body = { properties: Object.fromEntries(unmapped) };
  await cluster.request('PUT', path`/${job.rollup_index}/_mapping`, { body });
}

/** Has the index describe the job as it now stands, so that its rows can be read without it. */
export async function describeInIndex(
  cluster: Cluster,
  config: RollupConfig,
  change: Partial<BuiltInEntry> = {},
) {
  await editMeta(cluster, config.rollup_index, (meta) => {
    const known = findEntry(meta, config.id);
    const date_fields = change.date_fields ?? known?.date_fields;
    // An index that has lost the job is for the job's next run to find and put right.
    if (!date_fields) return undefined;
    const entry = { ...known, ...change, config, date_fields };
    return isEqual(known, parseJson(stringifyJson(entry))) ? undefined : withEntry(meta, entry);
  });
}

/** Creates a built-in job's rollup index, or makes room for the job in an existing one. */
export async function prepareIndex(cluster: Cluster, config: RollupConfig, source: JobSource) {
  const isDate = (name: string) =>
    source.fields.get(name)?.types.some((t) => DATE_TYPES.includes(t));
  const date_fields = config.metrics.map(({ field }) => field).filter(isDate);
  const entry: BuiltInEntry = { config, date_fields, ...source.lineage };
  const properties = Object.fromEntries(rowProperties(config, source.fields));
  const mappings = { _meta: withEntry({}, entry), properties };
  if (await ensureIndex(cluster, config.rollup_index, { mappings })) return;
  await inspectIndex(cluster, config.rollup_index);
  await mapRows(cluster, config, source);
  await describeInIndex(cluster, config, entry);
}

/** Deletes a job's rows, or only those from a time on. */
export async function deleteRows(cluster: Cluster, job: RollupConfig, from?: number) {
  if (!(await readMeta(cluster, job.rollup_index))) return;
  await refresh(cluster, job.rollup_index);
  await deleteByQuery(cluster, job.rollup_index, rowsOf(job, from));
}

/** Leaves no trace of a job in its rollup index. */
export async function removeFromIndex(cluster: Cluster, job: RollupConfig): Promise<void> {
  await deleteRows(cluster, job);
  await editMeta(cluster, job.rollup_index, (meta) =>
    findJob(meta, job) ? withoutJob(meta, job.id) : undefined,
  );
}
