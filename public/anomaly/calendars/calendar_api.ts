import { useQuery } from '@tanstack/react-query';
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

/** Makes the requests that turn `before` into `after`. New events go last, so a retry adds them once. */
export async function saveCalendar(
  api: ApiClient,
  before: CalendarWithEvents,
  after: CalendarWithEvents,
) {
  const path = calendarPath(after.calendar_id);
  for (const job of after.job_ids.filter((id) => !before.job_ids.includes(id))) {
    await api.put(path + apiPath`/jobs/${job}`);
  }
  for (const job of before.job_ids.filter((id) => !after.job_ids.includes(id))) {
    await api.delete(path + apiPath`/jobs/${job}`);
  }
  for (const { event_id = '' } of before.events.filter((event) => !after.events.includes(event))) {
    await api.delete(path + apiPath`/events/${event_id}`);
  }
  const added = after.events.filter(({ event_id }) => event_id === undefined);
  if (added.length > 0) await api.post(`${path}/events`, { body: { events: added } });
}
