import { findRunningJobs } from '../../../server/jobs/run_job';
import { Runtime } from '../../../server/jobs/runtime';
import { DEFAULT_SETTINGS } from '../../../server/settings';
import { connect } from '../../../standalone/server/connection';
import { IndexStore } from '../../../standalone/server/index_store';
import { testClusterUrl, useTidemark } from '../../support/tidemark';

const tidemark = useTidemark();
const { api } = tidemark;
const LISTS = {
  anomaly_job: '/_ml/anomaly_detectors',
  rollup_job: '/_rollup/job/_all',
  transform_job: '/_transform',
};
let connection;
let store;
let config;

beforeAll(async () => {
  connection = await connect({ url: testClusterUrl() });
  store = new IndexStore(connection.cluster, `.${tidemark.prefix}-store`);
  for (const collection of Object.keys(LISTS)) {
    await store.create(collection, 'later', '{"format":99,"value":{}}');
    await store.create(collection, 'torn', '{"format":1,"val');
  }
  config = {
    source: { index: await tidemark.createIndex('source', { host: 'keyword', at: 'date' }) },
    dest: { index: tidemark.name('latest') },
    latest: { unique_key: ['host'], sort: 'at' },
    sync: { time: { field: 'at' } },
  };
  await api.put('/_transform/sound?runner=tidemark', config);
  await api.post('/_transform/sound/_start');
});
afterAll(() => connection.close());

it.each(Object.entries(LISTS))('lists %s, naming what it cannot read', async (collection, path) => {
  expect((await api.get(path)).unreadable).toEqual([
    `[${collection}/later] was stored in format 99 by a newer Tidemark. Upgrade this server.`,
    expect.stringContaining(`[${collection}/torn] is damaged`),
  ]);
});

it('goes on with the other jobs, and warns once of each record', async () => {
  expect((await api.get('/_transform')).transforms).toMatchObject([{ id: 'sound' }]);
  const logger = { warn: jest.fn() };
  const transport = connection.transportAs(connection.authorization);
  const runtime = new Runtime({ transport, store, logger, settings: DEFAULT_SETTINGS });
  await findRunningJobs(runtime, ['transform']);
  expect(await findRunningJobs(runtime, ['transform'])).toMatchObject([{ id: 'sound' }]);
  expect(logger.warn).toHaveBeenCalledTimes(2);
});

it('leaves such a record alone, and its id taken', async () => {
  const { body } = await api.send('PUT', '/_transform/later', config);
  expect(body.error.type).toBe('resource_already_exists_exception');
  const { body: refusal } = await api.send('DELETE', '/_transform/later');
  expect(refusal.error.type).toBe('unsupported_format_exception');
  expect((await store.get('transform_job', 'later')).text).toContain('99');
});
