import { useQuery } from '@tanstack/react-query';
import difference from 'lodash/difference';
import type { Calendar, CalendarEvent } from '../../../common/anomaly/api';
import type { ScheduledEvent } from '../../../common/anomaly/rules';
import { apiPath, useApi } from '../../api/client';
import type { ApiClient } from '../../api/client';

/** An event that has not been saved has no id. */
export type EventDraft = ScheduledEvent & { event_id?: string };

export type CalendarWithEvents = Calendar & { events: EventDraft[] };

export const calendarPath = (id: string) => apiPath`/_ml/calendars/${id}`;

const ALL = { size: 10_000 };

async function fetchCalendars(api: ApiClient, signal?: AbortSignal): Promise<CalendarWithEvents[]> {
  const [{ calendars }, { events }] = await Promise.all([
    api.get<{ calendars: Calendar[] }>('/_ml/calendars', { query: ALL, signal }),
    api.get<{ events: CalendarEvent[] }>('/_ml/calendars/_all/events', { query: ALL, signal }),
  ]);
  return calendars.map((calendar) => ({
    ...calendar,
    events: events.filter(({ calendar_id }) => calendar_id === calendar.calendar_id),
  }));
}

export function useCalendars() {
  const { api } = useApi();
  return useQuery(['calendars'], ({ signal }) => fetchCalendars(api, signal));
}

/**
 * Makes the requests that turn `before` into `after`. `onStep` hears what is stored by then, which
 * is the `before` of a retry. New events go last, so a retry adds them once.
 */
export async function saveCalendar(
  api: ApiClient,
  before: CalendarWithEvents,
  after: CalendarWithEvents,
  onStep: (stored: CalendarWithEvents) => void,
) {
  const path = calendarPath(after.calendar_id);
  let { job_ids, events } = before;
  for (const job of difference(after.job_ids, job_ids)) {
    await api.put(path + apiPath`/jobs/${job}`);
    job_ids = [...job_ids, job];
    onStep({ ...before, job_ids });
  }
  for (const job of difference(job_ids, after.job_ids)) {
    await api.delete(path + apiPath`/jobs/${job}`);
    job_ids = difference(job_ids, [job]);
    onStep({ ...before, job_ids });
  }
  for (const event of difference(events, after.events)) {
    await api.delete(path + apiPath`/events/${event.event_id ?? ''}`);
    events = difference(events, [event]);
    onStep({ ...before, job_ids, events });
  }
  const added = after.events.filter(({ event_id }) => event_id === undefined);
  if (added.length > 0) await api.post(`${path}/events`, { body: { events: added } });
}
