import type { estypes } from '@elastic/elasticsearch';
import { refuse, startFaultProxy } from '../../support/fault_proxy';
import type { FaultProxy } from '../../support/fault_proxy';
import { TestTidemark, testClusterUrl } from '../../support/tidemark';
import { expectRefusal, FEEDS, hours, jobOver, JOBS, MEAN_BY_HOST, through } from './support';

/**
 * What Tidemark sends to a cluster with machine learning, and what it makes of the answers. The
 * proxy gives fixed answers and holds no state: what the cluster then does is the contract suite's.
 */
const tidemark = new TestTidemark();
const { api } = tidemark;
let proxy: FaultProxy;

const JOB = {
  job_id: 'theirs',
  groups: ['shared'],
  allow_lazy_open: false,
  analysis_config: { bucket_span: '1h', detectors: [MEAN_BY_HOST] },
  data_description: { time_field: 'time' },
  model_snapshot_retention_days: 10,
  results_index_name: 'shared',
  datafeed_config: {
    datafeed_id: 'feed',
    job_id: 'theirs',
    indices: ['logs'],
    query: { match_all: {} },
    delayed_data_check_config: { enabled: true },
  },
} satisfies estypes.MlJob;

function answer(method: string, path: string, body: object, times = Infinity) {
  const matches = (seen: any) => seen.method === method && seen.path.split('?')[0] === path;
  proxy.inject(matches, async () => ({ status: 200, text: JSON.stringify(body) }), times);
}

/** Later rules yield to earlier ones, so a test gives its own answers first. */
function answerTheRest() {
  answer('GET', '/', { cluster_name: 'licensed', version: { number: '8.19.0' } });
  answer('GET', '/_xpack', { features: { ml: { enabled: true, available: true } } });
  for (const name of ['_all', 'theirs']) {
    answer('GET', `${JOBS}/${name}`, { count: 1, jobs: [JOB] } satisfies estypes.MlGetJobsResponse);
  }
  proxy.inject(
    ({ method, path }) => method === 'GET' && /^\/_(ml|rollup)/.test(path),
    refuse(404, 'resource_not_found_exception'),
    Infinity,
  );
  proxy.inject(
    /^\/_ml/,
    async () => ({ status: 200, text: JSON.stringify({ ...JOB, model: {} }) }),
    Infinity,
  );
}

const sent = () =>
  proxy.requests
    .filter(({ method, path }) => method !== 'GET' && path.startsWith('/_ml'))
    .map(({ method, path, body }) => [
      method,
      decodeURIComponent(path),
      ...(body ? [JSON.parse(body)] : []),
    ]);

beforeAll(async () => {
  proxy = await startFaultProxy(testClusterUrl());
  answerTheRest();
  await tidemark.start(through(proxy));
});
beforeEach(() => proxy.reset());
afterAll(async () => {
  await tidemark.close();
  await proxy.close();
});

const THEIRS = `${JOBS}/theirs`;
const SNAPSHOT = `${THEIRS}/model_snapshots/17`;

it.each([
  ['PUT', `${JOBS}/new`, jobOver('logs', { an_option_of_a_later_version: 1 })],
  ['POST', `${THEIRS}/_update`, { description: 'x' }],
  ['POST', `${THEIRS}/_open?timeout=5m`],
  ['POST', `${THEIRS}/_close?force=true`],
  ['POST', `${THEIRS}/_flush`, { calc_interim: true, advance_time: '2024-01-01T00:00:00.000Z' }],
  ['POST', `${THEIRS}/_data`, { time: 1 }],
  ['POST', `${THEIRS}/_forecast`, { duration: '2d', max_model_memory: '30mb' }],
  ['POST', `${THEIRS}/_reset?delete_user_annotations=true`],
  ['DELETE', `${THEIRS}?wait_for_completion=false&force=true`],
  ['DELETE', '/_ml/_delete_expired_data/theirs'],
  ['POST', `${SNAPSHOT}/_update`, { retain: true }],
  ['POST', `${SNAPSHOT}/_revert`, { delete_intervening_results: true }],
  ['DELETE', SNAPSHOT],
  ['PUT', `${FEEDS}/second`, { job_id: 'theirs', indices: ['logs'] }],
  ['POST', `${FEEDS}/feed/_update`, { query_delay: '5m' }],
  ['POST', `${FEEDS}/feed/_start?end=2024-01-01T00:00:00.000Z`],
  ['POST', `${FEEDS}/feed/_stop?force=true&timeout=1m`],
  ['DELETE', `${FEEDS}/feed?force=true`],
  ['POST', `${JOBS}/_estimate_model_memory`, { analysis_config: {} }],
] as Array<[string, string, object?]>)('forwards %s %s', async (...call) => {
  answerTheRest();
  const [method, path, body] = call;
  expect((await api.send(method, path, body)).status).toBe(200);
  expect(sent()).toEqual([call]);
});

it("passes on the cluster's refusal", async () => {
  proxy.inject(/_open/, refuse(429, 'no_capacity_exception'));
  answerTheRest();
  await expectRefusal(api.send('POST', `${THEIRS}/_open`), 429, 'no_capacity_exception');
});

