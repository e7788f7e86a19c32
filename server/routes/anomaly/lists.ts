import * as z from 'zod';
import {
  calendarEventSchema,
  filterUpdateSchema,
  putCalendarSchema,
  putFilterSchema,
} from '../../../common/anomaly/requests';
import { splitExpression } from '../../../common/id_patterns';
import { ACKNOWLEDGED } from '../../../common/jobs';
import { jobIdSchema, validate } from '../../../common/schema';
import * as lists from '../../anomaly/lists/list_service';
import { requireSameId } from '../../anomaly/names';
import { route } from '../route';
import { ANYWHERE, only, optionsIn, pageOf, paging, period } from './options';

const FILTER = '/_ml/filters/{filter_id}';
const CALENDAR = '/_ml/calendars/{calendar_id}';

export const filterRoutes = [
  route({
    method: 'GET',
    path: ['/_ml/filters', FILTER],
    privilege: 'read',
    query: only(paging),
    handler: async (context, { params, query }) =>
      pageOf('filters', await lists.getFilters(context, params.filter_id), query),
  }),
  route({
    method: 'PUT',
    path: FILTER,
    privilege: 'write',
    body: putFilterSchema,
    handler(context, { params, body }) {
      const filter_id = validate(jobIdSchema, params.filter_id, 'filter id');
      requireSameId('filter_id', body.filter_id, filter_id);
      return lists.createFilter(context, { filter_id, ...body });
    },
  }),
  route({
    method: 'POST',
    path: `${FILTER}/_update`,
    privilege: 'write',
    body: filterUpdateSchema,
    handler(context, { params, body }) {
      requireSameId('filter_id', body.filter_id, params.filter_id);
      return lists.updateFilter(context, params.filter_id, body);
    },
  }),
  route({
    method: 'DELETE',
    path: FILTER,
    privilege: 'write',
    handler: (context, { params }) =>
      lists.deleteFilter(context, params.filter_id).then(() => ACKNOWLEDGED),
  }),
];

export const calendarRoutes = [
  route({
    method: ['GET', 'POST'],
    path: ['/_ml/calendars', CALENDAR],
    privilege: 'read',
    ...ANYWHERE,
    async handler(context, request) {
      const page = optionsIn(request, paging);
      return pageOf(
        'calendars',
        await lists.getCalendars(context, request.params.calendar_id),
        page,
      );
    },
  }),
  route({
    method: 'PUT',
    path: CALENDAR,
    privilege: 'write',
    body: putCalendarSchema,
    handler(context, { params, body }) {
      const calendar_id = validate(jobIdSchema, params.calendar_id, 'calendar id');
      requireSameId('calendar_id', body.calendar_id, calendar_id);
      return lists.createCalendar(context, { calendar_id, ...body });
    },
  }),
  route({
    method: 'DELETE',
    path: CALENDAR,
    privilege: 'write',
    handler: (context, { params }) =>
      lists.deleteCalendar(context, params.calendar_id).then(() => ACKNOWLEDGED),
  }),
  route({
    method: 'PUT',
    path: `${CALENDAR}/jobs/{job_id}`,
    privilege: 'write',
    handler: (context, { params }) =>
      lists.addCalendarJobs(context, params.calendar_id, splitExpression(params.job_id)),
  }),
  route({
    method: 'DELETE',
    path: `${CALENDAR}/jobs/{job_id}`,
    privilege: 'write',
    handler: (context, { params }) =>
      lists.removeCalendarJobs(context, params.calendar_id, splitExpression(params.job_id)),
  }),
  route({
    method: 'GET',
    path: `${CALENDAR}/events`,
    privilege: 'read',
    query: only({ ...paging, ...period, job_id: z.string() }),
    handler: async (context, { params, query }) =>
      pageOf('events', await lists.getEvents(context, params.calendar_id, query), query),
  }),
  route({
    method: 'POST',
    path: `${CALENDAR}/events`,
    privilege: 'write',
    body: z.strictObject({
      events: z.array(calendarEventSchema).min(1, 'needs at least one event'),
    }),
    async handler(context, { params: { calendar_id }, body: { events } }) {
      events.forEach((event) => requireSameId('calendar_id', event.calendar_id, calendar_id));
      return { events: await lists.addEvents(context, calendar_id, events) };
    },
  }),
  route({
    method: 'DELETE',
    path: `${CALENDAR}/events/{event_id}`,
    privilege: 'write',
    handler: (context, { params }) =>
      lists.deleteEvent(context, params.calendar_id, params.event_id).then(() => ACKNOWLEDGED),
  }),
];
