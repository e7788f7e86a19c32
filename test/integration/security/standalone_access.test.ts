import { tmpdir } from 'node:os';
import { startServer } from '../../../standalone/server';
import type { RunningServer } from '../../../standalone/server';
import { httpClient } from '../../support/http';
import { describeKeys } from './key_rules';
import { describeRoles } from './role_rules';
import { basicAuth, SECURED_URL, SecuredCluster } from './secured_cluster';
import { useTeam } from './team';
import { describeVisibility } from './visibility_rules';

if (!SECURED_URL) {
  console.warn('Live access tests are skipped: TIDEMARK_SECURED_CLUSTER names no secured cluster.');
}

(SECURED_URL ? describe : describe.skip)('the standalone server on a secured cluster', () => {
  const cluster = new SecuredCluster();
  const logged: string[] = [];
  const errors: string[] = [];
  let server: RunningServer;

  beforeAll(async () => {
    await cluster.addUser('server', 'standalone_server');
    const log = (message: string) => void logged.push(message);
    server = await startServer({
      host: '127.0.0.1',
      port: 0,
      requireAuth: true,
      encryptionKey: 'a'.repeat(32),
      dataDir: tmpdir(),
      connection: {
        url: new URL(SECURED_URL!).origin,
        username: cluster.name('server'),
        password: cluster.password,
      },
      settings: { indexPrefix: cluster.prefix, retryDelayMs: 20 },
      logger: { info: log, warn: log, error: (message) => errors.push(message) },
    });
  });

  afterAll(async () => {
    await server?.stop();
    await cluster.close();
    expect(errors).toEqual([]);
  });

  const host = {
    cluster,
    url: () => server.url,
    roles: { read: 'standalone_read', all: 'standalone_all' },
    async traces() {
      const stored = await cluster.admin.get(`/.${cluster.prefix}-store/_search?size=1000`);
      return JSON.stringify([stored, logged, errors]);
    },
  };
  const team = useTeam(host);

  describeRoles(team);
  describeVisibility(host, team);
  describeKeys(host, team);

  test.each([
    ['no credentials', {}],
    ['a wrong password', { authorization: basicAuth(cluster.name('operator'), 'wrong') }],
    ['an unknown scheme', { authorization: 'Magic please' }],
  ])('a caller with %s gets neither the API nor a page', async (_name, headers) => {
    for (const path of ['/api/tidemark/status', '/transforms']) {
      expect((await httpClient(server.url, headers).send('GET', path)).status).toBe(401);
    }
  });
});
