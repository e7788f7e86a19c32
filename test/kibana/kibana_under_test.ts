import { basicAuth, SECURED_URL, SecuredCluster } from '../integration/security/secured_cluster';
import type { SecuredHost } from '../integration/security/team';
import { httpClient } from '../support/http';
import { KibanaNode } from './kibana_node';

const TARGET = process.env.TIDEMARK_KIBANA!;

/** Undefined where the tests were given a running Kibana, which they cannot start or stop. */
export const KIBANA_FOLDER = /^https?:/.test(TARGET) ? undefined : TARGET;

const { username, password } = new URL(SECURED_URL!);
export const SUPERUSER = basicAuth(decodeURIComponent(username), decodeURIComponent(password));

/** A Kibana for the enclosing suite, with the plugin's default index prefix. */
export function useKibana(settings?: () => object) {
  const cluster = new SecuredCluster('tidemark');
  const node = KIBANA_FOLDER === undefined ? undefined : new KibanaNode(KIBANA_FOLDER, settings);
  const url = () => node?.url ?? TARGET.replace(/\/$/, '');

  beforeAll(() => node?.start());
  afterAll(async () => {
    await cluster.close();
    await node?.close();
  });

  const host: SecuredHost = {
    cluster,
    url,
    roles: { read: 'kibana_read', all: 'kibana_all' },
    async traces() {
      const query = { terms: { type: ['tidemark-document', 'tidemark-api-key'] } };
      const stored = await cluster.admin.post('/.kibana/_search', { query, size: 1000 });
      return JSON.stringify(stored) + (node?.log ?? '');
    },
  };
  const headers = { authorization: SUPERUSER, 'x-elastic-internal-origin': 'tests' };
  return { ...host, node, superuser: httpClient(url, headers) };
}
