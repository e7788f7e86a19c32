import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:https';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import PostalMime from 'postal-mime';
import { SMTPServer } from 'smtp-server';
import { eventOf, HOSTILE, onFakeClock, runOutOfTime, senderTo, UNANSWERED } from './events';

const SENT = { status: 'sent' };
const folder = mkdtempSync(join(tmpdir(), 'tidemark-mail-'));
const [keyFile, ca] = [join(folder, 'key.pem'), join(folder, 'ca.pem')];
const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1`;
execFileSync('openssl', [...request.split(' '), '-keyout', keyFile, '-out', ca], { stdio: 'pipe' });
const identity = { key: readFileSync(keyFile), cert: readFileSync(ca) };
afterAll(() => rmSync(folder, { recursive: true }));

let server: any;
afterEach(() => new Promise((resolve) => server.close(resolve)));

const refusal = (responseCode: number, text = 'No') =>
  Object.assign(new Error(text), { responseCode });

async function startMail(options = {}) {
  const mails: any[] = [];
  server = new SMTPServer({
    ...identity,
    authOptional: true,
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth: ({ username, password }, _session, done) =>
      password === 'right' ? done(null, { user: username }) : done(refusal(535, password)),
    async onData(stream, { envelope, secure, user }, done) {
      const recipients = envelope.rcptTo.map(({ address }) => address);
      mails.push({ ...(await PostalMime.parse(await buffer(stream))), recipients, secure, user });
      done();
    },
    ...options,
  }).on('error', () => undefined);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.server.address();
  const base = { type: 'email', host: '127.0.0.1', port, ca, from: 'Tidemark <t@x.test>' };
  return { mails, sender: (more = {}) => senderTo({ ...base, to: 'ops@x.test', ...more }) };
}

test('a thread is a conversation, in which values are only text', async () => {
  const { mails, sender } = await startMail();
  const send = sender({ user: 'ann', password: 'right' });
  for (const event of ['opened', 'opened', 'resolved'] as const) {
    expect(await send(eventOf({ event }, event === 'opened' ? HOSTILE : '東京'))).toEqual(SENT);
  }
  const [opened, again, resolved] = mails;
  expect(opened).toMatchObject({ recipients: ['ops@x.test'], secure: true, user: 'ann' });
  expect([opened.bcc, opened.html]).toEqual([undefined, undefined]);
  expect(opened.subject).toMatch(/^\[Tidemark\] web: <!channel> .* Bcc: eve@x.test .*=0A.* wrong$/);
  const lines = opened.text.trim().split('\n');
  expect(lines.slice(22)).toEqual(['and 10 more', '', eventOf().url]);
  expect(again.messageId).toBe(opened.messageId);
  expect(resolved.messageId).not.toBe(opened.messageId);
  expect(resolved).toMatchObject({
    inReplyTo: opened.messageId,
    subject: '[Tidemark] web: 東京 is wrong',
  });
});

test('a password travels only encrypted, unless the operator says otherwise', async () => {
  const { mails, sender } = await startMail({
    disabledCommands: ['STARTTLS'],
    allowInsecureAuth: true,
  });
  const login = { user: 'ann', password: 'right' };
  expect(await sender(login)()).toMatchObject({
    reason: expect.stringMatching(/refused STARTTLS/),
  });
  expect(await sender({ ...login, tls: 'none' })()).toEqual(SENT);
  expect(await sender()()).toEqual(SENT);
  expect(mails.map(({ user }) => user || undefined)).toEqual(['ann', undefined]);
});

test('refusals are told by their codes alone', async () => {
  const { sender } = await startMail({
    secure: true,
    onMailFrom: (_from, _session, done) => done(refusal(451)),
  });
  const send = (more = {}) => sender({ tls: 'implicit', ...more })();
  expect(await send({ user: 'ann', password: 'hunter2' })).toEqual({
    status: 'lasting',
    reason: 'The mail server refused the user and password (535).',
  });
  expect(await send()).toEqual({
    status: 'passing',
    reason: 'The mail server refused the sender (451).',
  });
  expect((await send({ ca: undefined })).reason).toMatch(/certificate is not trusted/);
  await new Promise((resolve) => server.close(resolve));
  expect((await send()).reason).toBe('The receiver refused the connection (ECONNREFUSED).');
});

test('only a recipient who was put off gets the next attempt', async () => {
  const codes = { 'busy@x.test': [450], 'gone@x.test': [550] };
  const { mails, sender } = await startMail({
    onRcptTo({ address }, _session, done) {
      const code = codes[address]?.pop();
      done(code && refusal(code));
    },
  });
  const send = sender({ to: ['ops@x.test', 'busy@x.test', 'gone@x.test'] });
  expect(await send()).toEqual({
    status: 'passing',
    reason: 'The mail server refused a recipient (450). It took the message for 1 of 3 recipients.',
  });
  expect(await send()).toEqual(SENT);
  expect(mails.map(({ recipients }) => recipients)).toEqual([['ops@x.test'], ['busy@x.test']]);
});

test('an attempt on a silent server ends in time', async () => {
  const { sender } = await startMail({ onConnect: runOutOfTime });
  expect(await onFakeClock(sender())).toEqual(UNANSWERED);
});

test('`ca` serves HTTPS too', async () => {
  server = createServer(identity, (_request, response) => response.end());
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const webhook = { type: 'webhook', url: `https://127.0.0.1:${server.address().port}` };
  expect(await senderTo({ ...webhook, ca })()).toEqual(SENT);
  expect((await senderTo(webhook)()).reason).toMatch(/certificate is not trusted/);
});
