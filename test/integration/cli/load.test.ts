import { importRows } from '../../../common/upload/import_rows';
import { profileTable } from '../../../common/upload/profile';
import { indexDestination } from '../../../server/upload/index_writer';
import { connect } from '../../../standalone/server/connection';
import { runCommand } from '../../support/command_line';
import { describeWithSharedData, sharedPath } from '../../support/shared_data';
import { tableOf } from '../../support/tables';
import { useTidemark } from '../../support/tidemark';

const tidemark = useTidemark();

const load = (args: string[], input?: string) =>
  runCommand(['load', ...args], input, { TIDEMARK_ELASTICSEARCH: tidemark.clusterUrl });
const countOf = async (index: string) => (await tidemark.cluster.get(`/${index}/_count`)).count;

describeWithSharedData('the web logs', () => {
  it('load whole, with their own time format', async () => {
    const index = tidemark.name('weblogs');
    const { code, stdout } = await load([
      sharedPath('data/weblogs/access.ndjson'),
      '--index',
      index,
    ]);
    expect([code, stdout.split('\n')[0]]).toEqual([0, `Loaded 10,000 rows into ${index}.`]);
    const { aggregations } = await tidemark.cluster.post(`/${index}/_search?size=0`, {
      aggs: {
        bytes: { stats: { field: 'bytes' } },
        first: { min: { field: 'time' } },
        clients: { terms: { field: 'remote_ip', size: 5000 } },
      },
    });
    expect(aggregations.bytes).toMatchObject({ sum: 2_747_282_740, count: 10_000 - 669 });
    expect(aggregations.first.value_as_string).toBe('2015-05-17T10:05:00.000Z');
    expect(aggregations.clients.buckets).toHaveLength(1753);
  });
});

it('adds to an index only when asked, and shows what the cluster rejects', async () => {
  const index = await tidemark.createIndex('hosts', { address: 'ip' }, [{ address: '10.0.0.1' }]);
  const file = 'address,n\n10.0.0.2,1\nnowhere,2\n';

  const refused = await load(['-', '--index', index], file);
  expect(refused).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(/already holds/),
  });
  expect(await countOf(index)).toBe(1);

  const added = await load(['-', '--index', index, '--append'], file);
  expect(added.code).toBe(1);
  expect(added.stderr).toContain('Left out 1 of 2 rows, which is more than 10%');
  expect(added.stderr).toMatch(/Skipped 1 bad row:\n {2}line 3: .*nowhere/);
  expect(await countOf(index)).toBe(2);

  const allowed = await load(['-', '--index', index, '--append', '--allow-bad-rows'], file);
  expect(allowed.code).toBe(0);

  const fractions = await load(['-', '--index', index, '--append'], 'address,n\n10.0.0.3,1.5\n');
  expect(fractions.stderr).toContain('[n] has fractions in the file');
});

it('creates nothing for a file that it cannot settle', async () => {
  const index = tidemark.name('unclear');
  const { code, stderr } = await load(['-', '--index', index], 'day,n\n01/02/2024,1\n');
  expect([code, stderr]).toEqual([1, expect.stringContaining('day_first or month_first')]);
  expect((await tidemark.cluster.send('GET', `/${index}`)).status).toBe(404);
});

it('adds numbers in the unit that the index has, or not at all', async () => {
  const index = tidemark.name('units');
  async function add(file: string) {
    const table = await tableOf(file);
    const { cluster, close } = await connect({ url: tidemark.clusterUrl });
    const { columns } = await profileTable(table, {});
    await importRows(table, columns, indexDestination(cluster, index, true)).finally(close);
    return [...table.notices];
  }
  await add('id,took,size\na,12 ms,1.5 kB\n');
  expect(await add('id,took,size\nb,2 s,250 B\n')).toContain(
    'Column [took] was converted to ms, as the index has it.',
  );
  await expect(add('id,took\nc,5 kg\n')).rejects.toThrow(/is in kg .* holds it in ms/);
  await expect(add('id,took\nc,5 µs\n')).rejects.toThrow('in whole ms');
  const { hits } = await tidemark.cluster.get(`/${index}/_search?sort=id`);
  expect(hits.hits.map(({ _source }: any) => _source)).toEqual([
    { id: 'a', took: 12, size: 1.5 },
    { id: 'b', took: 2000, size: 0.25 },
  ]);
});

describe('the upload routes', () => {
  it('store a page once, however often it is sent', async () => {
    const index = tidemark.name('twice');
    await tidemark.internal.put(`/upload/${index}`, { fields: [{ field: 'n', type: 'long' }] });
    const page = { id: 'a', documents: ['{"n":1}', '{"n":"x"}', '{"n":1}'] };
    for (let attempt = 0; attempt < 2; attempt++) {
      const { rejections } = await tidemark.internal.post(`/upload/${index}/_documents`, page);
      expect(rejections).toEqual([{ position: 1, reason: expect.stringContaining('[n]') }]);
    }
    await tidemark.internal.post(`/upload/${index}/_finish`);
    expect(await countOf(index)).toBe(2);
  });

  it('refuse a document of several lines, and a name of several indices', async () => {
    const send = (index: string, document: string) =>
      tidemark.internal.send('POST', `/upload/${index}/_documents`, {
        id: 'a',
        documents: [document],
      });
    expect((await send(tidemark.name('lines'), '{}\n{}')).status).toBe(400);
    expect((await send(tidemark.name('*'), '{}')).status).toBe(400);
  });
});
