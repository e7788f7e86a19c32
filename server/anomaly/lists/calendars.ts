import { randomUUID } from 'node:crypto';
import difference from 'lodash/difference';
import differenceBy from 'lodash/differenceBy';
import intersection from 'lodash/intersection';
import sortBy from 'lodash/sortBy';
import union from 'lodash/union';
import xor from 'lodash/xor';
import type { Calendar, CalendarEvent } from '../../../common/anomaly/api';
import type { ScheduledEvent } from '../../../common/anomaly/rules';
import { badRequest, notFound, taken } from '../../../common/errors';
import { selectByExpression } from '../../../common/id_patterns';
import { Collection } from '../../store/collection';
import { namesOf } from '../state/names';
import { NativeCalendars } from './native_calendars';
import type { FullCalendar } from './native_calendars';
import { askNative, offersMachineLearning } from './shared_lists';
import type { ListScope } from './shared_lists';

const MAX_EVENTS = 10_000;

interface StoredCalendar extends FullCalendar {
  /** Set if the cluster has the calendar: those of `job_ids` that it holds there. */
  native_job_ids?: string[];
}

type NamedJob = Parameters<typeof namesOf>[0];

const describeMissing = (id: string) => `No calendar with id [${id}]`;

export const reaches = (jobIds: string[], job: NamedJob) =>
  intersection(jobIds, ['_all', ...namesOf(job)]).length > 0;

export const describeCalendar = ({ calendar_id, description, job_ids }: Calendar): Calendar => ({
  calendar_id,
  description,
  job_ids,
});

function keyOf({ skip_result = true, skip_model_update = true, ...event }: ScheduledEvent) {
  return `${[event.start_time, event.end_time, skip_result, skip_model_update, event.description]}`;
}

/** The cluster's word counts, but it cannot hold the names of built-in jobs. */
function merge(native: FullCalendar, stored: StoredCalendar | undefined): StoredCalendar {
  // One that is still empty there was on its way to the cluster, and the store has the original.
  const isEmpty = native.job_ids.length + native.events.length === 0;
  if (stored && !stored.native_job_ids && isEmpty) return stored;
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

  async select(expression?: string): Promise<StoredCalendar[]> {
    return selectByExpression(await this.list(), expression, {
      namesOf: (one) => [one.calendar_id],
      describeMissing,
    });
  }

  async get(id: string): Promise<StoredCalendar> {
    const calendar = (await this.list()).find(({ calendar_id }) => calendar_id === id);
    if (!calendar) throw notFound(describeMissing(id));
    return calendar;
  }

  /** `nativeNames` are the ids and groups of the cluster's own jobs. */
  async create(calendar: Calendar, nativeNames: string[]): Promise<void> {
    const id = calendar.calendar_id;
    const exists = taken(`A calendar with id [${id}] already exists`);
    const job_ids = intersection(calendar.job_ids, ['_all', ...nativeNames]);
    const found = await this.native.find(id);
    const isSame =
      found?.events.length === 0 &&
      found.description === calendar.description &&
      xor(found.job_ids, job_ids).length === 0;
    if (found ? !isSame : await this.stored.get(id)) throw exists;
    const original =
      found ??
      (await askNative(this.scope.cluster, () => this.native.create({ ...calendar, job_ids })));
    const stored = { ...calendar, events: [], native_job_ids: original && job_ids };
    if (!(await this.stored.create(id, stored))) throw exists;
  }

  async delete(calendar: StoredCalendar): Promise<void> {
    const id = calendar.calendar_id;
    if ((await this.isInCluster(calendar)) || (await this.native.find(id)))
      await this.native.delete(id);
    await this.stored.delete(id);
  }

  async addJobs(given: StoredCalendar, names: string[], nativeNames: string[]) {
    const isNeededThere = intersection(names, nativeNames).length > 0;
    const calendar = isNeededThere ? await this.moveToCluster(given) : given;
    let { native_job_ids } = calendar;
    if (await this.isInCluster(calendar)) {
      const sent = difference(intersection(names, ['_all', ...nativeNames]), native_job_ids ?? []);
      await this.native.changeJobs('PUT', calendar.calendar_id, sent);
      native_job_ids = union(native_job_ids, sent);
    }
    return this.change(calendar, ({ job_ids }) => ({
      native_job_ids,
      job_ids: union(job_ids, names),
    }));
  }

  async removeJobs(calendar: StoredCalendar, names: string[]) {
    const id = calendar.calendar_id;
    const [absent] = difference(
      names,
      calendar.job_ids,
      (await this.stored.get(id))?.job_ids ?? [],
    );
    if (absent !== undefined) {
      throw badRequest(`Cannot remove [${absent}] as it is not present in calendar [${id}]`);
    }
    if (await this.isInCluster(calendar)) {
      await this.native.changeJobs('DELETE', id, intersection(names, calendar.native_job_ids));
    }
    return this.change(calendar, ({ job_ids, native_job_ids }) => ({
      job_ids: difference(job_ids, names),
      native_job_ids: native_job_ids && difference(native_job_ids, names),
    }));
  }

  /** Returns the events with their ids. One that the calendar already has is not added again. */
  async addEvents(calendar: StoredCalendar, given: ScheduledEvent[]): Promise<CalendarEvent[]> {
    const { calendar_id } = calendar;
    const fresh = differenceBy(given, calendar.events, keyOf);
    if (calendar.events.length + fresh.length > MAX_EVENTS) {
      throw badRequest('A calendar holds at most 10,000 events');
    }
    const added = fresh.map((event) => ({ ...event, calendar_id, event_id: randomUUID() }));
    const all =
      (await this.isInCluster(calendar)) && (await this.native.addEvents(calendar_id, fresh));
    const saved = await this.change(calendar, ({ events }) => ({
      events: all || [...events, ...added],
    }));
    const keys = new Set(given.map(keyOf));
    return saved.events.filter((event) => keys.has(keyOf(event)));
  }

  async deleteEvent(calendar: StoredCalendar, id: string): Promise<void> {
    const { events: copied = [] } = (await this.stored.get(calendar.calendar_id)) ?? {};
    if (![...calendar.events, ...copied].some(({ event_id }) => event_id === id)) {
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

  /**
   * Takes a deleted job off the stored calendars. The cluster sees to its own, and since its word
   * counts, the copies of those can lose the name before the deletion is certain.
   */
  async forgetJob(id: string, { onlyInCopies = false } = {}): Promise<void> {
    for (const { calendar_id, job_ids, native_job_ids } of await this.stored.list()) {
      if (!job_ids.includes(id) || (onlyInCopies && !native_job_ids?.includes(id))) continue;
      await this.stored.update(calendar_id, (current) => ({
        ...current,
        job_ids: difference(current.job_ids, [id]),
      }));
    }
  }

  /** The events go in one write, which makes the cluster's calendar the original. Jobs follow. */
  private async moveToCluster(calendar: StoredCalendar): Promise<StoredCalendar> {
    const id = calendar.calendar_id;
    if (await this.isInCluster(calendar)) return calendar;
    if (!(await this.native.find(id))) await this.native.create({ ...calendar, job_ids: [] });
    const events = await this.native.addEvents(id, calendar.events);
    return { ...calendar, events, native_job_ids: [] };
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
