import difference from 'lodash/difference';
import sortBy from 'lodash/sortBy';
import type { Calendar, CalendarEvent, Filter } from '../../../common/anomaly/api';
import type { FilterUpdate } from '../../../common/anomaly/requests';
import type { ScheduledEvent } from '../../../common/anomaly/rules';
import { badRequest, conflict, notFound } from '../../../common/errors';
import { selectByExpression } from '../../../common/id_patterns';
import type { RequestContext } from '../../request_context';
import { readNativeJobs, resolveJobs } from '../job_lookup';
import { Calendars, describeCalendar, namesOf, reaches } from './calendars';
import { Filters } from './filters';
import { filterIdsOf } from './live_settings';
import { allBuiltInJobs, requireChangeOfJobs } from './shared_lists';

const requireChangeOfFilter = (context: RequestContext, id: string) =>
  requireChangeOfJobs(context, `filter [${id}]`, (job) => filterIdsOf(job).includes(id));

const requireChangeOfCalendar = (context: RequestContext, id: string, jobIds: string[]) =>
  requireChangeOfJobs(context, `calendar [${id}]`, (job) => reaches(jobIds, job));

const nativeNames = async (context: RequestContext) =>
  (await readNativeJobs(context)).flatMap(namesOf);

export async function getFilters(context: RequestContext, expression?: string): Promise<Filter[]> {
  return selectByExpression(await new Filters(context).list(), expression, {
    namesOf: ({ filter_id }) => [filter_id],
    describeMissing: (id) => `No filter with id [${id}] exists`,
  });
}

export async function createFilter(context: RequestContext, filter: Filter) {
  await requireChangeOfFilter(context, filter.filter_id);
  return new Filters(context).create(filter);
}

export async function updateFilter(context: RequestContext, id: string, update: FilterUpdate) {
  await requireChangeOfFilter(context, id);
  return new Filters(context).update(id, update);
}

export async function deleteFilter(context: RequestContext, id: string): Promise<void> {
  await requireChangeOfFilter(context, id);
  const users = (await allBuiltInJobs(context)).filter(({ job }) => filterIdsOf(job).includes(id));
  if (users.length > 0) {
    const ids = users.map(({ job }) => job.job_id).join(', ');
    throw conflict(`Cannot delete filter [${id}]: it is used by jobs [${ids}]`);
  }
  await new Filters(context).delete(id);
}

async function selectCalendars(context: RequestContext, expression?: string) {
  return selectByExpression(await new Calendars(context).list(), expression, {
    namesOf: ({ calendar_id }) => [calendar_id],
    describeMissing: (id) => `No calendar with id [${id}]`,
  });
}

export const getCalendars = async (context: RequestContext, expression?: string) =>
  (await selectCalendars(context, expression)).map(describeCalendar);

export async function createCalendar(context: RequestContext, calendar: Calendar) {
  await requireChangeOfCalendar(context, calendar.calendar_id, calendar.job_ids);
  await new Calendars(context).create(calendar, await nativeNames(context));
  return calendar;
}

/** The calendar, once the caller is known to be free to change it for the jobs named. */
async function forChange(context: RequestContext, id: string, jobIds?: string[]) {
  const calendars = new Calendars(context);
  const calendar = await calendars.get(id);
  await requireChangeOfCalendar(context, id, jobIds ?? calendar.job_ids);
  return { calendars, calendar };
}

export async function deleteCalendar(context: RequestContext, id: string): Promise<void> {
  const { calendars, calendar } = await forChange(context, id);
  await calendars.delete(calendar);
}

export async function addCalendarJobs(context: RequestContext, id: string, names: string[]) {
  const { calendars, calendar } = await forChange(context, id, names);
  const known = (await resolveJobs(context)).flatMap(({ job }) => namesOf(job));
  const [unknown] = difference(names, ['_all', ...known]);
  if (unknown !== undefined) throw notFound(`No known job or group with id '${unknown}'`);
  return describeCalendar(await calendars.addJobs(calendar, names, await nativeNames(context)));
}

export async function removeCalendarJobs(context: RequestContext, id: string, names: string[]) {
  const { calendars, calendar } = await forChange(context, id, names);
  const [absent] = difference(names, calendar.job_ids);
  if (absent !== undefined) {
    throw badRequest(`Cannot remove [${absent}] as it is not present in calendar [${id}]`);
  }
  return describeCalendar(await calendars.removeJobs(calendar, names));
}

export async function addEvents(context: RequestContext, id: string, events: ScheduledEvent[]) {
  const { calendars, calendar } = await forChange(context, id);
  return calendars.addEvents(calendar, events);
}

export async function deleteEvent(context: RequestContext, id: string, eventId: string) {
  const { calendars, calendar } = await forChange(context, id);
  await calendars.deleteEvent(calendar, eventId);
}

export async function getEvents(
  context: RequestContext,
  expression: string,
  { job_id, start = -Infinity, end = Infinity }: { job_id?: string; start?: number; end?: number },
): Promise<CalendarEvent[]> {
  const jobs = job_id === undefined ? undefined : await resolveJobs(context, job_id);
  const events = (await selectCalendars(context, expression))
    .filter(({ job_ids }) => jobs?.some(({ job }) => reaches(job_ids, job)) ?? true)
    .flatMap((calendar) => calendar.events)
    .filter(({ start_time, end_time }) => end_time > start && start_time < end);
  return sortBy(events, 'start_time');
}
