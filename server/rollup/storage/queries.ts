import type { JsonObject } from '../../../common/json';
import { timeFieldOf } from '../../../common/rollup/job_config';
import type { RollupConfig, RollupShape } from '../../../common/rollup/job_config';
import { JOB_ID_FIELD, rowField } from '../../../common/rollup/row_fields';
import type { Cluster, QueryParams } from '../../cluster/cluster';
import { allOf, search, timeRange } from '../../cluster/search';
import { byTime } from '../../sources';
import { ALL_TIME } from '../state/repair_log';
import { mapLeaves } from './query_tree';

/** A source that retention has emptied is no error where raw data is only being compared. */
export const SOURCE_MAY_BE_GONE: QueryParams = { ignore_unavailable: true, allow_no_indices: true };

export const timestampField = (job: RollupShape) => rowField.timestamp(timeFieldOf(job));
export const countField = (job: RollupShape) => rowField.count(timeFieldOf(job));

/** A field of nanoseconds cannot be asked for the start of time. */
export const during = (field: string, from?: number, until?: number) =>
  timeRange(field, from === ALL_TIME.from ? undefined : from, until);

/** A job's rows in its rollup index. */
export const rowsOf = (job: RollupConfig, from?: number, until?: number) =>
  allOf(
    { term: { [JOB_ID_FIELD]: job.id } },
    (from ?? until) === undefined ? undefined : timeRange(timestampField(job), from, until),
  );

/** Where a job's source has a field that it groups by. A tier finds it in the rows below. */
export const sourceGroupField = (job: RollupShape, field: string, kind: 'terms' | 'histogram') =>
  job.source_job ? rowField.group(field, kind) : field;

export const sourceTimeField = (job: RollupShape) =>
  job.source_job ? timestampField(job) : timeFieldOf(job);

/** The source documents that a job rolls up. A bare range lets the cluster take short cuts. */
export function documentsOf(job: RollupShape, from?: number, until?: number): object {
  const { source_job, query } = job;
  const range = during(sourceTimeField(job), from, until);
  if (!source_job) return query ? allOf(range, query) : range;
  const onRows = query && mapLeaves(query, (leaf) => leaf.on(rowField.group(leaf.field, 'terms')));
  return allOf(range, { term: { [JOB_ID_FIELD]: source_job } }, onRows);
}

/** How many raw documents a job's source has, or stands for, among those that `query` matches. */
export async function countDocuments(cluster: Cluster, job: RollupShape, query: object) {
  // A filter's count, unlike that of the hits, honours `_doc_count`.
  const documents = job.source_job
    ? { sum: { field: countField(job) } }
    : { filter: { match_all: {} } };
  type Counted = { documents?: { value?: number; doc_count?: number } };
  const body = { size: 0, track_total_hits: false, query, aggs: { documents } };
  const { aggregations } = await search<never, Counted>(
    cluster,
    job.index_pattern,
    body,
    SOURCE_MAY_BE_GONE,
  );
  return aggregations?.documents?.value ?? aggregations?.documents?.doc_count ?? 0;
}

/** How many raw documents a job's rows stand for. */
export async function countRolled(
  cluster: Cluster,
  job: RollupConfig,
  from: number,
  until: number,
) {
  const { aggregations } = await search<never, JsonObject>(cluster, job.rollup_index, {
    size: 0,
    query: rowsOf(job, from, until),
    aggs: { documents: { sum: { field: countField(job) } } },
  });
  return valueIn(aggregations, 'documents') ?? 0;
}

export const noneOf = (...clauses: object[]) => ({ bool: { must_not: clauses } });

interface EdgeSearch {
  index: string;
  field: string;
  query: object;
  order?: 'asc' | 'desc';
  params?: QueryParams;
}

/** The earliest or latest time among matching documents. Sorting skips most of them. */
export async function findEdge(
  cluster: Cluster,
  { index, field, query, order = 'asc', params }: EdgeSearch,
): Promise<number | undefined> {
  const sort = [byTime(field, order)];
  const body = { size: 1, _source: false, track_total_hits: false, query, sort };
  const [time] = (await search(cluster, index, body, params)).hits.hits[0]?.sort ?? [];
  return time === undefined ? undefined : Number(time);
}

export const findFirstDocument = (
  cluster: Cluster,
  job: RollupShape,
  query: object,
  params?: QueryParams,
) => findEdge(cluster, { index: job.index_pattern, field: sourceTimeField(job), query, params });

export async function findEdges(cluster: Cluster, among: EdgeSearch) {
  const [first, last] = await Promise.all([
    findEdge(cluster, among),
    findEdge(cluster, { ...among, order: 'desc' }),
  ]);
  return first === undefined || last === undefined ? undefined : { first, last };
}

/** The starts of the first and last buckets in which a job has rows. */
export const findRowEdges = (cluster: Cluster, job: RollupConfig, index = job.rollup_index) =>
  findEdges(cluster, { index, field: timestampField(job), query: rowsOf(job) });

/** The answer to a metric aggregation. */
export const valueIn = (answer: JsonObject | undefined, name: string) =>
  (answer?.[name] as { value: number | null } | undefined)?.value ?? null;
