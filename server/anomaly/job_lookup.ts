import type { estypes } from '@elastic/elasticsearch';
import type { AnomalyJob } from '../../common/anomaly/api';
import { notFound } from '../../common/errors';
import { selectByExpression } from '../../common/id_patterns';
import { jobIdSchema } from '../../common/schema';
import { path } from '../cluster/path';
import { readNative } from '../jobs/runner_selection';
import type { RequestContext } from '../request_context';
import { builtInJobs, sourcesOf } from './jobs/footprint';
import type { AnomalyJobRecord } from './jobs/job_types';
import { NATIVE_RESULTS_INDEX, resultsIndexOf } from './results/results_index';

/** A job of either runner whose source the caller may read. */
export interface ResolvedJob {
  /** With `runner`, and `datafeed_config` if it has a datafeed. */
  job: AnomalyJob;
  /** Shared with other jobs: filter by `job_id`. */
  resultsIndex: string;
  /** Built-in jobs only. */
  record?: AnomalyJobRecord;
}

const describeMissing = (id: string) => `No known job with id '${id}'`;

export function describeJob({ definition, checkpoint, created_at }: AnomalyJobRecord): AnomalyJob {
  return {
    ...definition.job,
    job_type: 'anomaly_detector',
    create_time: created_at,
    finished_time: checkpoint.finished_at,
    model_snapshot_id: checkpoint.last_snapshot?.id,
    datafeed_config: definition.datafeed,
    runner: 'tidemark',
  };
}

const fromRecord = (record: AnomalyJobRecord, { settings }: RequestContext): ResolvedJob => ({
  job: describeJob(record),
  resultsIndex: resultsIndexOf(record.definition.job, settings),
  record,
});

export const fromNativeJob = (job: estypes.MlJob) =>
  ({ ...job, runner: 'elasticsearch' }) as unknown as AnomalyJob;

/** The cluster's own jobs that an id or group names, whoever may read their sources. */
export async function readNativeJobs(
  { cluster }: RequestContext,
  name = '_all',
): Promise<AnomalyJob[]> {
  const answer = await readNative(cluster, 'anomaly', () =>
    cluster.request<estypes.MlGetJobsResponse>('GET', path`/_ml/anomaly_detectors/${name}`),
  );
  return (answer?.jobs ?? []).map(fromNativeJob);
}

async function readableNativeJobs(context: RequestContext, name?: string): Promise<ResolvedJob[]> {
  const jobs = await readNativeJobs(context, name);
  const readable = await context.access.keepReadable(jobs, (job) => sourcesOf(job.datafeed_config));
  return readable.map((job) => ({ job, resultsIndex: NATIVE_RESULTS_INDEX }));
}

/**
 * The jobs that ids, groups and wildcards name, ordered by id. A plain name that matches nothing
 * the caller may see is a 404.
 */
export async function resolveJobs(
  context: RequestContext,
  expression?: string,
  { allowNoMatch = true }: { allowNoMatch?: boolean } = {},
): Promise<ResolvedJob[]> {
  const [records, native] = await Promise.all([
    builtInJobs(context).list(),
    readableNativeJobs(context),
  ]);
  const jobs = [...records.map((record) => fromRecord(record, context)), ...native];
  jobs.sort((a, b) => (a.job.job_id < b.job.job_id ? -1 : 1));
  return selectByExpression(jobs, expression, {
    namesOf: ({ job }) => [job.job_id, ...(job.groups ?? [])],
    describeMissing,
    allowNoMatch,
  });
}

/** The one job with this id. */
export async function resolveJob(context: RequestContext, id: string): Promise<ResolvedJob> {
  if (!jobIdSchema.safeParse(id).success) throw notFound(describeMissing(id));
  const record = await builtInJobs(context).find(id);
  if (record) return fromRecord(record, context);
  const native = (await readableNativeJobs(context, id)).find(({ job }) => job.job_id === id);
  if (!native) throw notFound(describeMissing(id));
  return native;
}
