import type { AnomalyJob } from '../../../common/anomaly/api';
import { badRequest, taken } from '../../../common/errors';
import { idTaken } from '../../../common/jobs';

export const jobExists = (id: string) =>
  taken(`The job cannot be created with the id '${id}': the id is already used`).withProblems(
    idTaken('job_id'),
  );

export const namesOf = ({
  job_id,
  groups = [],
}: {
  job_id: string;
  groups?: string[];
}): [string, ...string[]] => [job_id, ...groups];

export interface NewNames {
  jobId?: string;
  datafeedId?: unknown;
  groups?: unknown;
}

/** No two datafeeds share an id, and no name stands for both a job and a group. */
export function requireFreeNames(jobs: AnomalyJob[], { jobId, datafeedId, groups }: NewNames) {
  const refuse = (field: string, detail: string) => taken(detail).withProblems([{ field, detail }]);
  for (const { job_id, groups: others, datafeed_config: feed } of jobs) {
    if (jobId !== undefined && others?.includes(jobId)) {
      throw refuse('job_id', `[${jobId}] is the name of a group, and cannot also be that of a job`);
    }
    if ([groups].flat().includes(job_id)) {
      throw refuse('groups', `[${job_id}] is the id of a job, and cannot also be that of a group`);
    }
    if (feed && feed.datafeed_id === datafeedId) {
      const field = jobId === undefined ? 'datafeed_id' : 'datafeed_config.datafeed_id';
      throw refuse(field, `A datafeed with id [${datafeedId}] already exists`);
    }
  }
}

export function requireSameId(field: string, given: unknown, id: string): void {
  if (given === undefined || given === id) return;
  throw badRequest(`Inconsistent [${field}]: the body says [${String(given)}], but it is [${id}]`);
}
