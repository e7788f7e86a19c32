import { eventually } from '../../support/http';
import { at, EVERY_SECOND, useRollups } from './support';

const rollups = useRollups();
const { api, tidemark } = rollups;

const doc = (time: string, value: number, host = 'a') => ({
  _id: `${time}${host}${value}`,
  time: at(time),
  host,
  value,
});
const verify = (id: string, body?: object) => api.post(`/_rollup/job/${id}/_verify`, body);
const repair = (id: string, body?: object) => api.post(`/_rollup/job/${id}/_repair`, body);
const sumOf = async (index: string, host: string) => rollups.totals(index, { term: { host } });

it('picks up a late document by itself', async () => {
  const source = await rollups.source([doc('12:00', 1), doc('2024-01-02T12:00Z', 5)]);
  const { id, index } = await rollups.create(source, {
    cron: EVERY_SECOND,
    dates: { interval: '1d' },
  });
  await api.post(`/_rollup/job/${id}/_start`);
  await eventually(async () => expect(await rollups.totals(index)).toEqual([2, 6]));
  await tidemark.addDocuments(source, [doc('13:00', 2)]);
  await eventually(async () => expect(await rollups.totals(index)).toEqual([3, 8]));
  await rollups.stop(id);
  const { messages } = await api.get(`/_rollup/job/${id}/_messages`);
  expect(messages.map(({ message }: any) => message)).toContain(
    'Buckets repaired: 1. Late documents added: 1.',
  );
});

it('reports one from before its repair window until a repair adds it', async () => {
  const { id, index, source } = await rollups.rolled([
    doc('01:00', 1),
    doc('2024-02-01T00:00Z', 5),
  ]);
  await tidemark.addDocuments(source, [doc('2023-12-01T00:00Z', 2)]);
  const { health } = await rollups.run(id);
  expect(health).toMatchObject({
    status: 'yellow',
    issues: [{ type: 'late_documents', count: 1 }],
  });
  expect((await rollups.search(index, {})).rollup.warnings).toMatchObject([
    { type: 'late_documents' },
  ]);
  expect(await repair(id)).toEqual({
    buckets_repaired: 1,
    rows_written: 1,
    documents_added: 1,
    rows_kept: 0,
  });
  expect(await rollups.totals(index)).toEqual([3, 8]);
  expect((await rollups.get(id)).health).toEqual({ status: 'green' });
});

it('tells late, changed and deleted data apart, within a range', async () => {
  const hours = ['01:00', '02:00', '03:00', '04:00'];
  const { id, index, source } = await rollups.rolled(hours.map((time) => doc(time, 1)));
  await tidemark.cluster.delete(`/${source}/_doc/${doc('01:00', 1)._id}`);
  await tidemark.addDocuments(source, [{ ...doc('02:00', 1), value: 7 }, doc('03:30', 2)]);
  const report = await verify(id);
  expect(report).toMatchObject({
    range: { from: at('01:00'), until: at('05:00') },
    buckets_checked: 4,
    counts: { late_data: 1, changed: 1, raw_deleted: 1 },
  });
  expect(report.differences.map(({ kind, key }: any) => [kind, key])).toEqual([
    ['changed', at('02:00')],
    ['late_data', at('03:00')],
    ['raw_deleted', at('01:00')],
  ]);
  expect(report.timeline.map(({ matching }: any) => matching)).toEqual([0, 0, 0, 1]);
  expect(await verify(id, { start: '2024-01-01T03:59Z', size: 0 })).toMatchObject({
    count: 1,
    differences: [],
  });

  await repair(id, { end: at('02:01') });
  expect(await rollups.totals(index)).toEqual([4, 10]);
  await repair(id);
  expect(await rollups.totals(index)).toEqual([5, 12]);
  expect((await verify(id)).counts).toEqual({ late_data: 0, changed: 0, raw_deleted: 1 });
});

it('never replaces a row whose raw data is partly gone, even where late data hides the loss', async () => {
  const gone = [doc('01:00', 90), doc('01:00', 80, 'c'), doc('01:00', 70, 'd')];
  const { id, index, source } = await rollups.rolled([
    ...gone,
    doc('01:10', 1),
    doc('01:00', 2, 'b'),
  ]);
  await rollups.deleteRaw(source, { range: { value: { gte: 70 } } });
  await tidemark.addDocuments(source, [
    doc('01:20', 3, 'b'),
    doc('01:20', 4, 'c'),
    ...[5, 6].map((value) => doc('01:20', value, 'd')),
    doc('01:20', 7, 'e'),
  ]);
  expect(await repair(id)).toMatchObject({ rows_written: 2, rows_kept: 3 });
  await rollups.run(id);
  const sums = await Promise.all([...'abcde'].map((host) => sumOf(index, host)));
  expect(sums).toEqual([
    [2, 91],
    [2, 5],
    [1, 80],
    [1, 70],
    [1, 7],
  ]);
});

it('keeps every row when the source index is deleted', async () => {
  const { id, index, source } = await rollups.rolled([doc('01:00', 1)]);
  await tidemark.cluster.delete(`/${source}`);
  expect((await verify(id)).counts.raw_deleted).toBe(1);
  expect((await repair(id)).rows_written).toBe(0);
  expect(await rollups.totals(index)).toEqual([1, 1]);
});

it('verifies and repairs more buckets than fit one page', async () => {
  const minutes = Array.from({ length: 4000 }, (_, i) => ({ time: i * 60_000, value: 1 }));
  const { id, index, source } = await rollups.rolled(
    minutes.filter((_, i) => i % 2 === 1),
    {
      dates: { fixed_interval: '1m' },
    },
  );
  await tidemark.addDocuments(source, minutes.slice(1000));
  const report = await verify(id, { size: 5 });
  expect(report).toMatchObject({ buckets_checked: 3500, count: 3000, missed_documents: 3000 });
  expect(report.timeline.length).toBeLessThanOrEqual(121);
  await repair(id);
  expect(await rollups.totals(index)).toEqual([5000, 5000]);
});
