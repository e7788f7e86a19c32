import type { estypes } from '@elastic/elasticsearch';
import type { Calendar, CalendarEvent } from '../../../common/anomaly/api';
import type { ScheduledEvent } from '../../../common/anomaly/rules';
import type { Cluster } from '../../cluster/cluster';
import { ignoreMissing } from '../../cluster/errors';
import { path } from '../../cluster/path';
import { pathWithId } from './generated_ids';
import { askNative } from './shared_lists';

export type FullCalendar = Calendar & { events: CalendarEvent[] };

const EVERYTHING = { size: 10_000 };

const toEvent = (event: estypes.MlCalendarEvent) =>
  ({
    ...event,
    start_time: new Date(event.start_time).getTime(),
    end_time: new Date(event.end_time).getTime(),
  }) as CalendarEvent;

/** The cluster's own calendars. */
export class NativeCalendars {
  constructor(private readonly cluster: Cluster) {}

  async list(): Promise<FullCalendar[]> {
    const answer = await askNative(this.cluster, () =>
      this.cluster.request<estypes.MlGetCalendarsResponse>('GET', path`/_ml/calendars`, {
        query: EVERYTHING,
      }),
    );
    if (!answer?.calendars.length) return [];
    const events = await this.events('_all');
    return answer.calendars.map((calendar) => ({
      ...calendar,
      events: events.filter(({ calendar_id }) => calendar_id === calendar.calendar_id),
    }));
  }

  async find(id: string): Promise<FullCalendar | undefined> {
    return (await this.list()).find(({ calendar_id }) => calendar_id === id);
  }

  async events(id: string): Promise<CalendarEvent[]> {
    const { events } = await this.cluster.request<estypes.MlGetCalendarEventsResponse>(
      'GET',
      path`/_ml/calendars/${id}/events`,
      { query: EVERYTHING },
    );
    return events.map(toEvent);
  }

  create({ calendar_id, description, job_ids }: Calendar) {
    const body: Omit<estypes.MlPutCalendarRequest, 'calendar_id'> = { description, job_ids };
    const target = path`/_ml/calendars/${calendar_id}`;
    return this.cluster.request<estypes.MlPutCalendarResponse>('PUT', target, { body });
  }

  async delete(id: string): Promise<void> {
    await this.cluster.request('DELETE', path`/_ml/calendars/${id}`).catch(ignoreMissing);
  }

  async changeJobs(method: 'PUT' | 'DELETE', id: string, jobIds: string[]): Promise<void> {
    if (jobIds.length === 0) return;
    await this.cluster.request(method, path`/_ml/calendars/${id}/jobs/${jobIds}`);
  }

  /** Returns all the calendar's events, as only a listing tells the ids of the new ones. */
  async addEvents(id: string, added: Array<ScheduledEvent & Partial<CalendarEvent>>) {
    const events: estypes.MlCalendarEvent[] = added.map(({ event_id, ...event }) => event);
    if (events.length > 0) {
      await this.cluster.request('POST', path`/_ml/calendars/${id}/events`, { body: { events } });
    }
    return this.events(id);
  }

  async deleteEvent(id: string, eventId: string): Promise<void> {
    const target = pathWithId(path`/_ml/calendars/${id}/events`, eventId);
    await this.cluster.request('DELETE', target).catch(ignoreMissing);
  }
}
