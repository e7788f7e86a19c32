import difference from 'lodash/difference';
import sortBy from 'lodash/sortBy';
import type { Calendar, CalendarEvent } from '../../common/anomaly/api';
import { conflict, notFound } from '../../common/errors';
import type { RequestContext } from '../request_context';
import { requireChangeOfJobs } from './built_in_runner';
import { Calendars, reaches } from './lists/calendars';
import { Filters } from './lists/filters';
import { filterIdsOf } from './lists/live_settings';
import { AnomalyService } from './service';
import { namesOf } from './state/names';
import type { Period } from './state/options';

/** Filters and calendars, with the checks that need to know the jobs. */
export class ListService {
  readonly filters: Filters;
  readonly calendars: Calendars;
  private readonly jobs: AnomalyService;

  constructor(private readonly context: RequestContext) {
    this.filters = new Filters(context);
    this.calendars = new Calendars(context);
    this.jobs = new AnomalyService(context);
  }

  /** Gives the built-in jobs that use the filter. */
  requireChangeOfFilter(id: string) {
    return requireChangeOfJobs(this.context, `filter [${id}]`, (job) =>
      filterIdsOf(job).includes(id),
    );
  }

  async deleteFilter(id: string): Promise<void> {
    const users = (await this.requireChangeOfFilter(id)).map((job) => job.id).join(', ');
    if (users) throw conflict(`Cannot delete filter [${id}]: it is used by jobs [${users}]`);
    await this.filters.delete(id);
  }

  /** The calendar, once the caller is known to be free to change it for the jobs named. */
  async calendarForChange(id: string, names?: string[]) {
    const calendar = await this.calendars.get(id);
    await this.requireChangeOfCalendar({ ...calendar, job_ids: names ?? calendar.job_ids });
    return calendar;
  }

  async createCalendar(calendar: Calendar) {
    await this.requireChangeOfCalendar(calendar);
    await this.calendars.create(calendar, await this.nativeNames());
    return calendar;
  }

  async addCalendarJobs(id: string, names: string[]) {
    const calendar = await this.calendarForChange(id, names);
    const known = (await this.jobs.list()).flatMap(({ job }) => namesOf(job));
    const [unknown] = difference(names, ['_all', ...known]);
    if (unknown !== undefined) throw notFound(`No known job or group with id '${unknown}'`);
    return this.calendars.addJobs(calendar, names, await this.nativeNames());
  }

  async events(
    expression: string,
    { job_id, start = -Infinity, end = Infinity }: Period & { job_id?: string },
  ): Promise<CalendarEvent[]> {
    const jobs = job_id === undefined ? undefined : await this.jobs.list(job_id);
    const events = (await this.calendars.select(expression))
      .filter(({ job_ids }) => jobs?.some(({ job }) => reaches(job_ids, job)) ?? true)
      .flatMap((calendar) => calendar.events)
      .filter(({ start_time, end_time }) => end_time > start && start_time < end);
    return sortBy(events, 'start_time');
  }

  private requireChangeOfCalendar({ calendar_id: id, job_ids }: Calendar) {
    return requireChangeOfJobs(this.context, `calendar [${id}]`, (job) => reaches(job_ids, job));
  }

  private async nativeNames() {
    return (await this.jobs.runners.elasticsearch.all()).flatMap(namesOf);
  }
}
