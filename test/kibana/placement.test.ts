import { setTimeout as sleep } from 'node:timers/promises';
import range from 'lodash/range';
import { FEEDS, jobOver, JOBS, METRIC_FIELDS } from '../integration/anomaly/support';
import { SECURED_URL } from '../integration/security/secured_cluster';
import { eventually, httpClient } from '../support/http';
import { TestTidemark } from '../support/tidemark';
import { KibanaNode } from './kibana_node';
import { KIBANA_FOLDER, SUPERUSER } from './kibana_under_test';

const withFolder = KIBANA_FOLDER ? test : test.skip;
const data = new TestTidemark({ clusterUrl: SECURED_URL });
const ids = range(4).map((n) => data.name(`placed-${n}`));
const apiOf = ({ url }: KibanaNode) =>
  httpClient(`${url}/api/tidemark`, { authorization: SUPERUSER });

async function records() {
  const query = { term: { type: 'tidemark-document' } };
  const { hits } = await data.cluster.post('/.kibana/_search', { query, size: 1000 });
  const all = hits.hits.map(({ _source }) => JSON.parse(_source['tidemark-document'].text).value);
  return ids.map((id) => all.find((record) => record.id === id && record.checkpoint));
}

/** The server of each job, which must stay the same while every job takes ten more steps. */
async function steadyPlacement(): Promise<string[]> {
  const serversOf = (found) => found.map(({ run }) => run.placement?.server);
  const before = await records();
  expect(serversOf(before)).not.toContain(undefined);
  for (let now = before; now.some(({ revision }, n) => revision < before[n].revision + 10);) {
    await sleep(500);
    expect(serversOf((now = await records()))).toEqual(serversOf(before));
  }
  return serversOf(before);
}

withFolder('a job stays on the node that holds its model, until that node is gone', async () => {
  const [first, second] = [0, 1].map(() => new KibanaNode(KIBANA_FOLDER!));
  const time = Date.now() - 2 * 3_600_000;
  const documents = range(50).map((host) => ({ time, host: `host-${host}`, value: host }));
  try {
    await first.start();
    const index = await data.createIndex('hosts', METRIC_FIELDS, documents);
    for (const id of ids) {
      await apiOf(first).put(`${JOBS}/${id}`, jobOver(index, { datafeed: { frequency: '3s' } }));
      await apiOf(first).post(`${JOBS}/${id}/_open`);
      await apiOf(first).post(`${FEEDS}/${id}/_start`);
    }
    await second.start();
    const [home] = await steadyPlacement();
    expect(await steadyPlacement()).toEqual(ids.map(() => home));

    await first.stop('SIGKILL');
    await eventually(async () => {
      for (const { run } of await records()) expect(run.placement?.server ?? home).not.toBe(home);
    }, 180_000);
    expect(await steadyPlacement()).not.toContain(home);
    const { jobs } = await apiOf(second).get(`${JOBS}/${ids}/_stats`);
    const whole = { health: { status: 'green' }, data_counts: { processed_record_count: 50 } };
    expect(jobs).toMatchObject(ids.map(() => whole));
  } finally {
    const api = apiOf(second.url ? second : first);
    for (const id of ids) await api.send('DELETE', `${JOBS}/${id}?force=true`).catch(() => {});
    await Promise.all([first.close(), second.close(), data.close()]);
  }
});
