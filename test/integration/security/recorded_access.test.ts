import { startFaultProxy } from '../../support/fault_proxy';
import { eventually, httpClient } from '../../support/http';
import { TestTidemark } from '../../support/tidemark';
import { dataClusterUrl, IS_RECORDING, startRecordingProxy } from './recording_proxy';
import type { RecordingProxy } from './recording_proxy';
import {
  ANOMALY,
  create,
  createSource,
  hasRead,
  placementOf,
  remove,
  reauthorise,
  SAMPLE_JOBS,
  TRANSFORM,
} from './sample_jobs';
import type { Placement, SampleJob } from './sample_jobs';
import { basicAuth, SECURED_URL, SecuredCluster } from './secured_cluster';
import { signIn } from './team';
import type { Person } from './team';
import { listOf, notRefused, requestsAbout } from './visibility_rules';

const HOURS = 6;

let proxy: RecordingProxy;
let tidemark: TestTidemark;
const cluster = new SecuredCluster(undefined, () => proxy.adminUrl);
const people: Record<string, Person> = {};
const signedIn = (authorization: string) => signIn(() => tidemark.url, authorization);
const [source, foreign] = [cluster.name('logs-app'), cluster.name('other-app')];
const connectionTo = (url: string) => ({
  url,
  username: cluster.name('server'),
  password: cluster.password,
});

beforeAll(async () => {
  proxy = await startRecordingProxy(cluster);
  await createSource(cluster, 'logs-app', HOURS);
  await createSource(cluster, 'other-app', 1);
  const [reading, ...output] = cluster.documentedRole('team_operator').indices;
  const roles = {
    server: ['standalone_server'],
    operator: ['team_operator', 'standalone_all'],
    colleague: ['team_operator', 'standalone_all'],
    viewer: ['team_viewer', 'standalone_read'],
    reader: ['team_viewer', 'standalone_all'],
    outsider: [{ indices: [{ ...reading, names: [foreign] }, ...output] }, 'standalone_all'],
    keyless: [
      'team_operator',
      { applications: cluster.documentedRole('standalone_all').applications },
    ],
    uninvited: ['team_operator'],
  };
  for (const [name, given] of Object.entries(roles)) {
    people[name] = signedIn(await cluster.addUser(name, ...given));
  }
  tidemark = await new TestTidemark({
    clusterUrl: dataClusterUrl(),
    connection: connectionTo(proxy.url),
    requireAuth: true,
    settings: { indexPrefix: cluster.prefix },
  }).start();
});

const made: Array<[SampleJob, string]> = [];

afterEach(async () => {
  for (const [sample, id] of made.splice(0)) await remove(people.operator.api, sample, id);
  // If Tidemark is right to ask these, record again as docs/security.md describes.
  expect(proxy.unrecorded.splice(0)).toEqual([]);
});

afterAll(async () => {
  if (IS_RECORDING) proxy.save();
  await tidemark.close();
  if (SECURED_URL) await cluster.close();
  await proxy.close();
});

/** Jobs of a kind share their id and indices, which keeps the recording small. */
const placement = ({ kind }: SampleJob) => placementOf(cluster, kind.split(' ')[0], source);

async function make(sample: SampleJob, options: Partial<Placement> = {}, by = people.operator) {
  const job = { ...placement(sample), ...options };
  await create(by.api, sample, job);
  made.push([sample, job.id]);
  return job.id;
}

async function run(sample: SampleJob, name: string, by = people.operator) {
  const id = await make(sample, { id: `${placement(sample).id}-${name}` }, by);
  await sample.start(by.api, id);
  await hasRead(by.api, sample, id, 2 * HOURS);
  return id;
}

const validKeys = (id: string) =>
  proxy.keys.filter(({ name, isValid }) => isValid && name.includes(`[${id}]`));

const hasKeys = (id: string, count: number) =>
  eventually(() => expect(validKeys(id)).toHaveLength(count), 20_000);

