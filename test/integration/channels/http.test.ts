import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { startReceiver } from '../../support/receiver';
import type { TestReceiver } from '../../support/receiver';
import { eventOf, HOSTILE, onFakeClock, runOutOfTime, senderTo, UNANSWERED } from './events';

const SENT = { status: 'sent' };
let receiver: TestReceiver;
beforeEach(async () => (receiver = await startReceiver()));
afterEach(() => receiver.close());

describe('a webhook', () => {
  const webhook = (more = {}) => senderTo({ type: 'webhook', url: receiver.url, ...more });

  test('gets the event as it is, signed with each secret', async () => {
    const key = Buffer.from('0123456789abcdef01234567');
    const event = eventOf({}, HOSTILE);
    const send = webhook({
      url: `${receiver.url.replace('//', '//ann:p%40ss@')}/hook?a=1`,
      secret: [`whsec_${key.toString('base64')}`, 'plain text'],
      headers: { 'X-Team': 'ops' },
    });
    expect(await send(event)).toEqual(SENT);

    const [{ path, headers, text, body }] = receiver.requests;
    const signed = `${event.event_id}.${headers['webhook-timestamp']}.${text}`;
    const sign = (secret) => `v1,${createHmac('sha256', secret).update(signed).digest('base64')}`;
    expect([path, body]).toEqual(['/hook?a=1', event]);
    expect(Number(headers['webhook-timestamp'])).toBeCloseTo(Date.now() / 1000, -3);
    expect(headers).toMatchObject({
      authorization: `Basic ${btoa('ann:p@ss')}`,
      'x-team': 'ops',
      'webhook-id': event.event_id,
      'webhook-signature': `${sign(key)} ${sign('plain text')}`,
    });
  });

  test.each([
    [204, 'sent'],
    [400, 'lasting'],
    [410, 'lasting'],
    [408, 'passing'],
    [429, 'passing'],
    [503, 'passing'],
  ])('an answer of %i is %s, and nothing of it is repeated', async (code, status) => {
    receiver.answer = (response, { path }) => response.writeHead(code, path).end(path);
    const outcome = await webhook({ url: `${receiver.url}/hunter2` })();
    expect(outcome.status).toBe(status);
    expect(JSON.stringify(outcome)).not.toMatch(/hunter2|127\.0/);
  });

  test('a redirect is not followed', async () => {
    receiver.answer = (response) => response.writeHead(307, { location: '/elsewhere' }).end();
    expect(await webhook()()).toEqual({
      status: 'lasting',
      reason: 'The receiver answered 307 Temporary Redirect: redirects are not followed.',
    });
    expect(receiver.requests).toHaveLength(1);
  });

  test.each([
    ['30', 30_000],
    ['Fri, 01 Jan 2100 00:00:00 GMT', expect.closeTo(Date.UTC(2100, 0) - Date.now(), -6)],
    ['soon', undefined],
  ])('Retry-After: %s', async (header, retryAfterMs) => {
    receiver.answer = (response) => response.writeHead(429, { 'retry-after': header }).end();
    expect(await webhook()()).toEqual({
      status: 'passing',
      reason: expect.any(String),
      retryAfterMs,
    });
  });

  test('a receiver that is down, hangs up or never answers is to be tried again', async () => {
    const passing = (reason: string) => ({ status: 'passing', reason });
    receiver.answer = (response) => response.destroy();
    expect(await webhook()()).toEqual(passing('The receiver closed the connection (ECONNRESET).'));

    receiver.answer = runOutOfTime;
    expect(await onFakeClock(webhook())).toEqual(UNANSWERED);

    await receiver.close();
    expect(await webhook()()).toEqual(
      passing('The receiver refused the connection (ECONNREFUSED).'),
    );
  });

  test('an attempt through a silent proxy ends in time', async () => {
    const proxy = createServer().on('connect', (_request, socket) => {
      socket
        .on('error', () => undefined)
        .on('end', () => socket.end())
        .resume();
      runOutOfTime();
    });
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    const send = webhook({ proxy: `http://127.0.0.1:${(proxy.address() as any).port}` });
    expect(await onFakeClock(send)).toEqual(UNANSWERED);
    await once(proxy.close(), 'close');
  });

  test('is reached through a proxy', async () => {
    const tunnels: unknown[] = [];
    const proxy = createServer().on('connect', ({ url, headers }, socket) => {
      tunnels.push([url, headers['proxy-authorization']]);
      socket.write('HTTP/1.1 200 OK\r\n\r\n');
      const onward = connect(Number(new URL(receiver.url).port), '127.0.0.1');
      for (const end of [socket, onward]) end.on('error', () => undefined);
      socket.pipe(onward).pipe(socket);
    });
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    const outcome = await webhook({
      proxy: `http://a:b@127.0.0.1:${(proxy.address() as any).port}`,
    })();
    proxy.close();
    expect(outcome).toEqual(SENT);
    expect(tunnels).toEqual([[new URL(receiver.url).host, `Basic ${btoa('a:b')}`]]);
  });
});

