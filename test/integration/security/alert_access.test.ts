import { tmpdir } from 'node:os';
import { createChannels } from '../../../server/alerts/channels';
import { startServer } from '../../../standalone/server';
import { eventually } from '../../support/http';
import { startReceiver } from '../../support/receiver';
import { eventsOf, hasSent, hostsNamed, startFleet } from '../alerts/support';
import { expectRefusal } from '../anomaly/support';
import { SECURED_URL, SecuredCluster } from './secured_cluster';
import { useTeam } from './team';

(SECURED_URL ? describe : describe.skip)('alerts on a secured cluster', () => {
  const cluster = new SecuredCluster();
  const errors: string[] = [];
  let server;
  let receiver;

  beforeAll(async () => {
    await cluster.addUser('server', 'standalone_server');
    receiver = await startReceiver();
    const webhook = { type: 'webhook', url: receiver.url };
    const { origin: url } = new URL(SECURED_URL);
    server = await startServer({
      ...{ host: '127.0.0.1', port: 0, requireAuth: true, dataDir: tmpdir() },
      encryptionKey: 'a'.repeat(32),
      connection: { url, username: cluster.name('server'), password: cluster.password },
      settings: { indexPrefix: cluster.prefix, retryDelayMs: 20 },
      logger: { info() {}, warn() {}, error: (message) => errors.push(message) },
      channels: createChannels({
        ops: webhook,
        pager: { ...webhook, allow: { roles: [cluster.name('operator')] } },
      }),
    });
  });

  afterAll(async () => {
    await server?.stop();
    await Promise.all([cluster.close(), receiver.close()]);
    expect(errors).toEqual([]);
  });

  const roles = { read: 'standalone_read', all: 'standalone_all' };
  const team = useTeam({ cluster, url: () => server.url, roles, traces: async () => '' });

  it('tells nobody of a job whose data they cannot read', async () => {
    const { operator, outsider, viewer } = team;
    const alert = { jobs: ['*'], channels: ['ops'], job_health: true };
    await operator.api.put('/_alerts/early', alert);
    await outsider.api.put('/_alerts/prying', alert);
    const fleet = await startFleet(operator.api, 'web', hostsNamed(2), {
      results_index_name: cluster.name('team'),
      datafeed_config: { indices: [team.source] },
    });
    await operator.api.put('/_alerts/late', alert);
    await fleet.advance(1, { 'host-1': 500 });
    await hasSent(receiver, 'early', 'opened');
    await fleet.recover();
    await hasSent(receiver, 'early', 'opened', 'resolved');
    expect(eventsOf(receiver, 'prying')).toEqual([]);

    const idsFor = async ({ api }) => (await api.get('/_alerts')).alerts.map(({ id }) => id);
    expect(await idsFor(viewer)).toEqual(['early', 'late', 'prying']);
    expect(await idsFor(outsider)).toEqual(['early', 'prying']);
    expect((await viewer.api.get('/_alerts/early/_deliveries')).count).toBe(2);
    expect((await outsider.api.get('/_alerts/_deliveries')).count).toBe(0);
    expect((await outsider.api.post('/_alerts/_preview', alert)).jobs).toEqual([]);
    expect((await viewer.api.get('/_alerts/late')).alerts[0].status.health.status).toBe('green');
    await expectRefusal(outsider.api.send('DELETE', '/_alerts/late'), 403, '[read] privilege');
    expect((await viewer.api.send('PUT', '/_alerts/mine', alert)).status).toBe(403);
  });

  it('keeps a limited channel, and the alerts on it, to those who are allowed', async () => {
    const { operator, outsider } = team;
    const alert = { jobs: ['none'], channels: ['pager'] };
    const refused = (...request: [string, string, object?]) =>
      expectRefusal(outsider.api.send(...request), 403, 'limited to certain users');
    await operator.api.put('/_alerts/paging', alert);
    await refused('PUT', '/_alerts/mine', alert);
    await refused('PUT', '/_alerts/paging', { ...alert, channels: ['ops'] });
    await refused('POST', '/_alerts/paging/_test');
    await refused('DELETE', '/_alerts/paging');
    expect(await cluster.keysOf('operator', 'paging')).toHaveLength(1);
    await operator.api.delete('/_alerts/paging');
    expect(await cluster.keysOf('operator', 'paging')).toEqual([]);
  });

  it('says that its key was invalidated, until it is saved again', async () => {
    const { api } = team.operator;
    const alert = { jobs: ['web'], channels: ['ops'] };
    const healthOf = async () => JSON.stringify((await api.get('/_alerts/keyed')).alerts[0].status);
    await api.put('/_alerts/keyed', alert);
    const ids = await cluster.keysOf('operator', 'keyed');
    await cluster.admin.send('DELETE', '/_security/api_key', { ids });
    await api.post('/_ml/anomaly_detectors/web/_update', { groups: ['woken'] });
    await eventually(async () => expect(await healthOf()).toContain('save it again'));
    await api.put('/_alerts/keyed', alert);
    await eventually(async () => expect(await healthOf()).toContain('"green"'));
  });
});
