import { convertFile } from '../../test/support/tables';

const column = (name: string, values: string[]) =>
  convertFile(`id,${name}\n${values.map((value, id) => `${id},${value}`).join('\n')}`);

it.each<[string, string[], string, unknown]>([
  ['n', ['1', 'n/a', '-3'], 'long', 1],
  ['n', [...Array(20_000).fill('1'), '0.5'], 'double', 1],
  ['n', ['9007199254740993', '1'], 'long', 9007199254740993n],
  ['n', ['99999999999999999999', '1', '2'], 'keyword', '99999999999999999999'],
  ['postcode', ['01234', '50667', '80331'], 'keyword', '01234'],
  ['address', ['192.168.100.200', '192.168.100.201'], 'keyword', '192.168.100.200'],
  ['code', ['1', '2', '3', 'A', 'B'], 'keyword', '1'],
  ['country', ['NA', 'DE'], 'keyword', 'NA'],
  ['ok', ['TRUE', 'false'], 'boolean', true],
  ['note', ['x'.repeat(40_000)], 'text', 'x'.repeat(40_000)],
  ['bytes', ['1704067200', '1704067260'], 'long', 1704067200],
  ['response_time', ['120', '80'], 'long', 120],
  ['created_at', ['1704067200', '1704067260'], 'date', '2024-01-01T00:00:00.000Z'],
  ['day', ['20240131', '20240201'], 'date', '2024-01-31T00:00:00.000Z'],
  ['date', ['45292.5', '45293'], 'date', '2024-01-01T12:00:00.000Z'],
  ['t', ['17/May/2015:10:05:03 +0000'], 'date', '17/May/2015:10:05:03 +0000'],
])('types column %s, case %#', async (name, values, type, first) => {
  const { types, documents, badRows } = await column(name, values);
  expect([types[name], badRows]).toEqual([type, []]);
  expect(String(documents[0][name])).toBe(String(first));
  expect(typeof documents[0][name]).toBe(typeof first);
});

it('gives every column a field that the cluster accepts', async () => {
  const { documents } = await convertFile('_id,a,a.b,a,,__proto__,x..y\n1,2,3,4,5,6,7\n');
  expect(Object.entries(documents[0])).toEqual([
    ['original_id', 1],
    ['a_value', 2],
    ['a.b', 3],
    ['a_2', 4],
    ['column_5', 5],
    ['__proto__', 6],
    ['x.y', 7],
  ]);
});

it('keeps the shape of nested JSON, and converts inside it', async () => {
  const row = { at: { lat: 1, lon: 2 }, items: [{ sold: '13 Jan 2024', tags: ['a'] }], no: null };
  const { documents, types } = await convertFile(`${JSON.stringify(row)}\n`.repeat(2));
  expect(types).toMatchObject({ at: 'geo_point', 'items.sold': 'date', 'items.tags': 'keyword' });
  expect(documents[0]).toEqual({
    ...row,
    items: [{ sold: '2024-01-13T00:00:00.000Z', tags: ['a'] }],
  });
});

it('prefers the column that is named for time, unless another is chosen', async () => {
  const file = 'shipped,Timestamp,n\n2024-01-02,2024-01-01,60\n';
  expect((await convertFile(file)).timeColumn).toBe('Timestamp');
  const chosen = await convertFile(file, { timeField: 'N' });
  expect([chosen.timeColumn, chosen.documents[0].n]).toEqual(['n', '1970-01-01T00:01:00.000Z']);
});

it('loses no row of a file that has no header', async () => {
  const { documents, notices } = await convertFile('2024-01-01,a,1\n2024-01-02,b,2\n');
  expect(documents.map((document) => document.column_3)).toEqual([1, 2]);
  expect(notices).toEqual([expect.stringContaining('no header')]);
});

it.each<[string[], string, unknown[]]>([
  [['1.5%', '20 %', '-'], 'double', [1.5, 20, undefined]],
  [['12 ms', '0', '7ms'], 'long', [12, 0, 7]],
  [['12 ms', '1.1 s', '350µs', '9 ms', '1m30s'], 'double', [12, 1100, 0.35, 9, 90_000]],
  [['1 GiB', '512 MiB'], 'double', [1024, 512]],
  [['500 m', '2 km'], 'double', [500, 2000]],
  [['"-3,5 °C"', '"4,25 °C"'], 'double', [-3.5, 4.25]],
  [['3 items', '4 items'], 'long', [3, 4]],
  [['1 kg', '2 kg', '3 s', '4 s'], 'keyword', ['1 kg', '2 kg', '3 s', '4 s']],
  [['2xx', '5xx'], 'keyword', ['2xx', '5xx']],
])('reads the units of %j', async (values, type, expected) => {
  const { types, documents, badRows } = await column('x', values);
  expect([types.x, documents.map(({ x }) => x), badRows]).toEqual([type, expected, []]);
});

it.each<[string, object]>([
  ['Date,n,Time\n2024-01-31,1,13:05:00', {}],
  ['Datum;Uhrzeit\n31.01.2024;14.05.00', { timeZone: 'Europe/Berlin', timeField: 'uhrzeit' }],
  ['order_date,lap_time,order_time\n1/31/2024,00:09,1:05 PM', {}],
  ['20240131,13:05,7', {}],
  ['Date,Time\n45322,13:05', {}],
  ['day,time\n24/01/31,13:05', { timeFormat: 'yy/MM/dd' }],
  ['{"date":"2024-01-31 00:00:00","time":"13:05"}', {}],
  ['date,time,n\n20240131,130500,1', {}],
  ['at|n\n20240131-13:05:00:000|1', {}],
])('joins the date and the time of %j', async (file, options) => {
  const { documents, timeColumn } = await convertFile(file, options);
  expect(documents[0][timeColumn]).toBe('2024-01-31T13:05:00.000Z');
});

it('does not add a duration to a date', async () => {
  const { documents } = await convertFile('date,response_time\n2024-01-31,00:05:30\n');
  expect(documents).toEqual([{ date: '2024-01-31T00:00:00.000Z', response_time: '00:05:30' }]);
});
