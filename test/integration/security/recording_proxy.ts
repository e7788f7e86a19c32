import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { request } from 'undici';
import { testClusterUrl } from '../../support/tidemark';
import { SECURED_URL } from './secured_cluster';

const FIXTURE = join(__dirname, '../../fixtures/security_answers.json');

interface Sent {
  method: string;
  path: string;
  body?: string;
  authorization?: string;
}

interface Answer {
  status: number;
  body: any;
}

/** By caller, then by request. */
type Answers = Record<string, Record<string, Answer>>;

export const recordedAnswers = (): Answers => JSON.parse(readFileSync(FIXTURE, 'utf8'));

const refusalIn = (answers: Answers) =>
  Object.entries(answers)
    .filter(([caller]) => caller.endsWith('(invalidated)'))
    .flatMap(([, own]) => Object.values(own))[0];

/** The version is among them because it decides whether Tidemark asks the others. */
const isRecorded = (path: string) => path === '/' || path.startsWith('/_security/');

export const IS_RECORDING = Boolean(SECURED_URL && process.env.TIDEMARK_RECORD);

/** A secured cluster refuses some requests before Tidemark asks, so a recording would lack those. */
export const dataClusterUrl = () => (SECURED_URL && !IS_RECORDING ? SECURED_URL : testClusterUrl());

async function forward(url: string, { method, path, body, authorization }: Sent) {
  const type = /_bulk|_msearch/.test(path) ? 'application/x-ndjson' : 'application/json';
  const response = await request(new URL(url).origin + path, {
    method: method as 'GET',
    headers: { authorization, 'content-type': type },
    body: body || undefined,
  });
  return { status: response.statusCode, text: await response.body.text() };
}

/**
 * With a secured cluster, passes everything to it and notes its security answers. Without one,
 * gives those answers again and passes the rest to the test cluster, which checks no privileges:
 * so every refusal that a test sees there is Tidemark's own.
 */
export async function startRecordingProxy(run: { prefix: string; password: string }) {
  const answers: Answers = SECURED_URL ? {} : recordedAnswers();
  const admin = new URL(SECURED_URL ?? 'http://admin:admin@localhost');
  const adminLogin = decodeURIComponent(`${admin.username}:${admin.password}`);
  /** What differs from run to run or is secret, and what stands for it in the recording. */
  const aliases = new Map([
    [adminLogin, 'admin:admin'],
    [run.password, 'PASSWORD'],
    [run.prefix, 'RUN'],
  ]);
  const keys: Array<{ id: string; name: string; secrets: string[]; isValid: boolean }> = [];
  const unrecorded: string[] = [];
  const dataRequests: Array<{ caller: string; path: string }> = [];

  const disguise = (original: string) =>
    [...aliases].reduce((result, [real, alias]) => result.replaceAll(real, alias), original);

  function callerOf({ authorization }: Sent) {
    const [scheme, encoded = ''] = (authorization ?? 'nobody').split(' ');
    const login = atob(encoded);
    const isEnded = keys.some(({ id, isValid }) => !isValid && login.startsWith(`${id}:`));
    return disguise(`${scheme} ${login}${isEnded ? ' (invalidated)' : ''}`);
  }

  function noteKeys(label: string, { id, name, api_key, encoded, invalidated_api_keys }: any) {
    for (const key of keys) if (invalidated_api_keys?.includes(key.id)) key.isValid = false;
    if (!api_key) return;
    keys.push({ id, name, secrets: [api_key, encoded], isValid: true });
    aliases.set(encoded, btoa(`${label}:SECRET`));
    aliases.set(id, label).set(api_key, 'SECRET');
  }

  const timesAsked = new Map<string, number>();

  async function ask(sent: Sent): Promise<Answer> {
    const caller = callerOf(sent);
    let asked = disguise(`${sent.method} ${sent.path} ${sent.body ?? ''}`.trim());
    let label = '';
    if (asked.startsWith('POST /_security/api_key')) {
      // The same request makes another key each time.
      const owner = /RUN-(\w+)/.exec(caller)![1];
      const purpose = JSON.parse(disguise(sent.body!)).name.replace(/.*\[(RUN-)?|\]/g, '');
      const nth = (timesAsked.get(caller + asked) ?? 0) + 1;
      timesAsked.set(caller + asked, nth);
      [label, asked] = [`${owner}-${purpose}-${nth}`, `${asked} #${nth}`];
    }
    if (SECURED_URL) {
      const { status, text: answer } = await forward(SECURED_URL, sent);
      noteKeys(label, JSON.parse(answer));
      (answers[caller] ??= {})[asked] = { status, body: JSON.parse(disguise(answer)) };
      return { status, body: JSON.parse(answer) };
    }
    // Timing decides which key is used once more after its end, and the refusal names no key.
    const recorded = caller.endsWith('(invalidated)')
      ? refusalIn(answers)
      : answers[caller]?.[asked];
    if (!recorded) {
      unrecorded.push(`${caller}: ${asked}`);
      return { status: 400, body: { error: `Not recorded: ${asked}` } };
    }
    const answer = JSON.parse(JSON.stringify(recorded).replaceAll('RUN-', `${run.prefix}-`));
    noteKeys(label, answer.body);
    return answer;
  }

  async function respond(sent: Sent) {
    const asText = ({ status, body }: Answer) => ({ status, text: JSON.stringify(body) });
    // Blocked as a proxy might, which leaves the built-in runners alone on either cluster.
    if (sent.path === '/_xpack') return { status: 404, text: '' };
    if (isRecorded(sent.path)) return asText(await ask(sent));
    const caller = callerOf(sent);
    dataRequests.push({ caller, path: sent.path });
    if (!caller.endsWith('(invalidated)')) return forward(dataClusterUrl(), sent);
    // The cluster refuses an invalidated key on every endpoint alike.
    return asText(
      await ask({ ...sent, method: 'GET', path: '/_security/_authenticate', body: '' }),
    );
  }

  const server = createServer(async (incoming, outgoing) => {
    try {
      const { method, url: path, headers } = incoming;
      const { authorization } = headers;
      const answer = await respond({ method, path, authorization, body: await text(incoming) });
      outgoing.writeHead(answer.status, { 'content-type': 'application/json' }).end(answer.text);
    } catch {
      outgoing.destroy();
    }
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const address = `127.0.0.1:${(server.address() as AddressInfo).port}`;

  return {
    url: `http://${address}`,
    adminUrl: `http://${admin.username}:${admin.password}@${address}`,
    /** Every key that the cluster has made, and whether it has since reported it invalidated. */
    keys,
    dataRequests,
    unrecorded,
    save() {
      const sorted = <T>(values: Record<string, T>) =>
        Object.entries(values).sort(([a], [b]) => (a < b ? -1 : 1));
      const line = ([asked, answer]: [string, Answer]) =>
        `    ${JSON.stringify(asked)}: ${JSON.stringify(answer)}`;
      const callers = sorted(answers).map(
        ([caller, own]) => `  "${caller}": {\n${sorted(own).map(line).join(',\n')}\n  }`,
      );
      writeFileSync(FIXTURE, `{\n${callers.join(',\n')}\n}\n`);
    },
    close() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}

export type RecordingProxy = Awaited<ReturnType<typeof startRecordingProxy>>;