describe('Slack', () => {
  const send = (event?) => senderTo({ type: 'slack', url: receiver.url })(event);

  test('gets values only as plain text, and one link', async () => {
    await send(eventOf({}, HOSTILE));
    const { text, mrkdwn, blocks } = receiver.requests[0].body;
    expect(blocks.pop().text).toMatchObject({
      type: 'mrkdwn',
      text: '<https://tidemark.example/anomalies/explorer?jobs=web&amp;incident=i1|Open in Tidemark>',
    });
    expect(mrkdwn).toBe(false);
    expect(text).toMatch(/^web: &lt;!channel&gt; @\u200bhere .* &amp; :fire: Bcc: eve@x.test /);
    for (const block of blocks)
      expect(block.text).toMatchObject({ type: 'plain_text', emoji: false });
    const lines = blocks.flatMap((block) => block.text.text.split('\n'));
    expect(lines).toHaveLength(22);
    expect(lines.at(-1)).toBe('and 10 more');
    expect(lines.join()).not.toMatch(/[<>\r\u202e]/);
  });

  test('gets no section over its limit, and no link without an address', async () => {
    await send(eventOf({ url: '/anomalies' }, '&😀'.repeat(5000)));
    for (const { text } of receiver.requests[0].body.blocks) {
      expect(text.type).toBe('plain_text');
      expect(text.text.length).toBeLessThanOrEqual(3000);
      expect(text.text).not.toMatch(/&(?!amp;)|\p{Cs}/u);
    }
  });

  test('its error is named', async () => {
    receiver.answer = (response) => response.writeHead(410).end('channel_is_archived');
    expect(await send()).toEqual({
      status: 'lasting',
      reason: 'The receiver answered 410 Gone: channel_is_archived.',
    });
  });
});

test('PagerDuty gets a thread under one key, within its limits', async () => {
  const routing_key = 'k'.repeat(32);
  const send = senderTo({ type: 'pagerduty', url: receiver.url, routing_key });
  await send(eventOf({ score: 60 }, 'é'.repeat(40_000)));
  await send(eventOf({ event: 'escalated', score: 95 }));
  await send(eventOf({ event: 'resolved' }));

  const [opened, escalated, resolved] = receiver.requests.map(({ body }) => body);
  const key = { routing_key, dedup_key: 't1' };
  const trigger = { ...key, event_action: 'trigger', links: [{ href: eventOf().url }] };
  expect(opened).toMatchObject({ ...trigger, payload: { source: 'web', severity: 'error' } });
  expect(Buffer.byteLength(opened.payload.summary)).toBeLessThanOrEqual(1024);
  expect(Buffer.byteLength(receiver.requests[0].text)).toBeLessThan(512_000);
  expect(escalated).toMatchObject({ ...trigger, payload: { severity: 'critical' } });
  expect(resolved).toEqual({ ...key, event_action: 'resolve' });
});
