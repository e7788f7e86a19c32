import { alertSchema } from '../../../common/alerts/alert';
import { DAY, HOUR, MINUTE } from '../../../common/duration';
import { followHealth } from './health';

const config = alertSchema.parse({ jobs: ['*'], channels: ['ops'], job_health: true });

function follower(period = MINUTE, bucketMs = 0) {
  const base = { type: 'rollup', id: 'r', sources: [], state: 'running', bucketMs };
  let vitals;
  return (now: number, job: object, missedMs = 0) => {
    const seen: any = { ...base, nextRunAfter: (time) => time + period, ...job };
    const outcome = followHealth(seen, config, { now, missedMs }, vitals);
    vitals = outcome.vitals;
    return outcome.news.map(({ event, problem }) => `${event} ${problem.type}`).join();
  };
}

it('tells of a stall, of the failure that ends it, and of the recovery, once each', () => {
  const look = follower();
  expect(look(0, { progress: 1, documents: 1 })).toBe('');
  expect(look(16 * MINUTE, { progress: 1, documents: 1 })).toBe('');
  expect(look(17 * MINUTE, { progress: 1, documents: 1 })).toBe('job_unhealthy stalled');
  expect(look(HOUR, { progress: 1, documents: 1 }, HOUR)).toBe('');
  expect(look(2 * HOUR, { state: 'failed' })).toBe('job_unhealthy failed');
  expect(look(3 * HOUR, { state: 'failed' })).toBe('');
  expect(look(4 * HOUR, { progress: 1, documents: 1 })).toBe('job_healthy failed');
});

it('expects no data before the job has had a whole bucket and a run to find it', () => {
  const look = follower(HOUR, DAY);
  look(0, { progress: 0, documents: 5 });
  expect(look(25 * HOUR, { progress: 25, documents: 5 })).toBe('');
  expect(look(26 * HOUR, { progress: 26, documents: 5 })).toBe('job_unhealthy no_data');
  expect(look(27 * HOUR, { progress: 27, documents: 6 })).toBe('job_healthy no_data');
});

it('blames no job for the time in which the server was down, or the job stopped', () => {
  const look = follower();
  look(0, { progress: 1 });
  expect(look(DAY, { progress: 1 }, DAY - MINUTE)).toBe('');
  expect(look(2 * DAY, { state: 'stopped', progress: 1 })).toBe('');
  expect(look(3 * DAY, { progress: 1 })).toBe('');
});
