import type { estypes } from '@elastic/elasticsearch';
import { FAULTS, refuse, startFaultProxy } from '../../support/fault_proxy';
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
  ['POST', `${FEEDS}/feed/_stop?close_job=false`],
  ['POST', `${THEIRS}/_data?reset_start=1704067200000`, { time: 1 }],
  ['DELETE', '/_ml/_delete_expired_data/theirs?timeout=1h&requests_per_second=100'],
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
  const keen = { sensitivity: 'high' };
  await expectRefusal(api.send('POST', `${THEIRS}/_update`, keen), 400, 'sensitivity');
  await expectRefusal(
    api.send('PUT', `${JOBS}/x?runner=elasticsearch`, jobOver('logs', keen)),
    400,
    'sensitivity',
  );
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

it("passes an event's newer option to the cluster, unless a built-in job would ignore it", async () => {
  const shift = { description: 'Summer', start_time: 1, end_time: 2, force_time_shift: 3600 };
  const calendars = [
    { calendar_id: 'clocks', job_ids: ['theirs'] },
    { calendar_id: 'mixed', job_ids: ['shared'] },
  ];
  answer('GET', '/_ml/calendars', { count: 2, calendars });
  answer('GET', '/_ml/calendars/_all/events', { count: 0, events: [] });
  answer('GET', '/_ml/calendars/clocks/events', { count: 1, events: [shift] });
  answerTheRest();
  const post = (id: string) => api.send('POST', `/_ml/calendars/${id}/events`, { events: [shift] });
  expect((await post('clocks')).body.events).toMatchObject([shift]);
  await expectRefusal(post('mixed'), 400, 'force_time_shift');
  expect(sent()).toMatchObject([['POST', '/_ml/calendars/clocks/events', { events: [shift] }]]);
  await api.delete('/_ml/calendars/clocks');
});

describe('a change that reaches the cluster and is then cut short', () => {
  const CALENDAR = '/_ml/calendars/nights';
  const night = { description: 'Night', start_time: hours(0), end_time: hours(8) };
  const failStore = () =>
    proxy.inject(
      ({ method, path }) => method !== 'GET' && /-store\/_(doc|create)/.test(path),
      FAULTS.unavailable,
      Infinity,
    );

  it('finishes the creation of a filter when it is sent again', async () => {
    const filter = { filter_id: 'half', items: ['a'] };
    failStore();
    answerTheRest();
    expect((await api.send('PUT', '/_ml/filters/half', filter)).status).toBe(503);
    proxy.reset();
    answer('GET', '/_ml/filters/half', { count: 1, filters: [filter] });
    answerTheRest();
    await expectRefusal(api.send('PUT', '/_ml/filters/half', { items: ['b'] }), 400, 'exists');
    expect(await api.put('/_ml/filters/half', filter)).toEqual(filter);
    await expectRefusal(api.send('PUT', '/_ml/filters/half', filter), 400, 'exists');
    expect(sent()).toEqual([]);
  });

  it('does not ask twice for the removal of an item', async () => {
    const emptied = { filter_id: 'half', items: [] };
    answer('GET', '/_ml/filters/half', { count: 1, filters: [emptied] });
    answer('POST', '/_ml/filters/half/_update', emptied);
    answerTheRest();
    expect(await api.post('/_ml/filters/half/_update', { remove_items: ['a'] })).toEqual(emptied);
    expect(sent()).toEqual([['POST', '/_ml/filters/half/_update', { remove_items: [] }]]);
  });

  it('keeps the events of a calendar that was on its way to the cluster', async () => {
    proxy.inject(({ method }) => method === 'PUT', refuse(403, 'security_exception'));
    answerTheRest();
    await api.put(CALENDAR, {});
    await api.post(`${CALENDAR}/events`, { events: [night] });

    proxy.reset();
    answer('GET', '/_ml/calendars', {
      count: 1,
      calendars: [{ calendar_id: 'nights', job_ids: [] }],
    });
    answer('GET', '/_ml/calendars/_all/events', { count: 0, events: [] });
    answer('GET', `${CALENDAR}/events`, {
      count: 1,
      events: [{ ...night, calendar_id: 'nights' }],
    });
    answerTheRest();
    expect((await api.get(`${CALENDAR}/events`)).events).toMatchObject([night]);
    await api.put(`${CALENDAR}/jobs/theirs`);
    expect(sent()).toMatchObject([
      ['POST', `${CALENDAR}/events`, { events: [night] }],
      ['PUT', `${CALENDAR}/jobs/theirs`],
    ]);
  });

  it("leaves a deleted job in no calendar's copy, though the cluster's answer is lost", async () => {
    const namesIn = async () => (await api.get(CALENDAR)).calendars[0].job_ids;
    proxy.inject(
      ({ method }) => method === 'DELETE',
      async () => 'drop',
      Infinity,
    );
    answerTheRest();
    expect(await namesIn()).toEqual(['theirs']);
    expect((await api.send('DELETE', THEIRS)).status).toBeGreaterThanOrEqual(500);
    expect(await namesIn()).toEqual([]);
  });

  it('gives a new job its calendars before it opens, if its creation could not', async () => {
    proxy.inject(({ method }) => method === 'PUT', refuse(403, 'security_exception'));
    answerTheRest();
    await api.put('/_ml/calendars/weekends', { job_ids: ['shared'] });

    proxy.reset();
    proxy.inject(/^\/_ml\/calendars/, FAULTS.unavailable, Infinity);
    answerTheRest();
    await api.put(`${JOBS}/fresh`, jobOver('logs'));

    proxy.reset();
    answer('GET', '/_ml/calendars/weekends/events', { count: 0, events: [] });
    answerTheRest();
    await api.post(`${THEIRS}/_open`);
    expect(sent().map(([, path]) => path)).toEqual([
      '/_ml/calendars/weekends',
      '/_ml/calendars/weekends/jobs/shared',
      `${THEIRS}/_open`,
    ]);
  });
});

