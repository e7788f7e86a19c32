import type { estypes } from '@elastic/elasticsearch';
import { DAY } from '../../common/duration';
import { Chance, eventTimes } from './chance';
import type { Sample } from './sample';

const SEED = 2;
const HISTORY = 14 * DAY;
const JOB_ID = 'sample-web-traffic';

const PAGES = [
  { path: '/', method: 'GET', bytes: 14_000 },
  { path: '/products', method: 'GET', bytes: 52_000 },
  { path: '/search', method: 'GET', bytes: 23_000 },
  { path: '/assets/app.js', method: 'GET', bytes: 310_000 },
  { path: '/basket', method: 'POST', bytes: 2_400 },
  { path: '/checkout', method: 'POST', bytes: 5_800 },
];
const FAILURES = [404, 500, 403, 503];
const SYSTEMS = ['Windows', 'Android', 'iOS', 'macOS', 'Linux'];
const COUNTRIES = ['US', 'DE', 'GB', 'IN', 'FR', 'BR', 'JP'];

function* documents(end: number) {
  const chance = new Chance(SEED);
  for (const time of eventTimes(chance, end - HISTORY, end, 100)) {
    const { path, method, bytes } = chance.pick(PAGES);
    const client = chance.skewed(500);
    const status = chance.uniform() < 0.04 ? chance.pick(FAILURES) : 200;
    yield {
      '@timestamp': new Date(time).toISOString(),
      // These addresses are set aside for tests, and belong to nobody.
      client_ip: `198.18.${client >> 8}.${client & 255}`,
      country: COUNTRIES[client % COUNTRIES.length],
      os: SYSTEMS[client % SYSTEMS.length],
      method,
      path,
      status,
      bytes: Math.round((status === 200 ? bytes : 600) * (1 + 0.15 * chance.noise())),
      duration_ms: Math.round(80 * Math.exp(0.5 * chance.noise())),
    };
  }
}

export const webLogs: Sample = {
  name: 'web-logs',
  fields: {
    '@timestamp': 'date',
    client_ip: 'keyword',
    country: 'keyword',
    os: 'keyword',
    method: 'keyword',
    path: 'keyword',
    status: 'long',
    bytes: 'long',
    duration_ms: 'long',
  },
  documents,
  job: (index) => ({
    requests: [
      [
        'PUT',
        // Only the built-in runner can be told not to wait for its schedule.
        `/_rollup/job/${JOB_ID}?runner=tidemark`,
        {
          index_pattern: index,
          rollup_index: `${index}-hourly`,
          cron: '0 5 * * * ?',
          page_size: 1000,
          groups: {
            date_histogram: { field: '@timestamp', fixed_interval: '1h' },
            terms: { fields: ['method', 'os', 'status'] },
          },
          metrics: ['bytes', 'duration_ms'].map((field) => ({
            field,
            metrics: ['min', 'max', 'sum', 'avg', 'value_count'],
          })),
        },
      ],
      ['POST', `/_rollup/job/${JOB_ID}/_start`],
      ['POST', `/_rollup/job/${JOB_ID}/_schedule_now`],
    ],
    async isDone(call) {
      const { jobs } = await call<estypes.RollupGetJobsResponse>('GET', `/_rollup/job/${JOB_ID}`);
      return jobs.every(
        ({ stats, status }) => stats.rollups_indexed > 0 && status.job_state !== 'indexing',
      );
    },
  }),
};
