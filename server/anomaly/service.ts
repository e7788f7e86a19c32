import omit from 'lodash/omit';
import pLimit from 'p-limit';
import type { AnomalyJob, Datafeed } from '../../common/anomaly/api';
import { builtInOptionsOf } from '../../common/anomaly/built_in_options';
import { GENERATED_DATAFEED_FIELDS } from '../../common/anomaly/datafeed_config';
import { GENERATED_JOB_FIELDS } from '../../common/anomaly/job_config';
import { badRequest, notFound } from '../../common/errors';
import { selectByExpression } from '../../common/id_patterns';
import type { Runner } from '../../common/jobs';
import { isJsonObject } from '../../common/json';
import type { JsonObject } from '../../common/json';
import { jobIdSchema, validate } from '../../common/schema';
import { selectRunner } from '../jobs/runner_selection';
import type { RequestContext } from '../request_context';
import type { JobDriver, RemoveOptions } from './job_driver';
import { resolveJob, resolveJobs } from './job_lookup';
import type { ResolvedJob } from './job_lookup';
import { builtInJob } from './jobs/built_in_job';
import { createBuiltInJob } from './jobs/configuration';
import { Calendars } from './lists/calendars';
import { requireFreeNames, requireSameId } from './names';
import { createNativeJob, NativeJob } from './native/native_job';

const CONCURRENT_JOBS = 8;

const driverOf = (context: RequestContext, { job, record }: ResolvedJob): JobDriver =>
  record ? builtInJob(context, record) : new NativeJob(context, job);

export const driverOfJob = async (context: RequestContext, id: string) =>
  driverOf(context, await resolveJob(context, id));

/** Tries every job, so that one failure does not spare the rest, and then reports the first. */
export async function forEachJob(
  context: RequestContext,
  jobs: ResolvedJob[],
  act: (driver: JobDriver) => Promise<unknown>,
): Promise<void> {
  const limit = pLimit(CONCURRENT_JOBS);
  const outcomes = await Promise.allSettled(
    jobs.map((job) => limit(() => act(driverOf(context, job)))),
  );
  const failure = outcomes.find((outcome) => outcome.status === 'rejected');
  if (failure) throw failure.reason;
}

export async function runnerFor(context: RequestContext, job: object, requested?: Runner) {
  const { anomaly } = (await context.cluster.status()).features;
  return selectRunner(anomaly, requested, builtInOptionsOf(job));
}

export async function createJob(
  context: RequestContext,
  id: string,
  body: JsonObject,
  requested?: Runner,
) {
  validate(jobIdSchema, id, 'job id');
  requireSameId('job_id', body.job_id, id);
  const runner = await runnerFor(context, body, requested);
  const feed = body.datafeed_config;
  const datafeedId = isJsonObject(feed) ? (feed.datafeed_id ?? id) : undefined;
  await requireFreeNames(context, { jobId: id, datafeedId, groups: body.groups });
  return (runner === 'tidemark' ? createBuiltInJob : createNativeJob)(context, id, body);
}

/** The cluster would keep these options without acting on them. */
function requireRunnerHonours({ job }: ResolvedJob, options: object): void {
  const [option] = job.runner === 'tidemark' ? [] : builtInOptionsOf(options);
  if (option) throw badRequest(`Only the built-in runner offers [${option}]`);
}

export async function updateJob(context: RequestContext, id: string, body: JsonObject) {
  const resolved = await resolveJob(context, id);
  requireSameId('job_id', body.job_id, id);
  requireRunnerHonours(resolved, body);
  if (body.groups) await requireFreeNames(context, { groups: body.groups });
  return driverOf(context, resolved).update(body);
}

export async function deleteJob(context: RequestContext, id: string, options: RemoveOptions) {
  const answer = await (await driverOfJob(context, id)).delete(options);
  await new Calendars(context).forgetJob(id);
  return answer;
}

export async function createDatafeed(context: RequestContext, id: string, body: JsonObject) {
  validate(jobIdSchema, id, 'datafeed id');
  if (typeof body.job_id !== 'string') throw badRequest('[job_id] is required');
  const resolved = await resolveJob(context, body.job_id);
  requireRunnerHonours(resolved, { datafeed_config: body });
  await requireFreeNames(context, { datafeedId: id });
  return driverOf(context, resolved).putDatafeed(id, body);
}

const describeMissingDatafeed = (id: string) => `No datafeed with id [${id}] exists`;

/** The jobs whose datafeeds the expression names, ordered by datafeed id. */
export async function resolveDatafeeds(
  context: RequestContext,
  expression?: string,
  allowNoMatch = true,
) {
  const fed = (await resolveJobs(context)).flatMap((resolved) => {
    const { datafeed_config: config, runner } = resolved.job;
    return config ? [{ ...resolved, datafeed: { ...config, runner } satisfies Datafeed }] : [];
  });
  fed.sort((a, b) => (a.datafeed.datafeed_id < b.datafeed.datafeed_id ? -1 : 1));
  return selectByExpression(fed, expression, {
    namesOf: ({ datafeed }) => [datafeed.datafeed_id],
    describeMissing: describeMissingDatafeed,
    allowNoMatch,
  });
}

export async function driverOfDatafeed(context: RequestContext, id: string): Promise<JobDriver> {
  const found = (await resolveDatafeeds(context)).find(
    ({ datafeed }) => datafeed.datafeed_id === id,
  );
  if (!found) throw notFound(describeMissingDatafeed(id));
  return driverOf(context, found);
}

export const exportDatafeed = (datafeed: object) => omit(datafeed, GENERATED_DATAFEED_FIELDS);

/** A job as a request to create it, or a copy under any other id, would have it. */
export const exportJob = ({ datafeed_config: datafeed, ...job }: AnomalyJob) => ({
  ...omit(job, GENERATED_JOB_FIELDS),
  datafeed_config: datafeed && omit(exportDatafeed(datafeed), 'datafeed_id', 'job_id'),
});