/** Who has searched the source since the last call. */
const searchers = () =>
  new Set(
    proxy.dataRequests
      .splice(0)
      .filter(({ path }) => path.startsWith(`/${source}/_search`))
      .map(({ caller }) => caller),
  );

async function expectSealed(...secrets: string[]) {
  const store = `/.${cluster.prefix}-store`;
  await tidemark.cluster.post(`${store}/_refresh`);
  const stored = JSON.stringify(await tidemark.cluster.get(`${store}/_search?size=1000`));
  expect(stored).toContain('"credentials"');
  expect([...secrets, cluster.password].filter((secret) => stored.includes(secret))).toEqual([]);
}

describe.each(SAMPLE_JOBS)('the $kind', (sample) => {
  test('is read by its viewers, changed by its operators, and closed to the rest', async () => {
    const { viewer, reader, outsider } = people;
    const id = await make(sample);
    const requests = requestsAbout(sample, id);
    const writes = requests.filter(({ privilege }) => privilege === 'write');
    expect(writes.length).toBeGreaterThan(4);

    expect(await listOf(viewer, sample)).toContain(id);
    expect((await sample.progress(viewer.api, id)).read).toBe(0);
    expect(await notRefused(viewer, writes)).toEqual([]);
    expect(await notRefused(reader, writes)).toEqual([]);
    await expect(reader.api.delete(`${sample.base}/${id}`)).rejects.toThrow(/403.*\[write\]/);

    expect(await listOf(outsider, sample)).not.toContain(id);
    expect(await notRefused(outsider, requests)).toEqual([]);
  });

  test('cannot be created over, into or with a lookup in an index beyond its maker', async () => {
    const query = { terms: { host: { index: foreign, id: '1', path: 'host' } } };
    const elsewhere = { destination: cluster.name('else'), resultsName: cluster.name('else') };
    for (const options of [{ source: foreign }, elsewhere, { query }]) {
      await expect(make(sample, options)).rejects.toThrow(/: 403 .*(other-app|else)/);
    }
  });

  test('runs under a sealed key of whoever last changed it, which ends when it stops', async () => {
    searchers();
    const id = await run(sample, 'edited');
    const [first] = validKeys(id);
    const callers = [...searchers()].filter((caller) => !caller.includes('RUN-operator'));
    expect(callers).toEqual([expect.stringMatching(/^ApiKey operator-\w+-edited-1:/)]);
    await expectSealed(...first.secrets);

    await people.colleague.api.post(`${sample.base}/${id}/_update`, sample.update);
    await eventually(() => expect(first.isValid).toBe(false), 20_000);
    await hasKeys(id, 1);
    await sample.stop(people.operator.api, id);
    await hasKeys(id, 0);
  });

  test('fails when its key is revoked, and gets another at its next start', async () => {
    const id = await run(sample, 'revoked');
    const { api } = people.operator;
    await cluster.admin.delete('/_security/api_key', { ids: [validKeys(id)[0].id] });
    await reauthorise(api, sample, id);
    await hasKeys(id, 1);
    await api.delete(`${sample.base}/${id}?force=true`);
    await hasKeys(id, 0);
  });
});

test('a job does not start for someone to whom the cluster grants no key', async () => {
  const { api } = people.keyless;
  const id = await make(TRANSFORM, {}, people.keyless);
  await expect(TRANSFORM.start(api, id)).rejects.toThrow(/403.*manage_own_api_key/);
  expect((await TRANSFORM.progress(api, id)).stats.state).toBe('stopped');
});

