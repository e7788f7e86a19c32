import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { eventually, httpClient } from '../../support/http';
import { findProgram, freePort } from '../../support/programs';
import { startReceiver } from '../../support/receiver';
import { eventOf, HOSTILE, senderTo } from './events';

const program = findProgram('prometheus-alertmanager', 'alertmanager');

(program ? describe : describe.skip)('a real Alertmanager', () => {
  let folder, child, receiver, url;
  const active = (thread: string) =>
    httpClient(url).get(`/api/v2/alerts?filter=thread_id%3D${thread}`);
  const notified = (thread: string) =>
    receiver.requests.map(({ body }) => body).filter((n) => n.groupLabels.thread_id === thread);

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'tidemark-alertmanager-'));
    receiver = await startReceiver();
    const config = {
      route: { receiver: 'test', group_by: ['...'], group_wait: '0s', group_interval: '1s' },
      receivers: [{ name: 'test', webhook_configs: [{ url: receiver.url }] }],
    };
    writeFileSync(join(folder, 'config.yml'), JSON.stringify(config));
    url = `http://127.0.0.1:${await freePort()}`;
    const flags = [
      `--config.file=${join(folder, 'config.yml')}`,
      `--storage.path=${folder}`,
      `--web.listen-address=${new URL(url).host}`,
      '--cluster.listen-address=',
    ];
    child = spawn(program!, flags, { stdio: 'ignore' });
    await eventually(() => active('none'));
  });

  afterAll(async () => {
    child.kill('SIGKILL');
    await Promise.all([once(child, 'exit'), receiver.close()]);
    rmSync(folder, { recursive: true });
  });

  test.each([
    ['anomaly', ['opened', 'opened', 'escalated'], 'resolved', 'TidemarkAnomaly'],
    ['health', ['job_unhealthy', 'job_unhealthy'], 'job_healthy', 'TidemarkJobUnhealthy'],
  ] as const)('holds a thread of %s as one alert until it ends', async (id, events, last, name) => {
    const send = senderTo({ type: 'alertmanager', url, labels: { team: 'ops' } });
    // This server's clock is ahead, and the matter has only just begun.
    const timestamp = Date.now() + 20_000;
    const thread = { thread_id: id, started_at: timestamp, timestamp };
    for (const [at, event] of events.entries()) {
      const sent = await send(eventOf({ ...thread, event, score: 60 + at * 10 }, HOSTILE));
      expect(sent).toEqual({ status: 'sent' });
    }
    const [alert, ...others] = await active(id);
    expect(others).toEqual([]);
    expect(alert).toMatchObject({
      labels: { alertname: name, team: 'ops', job_id: 'web', alert_id: 'on-call' },
      annotations: { score: String(50 + events.length * 10) },
      generatorURL: eventOf().url,
    });
    expect(alert.annotations.description.split('\n')).toHaveLength(21);
    expect(Date.parse(alert.endsAt)).toBeGreaterThan(Date.now() + 50 * 60_000);
    await eventually(() => expect(notified(id)).toHaveLength(1));

    await send(eventOf({ ...thread, event: last }));
    expect(await active(id)).toEqual([]);
    await eventually(() => {
      expect(notified(id).map(({ status }) => status)).toEqual(['firing', 'resolved']);
    });
  });

  test('a test ends by itself, and one member of a cluster is enough', async () => {
    const down = await startReceiver();
    down.answer = (response) => response.destroy();
    const event = eventOf({ event: 'test', thread_id: 'trial', job_id: undefined, url: '/alerts' });
    const sendTo = (...urls: string[]) => senderTo({ type: 'alertmanager', url: urls })(event);
    expect(await sendTo(down.url, `${url}/api/v2/alerts`)).toEqual({ status: 'sent' });
    expect((await sendTo(down.url, `${url}/wrong`)).status).toBe('passing');
    expect((await sendTo(`${url}/wrong`)).status).toBe('lasting');
    await down.close();
    const [{ endsAt }] = await active('trial');
    expect(Date.parse(endsAt)).toBeLessThan(Date.now() + 6 * 60_000);
  });
});
