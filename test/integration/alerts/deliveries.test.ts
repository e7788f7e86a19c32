import { createChannels } from '../../../server/alerts/channels';
import { eventually } from '../../support/http';
import { startReceiver } from '../../support/receiver';
import { TestTidemark } from '../../support/tidemark';
import { METRIC_FIELDS } from '../anomaly/support';
import { eventsOf, hasSent, startFleet } from './support';

const tidemark = new TestTidemark();
const { api } = tidemark;
let good;
let bad;
let options;

beforeAll(async () => {
  [good, bad] = await Promise.all([startReceiver(), startReceiver()]);
  const channels = new Map(
    createChannels({
      good: { type: 'webhook', url: good.url },
      bad: { type: 'webhook', url: bad.url },
    }),
  );
  channels.set('forgetful', { ...channels.get('good'), repeatMs: 200 });
  options = { channels, publicUrl: 'https://tidemark.example.com' };
  await tidemark.start(options);
});
afterAll(() => tidemark.close().finally(() => Promise.all([good.close(), bad.close()])));

const answerWith = (status: number, headers = {}) => {
  bad.answer = (response) => response.writeHead(status, headers).end();
};
const deliveriesOf = async (alert: string, query = '') =>
  (await api.get(`/_alerts/${alert}/_deliveries${query}`)).deliveries;
const statusOf = async (id: string) => (await api.get(`/_alerts/${id}`)).alerts[0].status;

async function watch(id: string, channels: string[]) {
  await api.put(`/_alerts/${id}`, { jobs: [id], channels });
  const fleet = await startFleet(api, id);
  await fleet.advance(1, { 'host-1': 500 });
  return fleet;
}

it('retries a receiver that is down, in order and across a restart, and holds up no other', async () => {
  answerWith(503);
  const fleet = await watch('down', ['bad', 'good']);
  await hasSent(good, 'down', 'opened');
  await fleet.recover();
  await hasSent(good, 'down', 'opened', 'resolved');
  const [opened, resolved] = eventsOf(good, 'down');
  expect(await deliveriesOf('down', '?state=pending')).toMatchObject([
    { event: 'resolved', channel: 'bad', attempts: 0 },
    { event: 'opened', channel: 'bad', reason: expect.stringContaining('503') },
  ]);
  expect((await statusOf('down')).health.status).toBe('yellow');

  await tidemark.stop();
  const refused = eventsOf(bad, 'down');
  expect(refused.length).toBeGreaterThan(1);
  answerWith(200);
  await tidemark.start(options);
  await eventually(async () =>
    expect(await statusOf('down')).toMatchObject({
      health: { status: 'green' },
      deliveries: { sent: 4, pending: 0, failed: 0, failed_attempts: refused.length },
    }),
  );
  expect(eventsOf(bad, 'down')).toEqual([...refused.map(() => opened), opened, resolved]);
  expect(eventsOf(good, 'down')).toHaveLength(2);
});

it('goes on to other channels while a receiver hangs', async () => {
  const held = [];
  bad.answer = (response) => held.push(response);
  const fleet = await watch('hung', ['bad', 'good']);
  await hasSent(bad, 'hung', 'opened');
  await fleet.recover();
  await hasSent(good, 'hung', 'opened', 'resolved');
  expect(await deliveriesOf('hung', '?state=pending')).toContainEqual(
    expect.objectContaining({ channel: 'bad', event: 'opened' }),
  );
  answerWith(200);
  held.forEach((response) => response.end());
  await eventually(async () => expect((await statusOf('hung')).deliveries.sent).toBe(4));
});

it('shows a lasting refusal, and does not try again', async () => {
  answerWith(404);
  const fleet = await watch('refused', ['bad']);
  await hasSent(bad, 'refused', 'opened');
  answerWith(200);
  await fleet.recover();
  await hasSent(bad, 'refused', 'opened', 'resolved');
  expect(await deliveriesOf('_all', '?state=failed')).toMatchObject([
    { alert_id: 'refused', event: 'opened', attempts: 1, reason: expect.stringContaining('404') },
  ]);
});