describe("a user who may list the cluster's jobs, but read none of its own indices", () => {
  function answerAsSecured() {
    const on = { enabled: true, available: true };
    answer('GET', '/_xpack', { features: { ml: on, security: on } });
    answer('GET', '/_security/_authenticate', { username: 'viewer' });
    answer('GET', '/_security/user/_privileges', { indices: [] });
    const index = { logs: { read: true }, [`${tidemark.prefix}-anomalies-shared`]: { read: true } };
    answer('POST', '/_security/user/_has_privileges', { index });
    answer('GET', `${JOBS}/_stats`, { jobs: [{ job_id: 'theirs', state: 'opened' }] });
    answer('GET', `${FEEDS}/_stats`, { datafeeds: [] });
    answerTheRest();
  }

  beforeAll(async () => {
    await tidemark.stop();
    proxy.reset();
    answerAsSecured();
    await tidemark.start(through(proxy));
  });
  beforeEach(answerAsSecured);

  it.each([
    ['results/records', '.ml-anomalies-*'],
    ['results/overall_buckets', '.ml-anomalies-*'],
    ['_forecast', '.ml-anomalies-*'],
    ['_delayed_data', '.ml-anomalies-*'],
    ['annotations', '.ml-annotations-read'],
    ['_messages', '.ml-notifications-*'],
  ])('is told what %s takes', (ending, index) =>
    expectRefusal(api.send('GET', `${THEIRS}/${ending}`), 403, `[read] privilege on [${index}]`),
  );

  it('is told so in the explorer, which still offers the built-in jobs', async () => {
    const { internal } = tidemark;
    await expectRefusal(
      internal.send('POST', '/anomaly/results/_recent', {}),
      403,
      '.ml-anomalies-*',
    );
    const { jobs } = await internal.post('/anomaly/results/_jobs', {});
    expect(jobs).toMatchObject([{ job_id: 'ours' }, { job_id: 'theirs' }]);
    await internal.post('/anomaly/results/_recent', { jobs: ['ours'] });
  });

  it('is not shown a green job, since late data may be unseen', async () => {
    expect((await api.get(`${THEIRS}/_stats`)).jobs[0].health).toMatchObject({
      status: 'yellow',
      issues: [
        { type: 'delayed_data_unknown', details: expect.stringContaining('.ml-annotations') },
      ],
    });
  });
});
