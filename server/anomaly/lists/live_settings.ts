import type { JobConfig } from '../../../common/anomaly/job_config';
import { referencedFilterIds } from '../../../common/anomaly/rules';
import { badRequest } from '../../../common/errors';
import type { LiveSettings } from '../detection';
import { Calendars, reaches } from './calendars';
import { Filters } from './filters';
import type { ListScope } from './shared_lists';

export const filterIdsOf = ({ analysis_config }: JobConfig) =>
  referencedFilterIds(analysis_config.detectors);

/** The filters and scheduled events that apply to the job right now. */
export async function readLiveSettings(
  scope: ListScope,
  job: JobConfig & { job_id: string },
): Promise<LiveSettings> {
  const filters = new Filters(scope);
  const [calendars, ...found] = await Promise.all([
    new Calendars(scope).list(),
    ...filterIdsOf(job).map((id) => filters.find(id)),
  ]);
  return {
    filters: found.flatMap((filter) => filter ?? []),
    events: calendars
      .filter(({ job_ids }) => reaches(job_ids, job))
      .flatMap(({ events }) => events),
  };
}

export async function requireFilters(scope: ListScope, job: JobConfig): Promise<void> {
  const filters = new Filters(scope);
  for (const id of filterIdsOf(job)) {
    if (await filters.find(id)) continue;
    throw badRequest(`A rule of the job uses the filter [${id}], which does not exist`);
  }
}