it('keeps what only the built-in runner offers from the cluster', async () => {
  answerTheRest();
  const zoned = { custom_settings: { time_zone: 'Europe/Berlin' } };
  const ours = await api.put(`${JOBS}/ours`, jobOver('logs', { ...zoned, groups: ['shared'] }));
  expect(ours.runner).toBe('tidemark');
  await expectRefusal(
    api.send('PUT', `${JOBS}/x?runner=elasticsearch`, jobOver('logs', zoned)),
    400,
    'time_zone',
  );
  await expectRefusal(api.send('POST', `${THEIRS}/_update`, zoned), 400, 'time_zone');
  await expectRefusal(api.send('POST', `${THEIRS}/_reanalyze`), 400, 'built-in runner');
  await expectRefusal(
    api.send('PUT', `${THEIRS}?runner=tidemark`, jobOver('logs')),
    400,
    'already used',
  );
  await expectRefusal(api.send('PUT', `${JOBS}/ours`, jobOver('logs')), 400, 'already used');
  expect(sent()).toEqual([]);
});

it('lists the jobs of both runners together, each with its health', async () => {
  const stats = {
    job_id: 'theirs',
    state: 'opened',
    model_size_stats: { memory_status: 'hard_limit' },
  };
  const datafeeds: estypes.MlDatafeedStats[] = [{ datafeed_id: 'feed', state: 'started' }];
  answer('GET', `${JOBS}/_stats`, { jobs: [stats] });
  answer('GET', `${FEEDS}/_stats`, { datafeeds });
  answerTheRest();
  expect((await api.get(`${JOBS}/shared/_stats`)).jobs).toMatchObject([
    { job_id: 'ours', runner: 'tidemark', health: { status: 'green' } },
    {
      job_id: 'theirs',
      runner: 'elasticsearch',
      health: { status: 'yellow', issues: [{ type: 'memory_hard_limit' }] },
    },
  ]);
  expect((await api.get(`${FEEDS}/_stats`)).datafeeds).toMatchObject([
    { datafeed_id: 'feed', job_id: 'theirs', state: 'started' },
    { datafeed_id: 'ours', state: 'stopped' },
  ]);
});

it("reads the results of the cluster's jobs from its own indices", async () => {
  answerTheRest();
  await api.get(`${THEIRS}/results/records`);
  expect(proxy.requests.map(({ path }) => path)).toContainEqual(
    expect.stringMatching(/^\/\.ml-anomalies-\*\/_search/),
  );
});

it('writes filters to the cluster, and keeps a copy for those who cannot read them there', async () => {
  const filter = { filter_id: 'safe', items: ['a', 'b'] } satisfies estypes.MlUpdateFilterResponse;
  answer('POST', '/_ml/filters/safe/_update', filter);
  answerTheRest();
  await api.put('/_ml/filters/safe', { items: ['a'] });
  await api.post('/_ml/filters/safe/_update', { add_items: ['b'] });
  expect(sent()).toEqual([
    ['PUT', '/_ml/filters/safe', { items: ['a'] }],
    ['POST', '/_ml/filters/safe/_update', { add_items: ['b'] }],
  ]);
  expect((await api.get('/_ml/filters/safe')).filters).toEqual([filter]);
});

it('gives the cluster a filter that it lacks before a job that uses it', async () => {
  answerTheRest();
  const custom_rules = [{ scope: { host: { filter_id: 'safe' } } }];
  await api.put(
    `${JOBS}/ruled`,
    jobOver('logs', { analysis: { detectors: [{ ...MEAN_BY_HOST, custom_rules }] } }),
  );
  expect(sent().map(([, path]) => path)).toEqual(['/_ml/filters/safe', `${JOBS}/ruled`]);
});

it("lets a built-in job join one of the cluster's calendars, without telling the cluster its name", async () => {
  const event = {
    calendar_id: 'days',
    event_id: '_Xy4AAAAAAAAAAAAAAAA',
    description: 'Off',
    start_time: hours(0),
    end_time: hours(1),
  };
  answer('GET', '/_ml/calendars', {
    count: 1,
    calendars: [{ calendar_id: 'days', job_ids: [] }],
  } satisfies estypes.MlGetCalendarsResponse);
  answer('GET', '/_ml/calendars/_all/events', {
    count: 1,
    events: [event],
  } satisfies estypes.MlGetCalendarEventsResponse);
  answerTheRest();
  expect((await api.put('/_ml/calendars/days/jobs/ours,theirs')).job_ids).toEqual([
    'ours',
    'theirs',
  ]);
  expect((await api.get('/_ml/calendars/_all/events?job_id=ours')).events).toEqual([event]);
  await api.delete(`/_ml/calendars/days/events/${event.event_id}`);
  expect(sent()).toEqual([
    ['PUT', '/_ml/calendars/days/jobs/theirs'],
    ['DELETE', `/_ml/calendars/days/events/${event.event_id}`],
  ]);
});
