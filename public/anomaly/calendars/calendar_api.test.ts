import type { ApiClient } from '../../api/client';
import { saveCalendar } from './calendar_api';
import type { CalendarWithEvents } from './calendar_api';

it('repeats no removal when a save is tried again', async () => {
  const event = { description: 'Holiday', start_time: 1, end_time: 2 };
  let stored: CalendarWithEvents = {
    calendar_id: 'days',
    job_ids: ['old'],
    events: [{ ...event, event_id: 'e' }],
  };
  const wanted = { ...stored, job_ids: ['new'], events: [event] };
  const api = {
    put: jest.fn(),
    delete: jest.fn(),
    post: jest.fn().mockRejectedValueOnce(new Error('refused')),
  };
  const save = () =>
    saveCalendar(api as unknown as ApiClient, stored, wanted, (now) => (stored = now));
  await expect(save()).rejects.toThrow('refused');
  await save();
  expect(api.put.mock.calls).toEqual([['/_ml/calendars/days/jobs/new']]);
  expect(api.delete.mock.calls).toEqual([
    ['/_ml/calendars/days/jobs/old'],
    ['/_ml/calendars/days/events/e'],
  ]);
  expect(api.post).toHaveBeenCalledTimes(2);
});