test("a caller's own key runs the job, sealed, and outlives it", async () => {
  const own = httpClient(proxy.url, { authorization: people.operator.authorization });
  const key = await own.post('/_security/api_key', { name: 'script' });
  const script = signedIn(`ApiKey ${key.encoded}`);
  searchers();
  const id = await run(TRANSFORM, 'scripted', script);
  expect([...searchers()]).toEqual(['ApiKey operator-script-1:SECRET']);
  await expectSealed(key.api_key, key.encoded);
  await script.api.delete(`/_transform/${id}?force=true`);
  expect((await script.api.send('GET', '/status')).status).toBe(200);
  await own.delete('/_security/api_key', { ids: [key.id], owner: true });
  expect((await script.api.send('GET', '/status')).status).toBe(401);
});

test('a key with roles of its own is refused where the licence is unknown', async () => {
  const own = httpClient(proxy.url, { authorization: people.operator.authorization });
  const role = {
    ...cluster.documentedRole('standalone_all'),
    ...cluster.documentedRole('team_operator'),
  };
  const key = await own.post('/_security/api_key', { name: 'narrow', role_descriptors: { role } });
  const narrow = signedIn(`ApiKey ${key.encoded}`);
  await expect(make(TRANSFORM, {}, narrow)).rejects.toThrow(/403.*without role descriptors/);
});

test.each([
  ['a wrong password', 401, () => basicAuth(cluster.name('operator'), 'wrong')],
  ['an unknown key', 401, () => `ApiKey ${btoa('unknown:key')}`],
  ['no credentials', 401, () => ''],
  ['no access to Tidemark', 403, () => people.uninvited.authorization],
])('a caller with %s gets %i for the API and the pages', async (_name, status, header) => {
  for (const path of ['/api/tidemark/status', '/transforms']) {
    expect((await signedIn(header()).http.send('GET', path)).status).toBe(status);
  }
});

test("the results of the cluster's own anomaly job are refused by name, never shown as empty", async () => {
  // No cluster at hand is licensed to run one, so its configuration is given here.
  const front = await startFaultProxy(proxy.url);
  const give = (path: RegExp, body: object) =>
    front.inject(path, async () => ({ status: 200, text: JSON.stringify(body) }), Infinity);
  const on = { available: true, enabled: true };
  give(/^\/_xpack/, { features: { ml: on, security: on } });
  give(/^\/_ml\//, { jobs: [{ job_id: 'theirs', ...ANOMALY.body(placement(ANOMALY)) }] });

  const monitor = signedIn(
    await cluster.addUser('monitor', 'team_viewer', 'standalone_read', { cluster: ['monitor_ml'] }),
  );
  const documented = signedIn(
    await cluster.addUser('analyst', 'team_viewer', 'standalone_read', 'native_anomaly_viewer'),
  );
  const builtIn = signedIn(await cluster.addUser('stock', 'team_viewer', 'standalone_read'));
  await cluster.admin.put(`/_security/user/${cluster.name('stock')}`, {
    roles: [cluster.name('stock'), 'machine_learning_user'],
  });
  await tidemark.stop();
  await tidemark.start({ connection: connectionTo(front.url) });
  try {
    const job = `${ANOMALY.base}/theirs`;
    expect((await monitor.api.get(job)).count).toBe(1);
    for (const [part, index] of [
      ['results/records', '.ml-anomalies-*'],
      ['annotations', '.ml-annotations-read'],
      ['_messages', '.ml-notifications-*'],
    ]) {
      const { status, body } = await monitor.api.send('GET', `${job}/${part}`);
      expect([status, body.error?.reason]).toEqual([
        403,
        expect.stringContaining(`[read] privilege on [${index}]`),
      ]);
      for (const { api } of [documented, builtIn]) await api.get(`${job}/${part}`);
    }
  } finally {
    await tidemark.restart();
    await front.close();
  }
});

test('a job whose key was sealed under another encryption key fails and says so', async () => {
  const id = await run(TRANSFORM, 'rekeyed');
  await tidemark.stop();
  await tidemark.start({ encryptionKey: 'b'.repeat(32) });
  await eventually(async () => {
    const { stats } = await TRANSFORM.progress(people.operator.api, id);
    expect(stats.reason).toMatch(/To reauthorise it.*another encryption key/);
  });
});