it('repeats what is open to a receiver that forgets, until it is over', async () => {
  const fleet = await watch('repeated', ['forgetful']);
  await eventually(() => expect(eventsOf(good, 'repeated').length).toBeGreaterThan(2));
  await fleet.recover();
  await eventually(async () => expect((await statusOf('repeated')).deliveries.sent).toBe(2));
  const events = eventsOf(good, 'repeated');
  expect(events.slice(0, -1)).toEqual(events.slice(1).map(() => events[0]));
  expect(events.at(-1).event).toBe('resolved');
});

it('closes what a deleted alert had opened, for those who had heard of it', async () => {
  answerWith(503);
  await watch('deleted', ['good', 'bad']);
  const { thread_id } = await hasSent(good, 'deleted', 'opened');
  await eventually(async () => expect((await statusOf('deleted')).deliveries.sent).toBe(1));
  await api.delete('/_alerts/deleted');
  await api.put('/_alerts/deleted', { jobs: ['none'], channels: ['good'] });
  expect(await hasSent(good, 'deleted', 'opened', 'resolved')).toMatchObject({
    thread_id,
    summary: expect.stringContaining('the alert was deleted'),
  });
  expect(eventsOf(bad, 'deleted').map(({ event }) => event)).not.toContain('resolved');
  expect(await deliveriesOf('deleted')).toEqual([]);
  await eventually(async () => {
    const { hits } = await tidemark.cluster.get(`/.${tidemark.prefix}-store/_search?size=999`);
    expect(hits.hits.map(({ _id }) => _id).join()).not.toContain('deleted/');
  });
  answerWith(200);
});

it('closes what was still on its way when its alert was deleted', async () => {
  const held = new Promise<any>((resolve) => (bad.answer = resolve));
  await watch('overtaken', ['bad']);
  const response = await held;
  answerWith(200);
  await api.delete('/_alerts/overtaken');
  response.end();
  await hasSent(bad, 'overtaken', 'opened', 'resolved');
});

it('reports jobs of every kind that fail, stall or run out of data, and their recovery', async () => {
  const recent = () => [{ time: Date.now(), host: 'a', value: 1 }];
  const [silent, blocked] = await Promise.all(
    ['silent', 'blocked'].map((name) => tidemark.createIndex(name, METRIC_FIELDS, recent())),
  );
  const health = { incidents: false, job_health: true, unhealthy_after: '3s' };
  await api.put('/_alerts/health', { jobs: ['sick-*'], channels: ['good'], ...health });
  await api.put('/_ml/anomaly_detectors/sick-anomaly', {
    analysis_config: { bucket_span: '1s', detectors: [{ function: 'count' }] },
    data_description: { time_field: 'time' },
    datafeed_config: { indices: [silent], frequency: '1s', query_delay: '2s' },
  });
  await api.post('/_ml/anomaly_detectors/sick-anomaly/_open');
  await api.post('/_ml/datafeeds/sick-anomaly/_start');
  await api.put('/_rollup/job/sick-rollup', {
    index_pattern: blocked,
    rollup_index: tidemark.name('rolled'),
    cron: '* * * * * ?',
    page_size: 100,
    groups: { date_histogram: { field: 'time', fixed_interval: '1h' } },
  });
  await api.post('/_rollup/job/sick-rollup/_start');
  await api.put('/_transform/sick-transform?runner=tidemark', {
    source: { index: blocked },
    dest: { index: tidemark.name('hosts') },
    sync: { time: { field: 'time', delay: '1s' } },
    frequency: '1s',
    settings: { unattended: true },
    latest: { unique_key: ['host'], sort: 'time' },
  });
  await api.post('/_transform/sick-transform/_start');
  await tidemark.cluster.post(`/${blocked}/_close`);

  const latest = () =>
    Object.fromEntries(
      eventsOf(good, 'health').map(({ job_type, event, problem }) => [
        job_type,
        `${event} ${problem.type}`,
      ]),
    );
  await eventually(() =>
    expect(latest()).toEqual({
      anomaly: 'job_unhealthy no_data',
      rollup: 'job_unhealthy failed',
      transform: 'job_unhealthy stalled',
    }),
  );
  await api.put('/_alerts/health', {
    jobs: ['sick-*'],
    channels: ['good'],
    ...health,
    unhealthy_after: '1h',
  });
  await api.post('/_rollup/job/sick-rollup/_stop');
  await eventually(() => expect(Object.values(latest()).join()).not.toContain('unhealthy'));
});
