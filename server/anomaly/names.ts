import { badRequest } from '../../common/errors';
import type { RequestContext } from '../request_context';
import { readNativeJobs } from './job_lookup';
import { allBuiltInJobs } from './lists/shared_lists';

const taken = (reason: string) => badRequest(reason, 'resource_already_exists_exception');

export const jobExists = (id: string) =>
  taken(`The job cannot be created with the id '${id}': the id is already used`);

export function requireSameId(field: string, given: unknown, id: string): void {
  if (given === undefined || given === id) return;
  throw badRequest(`Inconsistent [${field}]: the body says [${String(given)}], but it is [${id}]`);
}

interface Names {
  jobId?: string;
  datafeedId?: unknown;
  groups?: unknown;
}

/** Ids are unique over both runners, and no name stands for both a job and a group. */
export async function requireFreeNames(context: RequestContext, names: Names): Promise<void> {
  const { jobId, datafeedId, groups } = names;
  const [builtIn, native] = await Promise.all([allBuiltInJobs(context), readNativeJobs(context)]);
  const all = [...builtIn, ...native.map((job) => ({ job, datafeed: job.datafeed_config }))];
  if (jobId !== undefined && all.some(({ job }) => job.job_id === jobId)) throw jobExists(jobId);
  for (const { job, datafeed } of all) {
    if (jobId !== undefined && job.groups?.includes(jobId)) {
      throw taken(`[${jobId}] is the name of a group, and cannot also be that of a job`);
    }
    if (Array.isArray(groups) && groups.includes(job.job_id)) {
      throw taken(`[${job.job_id}] is the id of a job, and cannot also be that of a group`);
    }
    if (datafeed && datafeed.datafeed_id === datafeedId) {
      throw taken(`A datafeed with id [${datafeed.datafeed_id}] already exists`);
    }
  }
}
