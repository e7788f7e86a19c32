import range from 'lodash/range';
import { alertSchema } from '../../../common/alerts/alert';
import { advanceThreads } from './threads';

const incident = (host: string, start: number, end: number, more = {}): any => ({
  incident_id: `${host.slice(0, 10)}@${start}`,
  job_id: 'web',
  detector_index: 0,
  function: 'mean',
  function_description: 'mean',
  partition_field_name: 'host',
  partition_field_value: host,
  ...{ start, end, state: 'open', score: 76, actual: [20], typical: [10] },
  ...more,
});

/** Looks at one job again and again. Times are in buckets of one millisecond. */
function follower(options = {}) {
  const config = alertSchema.parse({ jobs: ['web'], channels: ['ops'], ...options });
  const job = { id: 'web', bucketMs: 1, sources: [] };
  const state = { threads: [], news: [], after: 0 };
  function look(until: number, incidents: any[], now = 0) {
    const sighting = { job, incidents, after: state.after, isWhole: true, now };
    Object.assign(state, advanceThreads(state.threads, config, sighting), { after: until });
    return state.news.map(({ event, incident_count }) => `${event} ${incident_count}`);
  }
  return Object.assign(look, { state });
}

const over = { state: 'recovered' };

it('takes late-comers into the thread that they began with, and resolves when all have ended', () => {
  const look = follower();
  expect(look(11, [incident('a', 10, 11)])).toEqual(['opened 1']);
  expect(look(12, [incident('a', 10, 12), incident('b', 11, 12)])).toEqual([]);
  expect(look(20, [incident('a', 10, 12, over), incident('b', 11, 20)])).toEqual([]);
  const both = [incident('a', 10, 12, over), incident('b', 11, 20, { state: 'accepted' })];
  expect(look(21, both)).toEqual(['resolved 2']);
  expect(look.state.news[0].summary).toContain('1 of them did not return');
  expect(look(22, both)).toEqual([]);
  expect(look.state.threads).toEqual([]);
});

it('opens a thread of its own for an incident that begins later', () => {
  const look = follower();
  look(11, [incident('a', 10, 11)]);
  expect(look(16, [incident('a', 10, 16), incident('b', 15, 16)])).toEqual(['opened 1']);
});

it.each([
  ['its score rises by 20', [incident('a', 10, 12, { score: 96 })]],
  ['it goes five times as far', [incident('a', 10, 12, { actual: [60] })]],
  ['it spreads', range(6).map((n) => incident(`h${n}`, 11, 12))],
])('escalates once if %s', (_, worse) => {
  const look = follower();
  look(11, [incident('a', 10, 11)]);
  expect(look(12, [incident('a', 10, 12, { score: 95, actual: [59] })])).toEqual([]);
  const acknowledged = worse.map((one) => ({ ...one, acknowledged: { at: 1 } }));
  expect(look(12, acknowledged)).toEqual([]);
  expect(look(12, worse)).toEqual([`escalated ${worse.length}`]);
  const many = range(100).map((n) => incident(`h${n}`, 11, 13, { score: 100 }));
  expect(look(13, many)).toEqual([]);
});

it('tells once of an incident that came and went between two looks, even ahead of the checkpoint', () => {
  const look = follower();
  const incidents = [incident('a', 10, 11, over)];
  expect(look(5, incidents)).toEqual(['opened 1', 'resolved 1']);
  expect(look(20, incidents)).toEqual([]);
  expect(look(21, incidents)).toEqual([]);
});

it('knows an incident again that a re-analysis has given another start', () => {
  const look = follower();
  look(31, [incident('a', 10, 31)]);
  expect(look(32, [incident('a', 25, 32)])).toEqual([]);
});

it('withdraws an incident only once it has stayed missing', () => {
  const look = follower();
  look(11, [incident('a', 10, 11)]);
  expect(look(11, [], 1000)).toEqual([]);
  expect(look(12, [incident('a', 10, 12)], 9000)).toEqual([]);
  expect(look(12, [], 10_000)).toEqual([]);
  expect(look(12, [], 15_000)).toEqual(['resolved 0']);
});

it('tells of a silenced incident if it is still wrong when the silence ends', () => {
  const look = follower();
  expect(look(11, [incident('a', 10, 11, { silenced: {} })])).toEqual([]);
  expect(look(12, [incident('a', 10, 12)])).toEqual(['opened 1']);
});

it('stays small however many incidents are open', () => {
  const look = follower();
  const incidents = range(5000).map((n) => incident(`h${n}`, n, 5000));
  look(5000, incidents);
  const open = [...incidents];
  for (const n of range(80)) {
    open.push(incident(`later${n}`, 6000 + 10 * n, 6001 + 10 * n));
    look(6001 + 10 * n, n < 79 ? open.slice(4999) : open);
  }
  expect(look.state.threads).toHaveLength(50);
  expect(JSON.stringify(look.state.threads).length).toBeLessThan(20_000);
});

it('keeps values from the data to one short line', () => {
  const look = follower();
  look(11, [incident(`a\r\nBcc: x${'y'.repeat(30_000)}`, 10, 11)]);
  expect(look.state.news[0].summary).toMatch(/^Incident in web, mean of host a Bcc: .{1,200}$/);
  expect(JSON.stringify(look.state.news).length).toBeLessThan(3000);
});
