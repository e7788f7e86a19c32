import { randomUUID } from 'node:crypto';
import difference from 'lodash/difference';
import intersection from 'lodash/intersection';
import sortBy from 'lodash/sortBy';
import union from 'lodash/union';
import type { Calendar, CalendarEvent } from '../../../common/anomaly/api';
import type { ScheduledEvent } from '../../../common/anomaly/rules';
import { badRequest, notFound } from '../../../common/errors';
import { Collection } from '../../store/collection';
import { NativeCalendars } from './native_calendars';
import type { FullCalendar } from './native_calendars';
import { askNative, offersMachineLearning } from './shared_lists';
import type { ListScope } from './shared_lists';

const MAX_EVENTS = 10_000;

interface StoredCalendar extends FullCalendar {
  /** Set if the cluster has the calendar: those of `job_ids` that it holds there. */
  native_job_ids?: string[];
}

interface NamedJob {
  job_id: string;
  groups?: string[];
}

export const namesOf = ({ job_id, groups = [] }: NamedJob) => [job_id, ...groups];

export const reaches = (jobIds: string[], job: NamedJob) =>
  intersection(jobIds, ['_all', ...namesOf(job)]).length > 0;

export const describeCalendar = ({ calendar_id, description, job_ids }: Calendar): Calendar => ({
  calendar_id,
  description,
  job_ids,
});

/** The cluster's word counts, but it cannot hold the names of built-in jobs. */
function merge(native: FullCalendar, stored: StoredCalendar | undefined): StoredCalendar {
  const builtIn = difference(stored?.job_ids, stored?.native_job_ids ?? []);
  return { ...native, job_ids: union(native.job_ids, builtIn), native_job_ids: native.job_ids };
}

export class Calendars {
  private readonly stored: Collection<StoredCalendar>;
  private readonly native: NativeCalendars;

  constructor(private readonly scope: ListScope) {
    this.stored = new Collection(scope.store, 'anomaly_calendar');
    this.native = new NativeCalendars(scope.cluster);
  }

  async list(): Promise<StoredCalendar[]> {
    const [native, stored] = await Promise.all([this.native.list(), this.stored.list()]);
    const byId = new Map(stored.map((calendar) => [calendar.calendar_id, calendar]));
    for (const one of native) byId.set(one.calendar_id, merge(one, byId.get(one.calendar_id)));
    return sortBy([...byId.values()], 'calendar_id');
  }

  async get(id: string): Promise<StoredCalendar> {
    const calendar = (await this.list()).find(({ calendar_id }) => calendar_id === id);
    if (!calendar) throw notFound(`No calendar with id [${id}]`);
    return calendar;
  }

  /** `nativeNames` are the ids and groups of the cluster's own jobs. */
  async create(calendar: Calendar, nativeNames: string[]): Promise<void> {
    const id = calendar.calendar_id;
    const taken = badRequest(
      `A calendar with id [${id}] already exists`,
      'resource_already_exists_exception',
    );
    if ((await this.list()).some(({ calendar_id }) => calendar_id === id)) throw taken;
    const job_ids = intersection(calendar.job_ids, ['_all', ...nativeNames]);
    const original = await askNative(this.scope.cluster, () =>
      this.native.create({ ...calendar, job_ids }),
    );
    const stored = { ...calendar, events: [], native_job_ids: original && job_ids };
    if (!(await this.stored.create(id, stored))) throw taken;
  }

  async delete(calendar: StoredCalendar): Promise<void> {
    if (await this.isInCluster(calendar)) await this.native.delete(calendar.calendar_id);
    await this.stored.delete(calendar.calendar_id);
  }

  async addJobs(calendar: StoredCalendar, names: string[], nativeNames: string[]) {
    const id = calendar.calendar_id;
    const isInCluster = await this.isInCluster(calendar);
    const known = isInCluster ? ['_all', ...nativeNames] : nativeNames;
    const sent = difference(intersection(names, known), calendar.native_job_ids ?? []);
    let published = {};
    if (isInCluster) {
      await this.native.changeJobs('PUT', id, sent);
      published = { native_job_ids: union(calendar.native_job_ids, sent) };
    } else if (sent.length > 0) {
      await this.native.create({ ...calendar, job_ids: sent });
      published = {
        native_job_ids: sent,
        events: await this.native.addEvents(id, calendar.events),
      };
    }
    return this.change(calendar, ({ job_ids }) => ({
      ...published,
      job_ids: union(job_ids, names),
    }));
  }

  async removeJobs(calendar: StoredCalendar, names: string[]) {
    if (await this.isInCluster(calendar)) {
      const sent = intersection(names, calendar.native_job_ids);
      await this.native.changeJobs('DELETE', calendar.calendar_id, sent);
    }
    return this.change(calendar, ({ job_ids, native_job_ids }) => ({
      job_ids: difference(job_ids, names),
      native_job_ids: native_job_ids && difference(native_job_ids, names),
    }));
  }

  /** Returns the new events, with their ids. */
  async addEvents(calendar: StoredCalendar, events: ScheduledEvent[]): Promise<CalendarEvent[]> {
    const { calendar_id } = calendar;
    if (calendar.events.length + events.length > MAX_EVENTS) {
      throw badRequest('A calendar holds at most 10,000 events');
    }
    if (await this.isInCluster(calendar)) {
      const all = await this.native.addEvents(calendar_id, events);
      await this.change(calendar, () => ({ events: all }));
      const old = new Set(calendar.events.map(({ event_id }) => event_id));
      return all.filter(({ event_id }) => !old.has(event_id));
    }
    const added = events.map((event) => ({ ...event, calendar_id, event_id: randomUUID() }));
    await this.change(calendar, (current) => ({ events: [...current.events, ...added] }));
    return added;
  }

  async deleteEvent(calendar: StoredCalendar, id: string): Promise<void> {
    if (!calendar.events.some(({ event_id }) => event_id === id)) {
      throw notFound(`No event with id [${id}] in calendar [${calendar.calendar_id}]`);
    }
    if (await this.isInCluster(calendar)) await this.native.deleteEvent(calendar.calendar_id, id);
    await this.change(calendar, ({ events }) => ({
      events: events.filter(({ event_id }) => event_id !== id),
    }));
  }

  /** Makes every calendar that names one of the cluster's own jobs known to the cluster. */
  async publish(job: NamedJob): Promise<void> {
    const known = ['_all', ...namesOf(job)];
    for (const calendar of await this.list()) {
      const unsent = difference(
        intersection(calendar.job_ids, known),
        calendar.native_job_ids ?? [],
      );
      if (unsent.length > 0) await this.addJobs(calendar, unsent, known);
    }
  }

  /** Takes a deleted job off the stored calendars. The cluster sees to its own. */
  async forgetJob(id: string): Promise<void> {
    for (const { calendar_id, job_ids } of await this.stored.list()) {
      if (!job_ids.includes(id)) continue;
      await this.stored.update(calendar_id, (current) => ({
        ...current,
        job_ids: difference(current.job_ids, [id]),
      }));
    }
  }

  private async isInCluster({ native_job_ids }: StoredCalendar): Promise<boolean> {
    return native_job_ids !== undefined && offersMachineLearning(this.scope.cluster);
  }

  private async change(
    calendar: StoredCalendar,
    changesTo: (current: StoredCalendar) => Partial<StoredCalendar>,
  ): Promise<StoredCalendar> {
    const isCopy = await this.isInCluster(calendar);
    return this.stored.upsert(calendar.calendar_id, (stored = calendar) => {
      const current = isCopy ? calendar : stored;
      return { ...current, ...changesTo(current) };
    });
  }
}
