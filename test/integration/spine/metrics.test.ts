import { spawnSync } from 'node:child_process';
import { DAY, HOUR } from '../../../common/duration';
import { createChannels } from '../../../server/alerts/channels';
import { expose } from '../../../server/metrics/exposition';
import { eventually } from '../../support/http';
import { findProgram } from '../../support/programs';
import { startReceiver } from '../../support/receiver';
import { useTidemark } from '../../support/tidemark';
import { ANOMALY, create, hasRead, ROLLUP, TRANSFORM } from '../security/sample_jobs';

const channels = new Map();
const tidemark = useTidemark({ channels });
const { api } = tidemark;
const promtool = findProgram('promtool');

async function valueOf(name: string, ...labels: string[]) {
  const found = (await api.get('/metrics'))
    .split('\n')
    .filter(
      (line) => line.startsWith(`tidemark_${name}{`) && labels.every((l) => line.includes(l)),
    );
  expect(found.length).toBeLessThan(2);
  return found[0] && Number(found[0].split(' ').pop());
}

beforeAll(async () => {
  const fields = { time: 'date', host: 'keyword', value: 'long' };
  const documents = [1, 2, 3].map((days) => ({
    time: Date.now() - days * DAY,
    host: 'a',
    value: 1,
  }));
  const source = await tidemark.createIndex('source', fields, documents);
  for (const [id, sample] of Object.entries({ a: ANOMALY, r: ROLLUP, t: TRANSFORM })) {
    await create(api, sample, {
      id,
      source,
      destination: tidemark.name(id),
      resultsName: 'shared',
    });
    await sample.start(api, id);
    await hasRead(api, sample, id, 3);
  }
});

test('jobs that have caught up with old data are running, and only a rollup lags, by its newest row', async () => {
  for (const [id, type] of Object.entries({ a: 'anomaly', r: 'rollup', t: 'transform' })) {
    const job = `job_type="${type}",job_id="${id}",runner="tidemark"`;
    expect(await valueOf('job_status', job, 'state="running"')).toBe(1);
    expect(await valueOf('job_processed_documents_total', job)).toBe(3);
    await eventually(async () => {
      const lag = 1000 * (await valueOf('job_lag_seconds', job));
      expect(Math.abs(lag - (type === 'rollup' ? DAY : 0))).toBeLessThan(1.1 * HOUR);
    }, 20_000);
  }
  const [{ model_size_stats: model }] = (await api.get(`${ANOMALY.base}/a/_stats`)).jobs;
  expect(await valueOf('job_model_bytes')).toBeGreaterThan(0);
  expect(await valueOf('server_model_budget_bytes')).toBeGreaterThan(
    await valueOf('server_model_bytes'),
  );
  expect(await valueOf('job_model_limit_bytes')).toBe(model.model_bytes_memory_limit);
});

test('a stopped job has no lag, and a failed one and its refused message are counted', async () => {
  const receiver = await startReceiver();
  receiver.answer = (response) => response.writeHead(400).end();
  channels.set('ops', createChannels({ ops: { type: 'webhook', url: receiver.url } }).get('ops'));
  await api.put('/_alerts/watch', { jobs: ['bad'], job_health: true, channels: ['ops'] });
  await ROLLUP.stop(api, 'r');
  expect(await valueOf('job_lag_seconds', 'job_id="r"')).toBeUndefined();
  expect(await valueOf('jobs', '"rollup",state="stopped",health="green"')).toBe(1);

  const failed = '"transform",state="failed",health="red"';
  expect(await valueOf('jobs', failed)).toBe(0);
  const index = await tidemark.createIndex('refusing', { host: 'long' });
  const placement = { id: 'bad', source: tidemark.name('source'), destination: index };
  await create(api, TRANSFORM, { ...placement, resultsName: '' });
  await TRANSFORM.start(api, 'bad');
  await eventually(async () => expect(await valueOf('jobs', failed)).toBe(1));

  const ops = 'alert_id="watch",channel="ops"';
  await eventually(async () =>
    expect(await valueOf('deliveries_total', ops, '"failed"')).toBe(1),
  ).finally(receiver.close);
  expect(await valueOf('delivery_failed_attempts_total', ops)).toBe(1);
  expect(await valueOf('deliveries_pending', ops)).toBe(0);
});

(promtool ? test : test.skip)('promtool accepts them, and any text in a label', async () => {
  const odd = expose([{ name: 'odd', help: 'Odd.', samples: [[{ id: 'a"\\\n} 1é' }, 1e21]] }]);
  const input = (await api.get('/metrics')) + odd;
  const { status, stderr } = spawnSync(promtool!, ['check', 'metrics'], {
    input,
    encoding: 'utf8',
  });
  expect([status, stderr]).toEqual([0, '']);
});
