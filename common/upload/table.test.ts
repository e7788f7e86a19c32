import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { convertFile, tableOf } from '../../test/support/tables';
import { LIMITS } from './types';

const CLEAN = 'time,city,value\n2024-01-13 10:00:00,Köln,1234.5\n2024-02-01 00:30:00,"A, B",-2\n';
const DOCUMENTS = [
  { time: '2024-01-13T10:00:00.000Z', city: 'Köln', value: 1234.5 },
  { time: '2024-02-01T00:30:00.000Z', city: 'A, B', value: -2 },
];
const LINES = DOCUMENTS.map((document) => JSON.stringify(document));
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const many = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => `${line(index)}\n`).join('');

describe.each([65_536, 7])('read in chunks of %i bytes', (chunkSize) => {
  it.each<[string, string | Uint8Array]>([
    ['a clean file', CLEAN],
    ['a byte-order mark', `\ufeff${CLEAN}`],
    ['UTF-16', utf16(`\ufeff${CLEAN}`)],
    ['big-endian UTF-16 with no mark', utf16(CLEAN).swap16()],
    ['Windows-1252', Buffer.from(CLEAN, 'latin1')],
    ['gzip', gzipSync(CLEAN)],
    ['Windows line endings', CLEAN.replaceAll('\n', '\r\n')],
    ['old Mac line endings', CLEAN.replaceAll('\n', '\r')],
    ['no last line ending', CLEAN.trim()],
    ['blank rows', CLEAN.replaceAll('\n', '\n\n,,\n')],
    ['title rows', `Report,,\nExported,2024-03-01,\n\n${CLEAN}`],
    ['a comment above the header', `# one, two, three\n${CLEAN}`],
    ['spaces in the header', CLEAN.replace('time,city,value', ' time , city,value ')],
    ['a delimiter after each line', CLEAN.replaceAll('\n', ',\n')],
    ['tabs', 'time\tcity\tvalue\n1705140000\tKöln\t1,234.5\n1706747400\tA, B\t(2)\n'],
    [
      'semicolons and decimal commas',
      'sep=;\ntime;city;value\n13.01.2024 10:00;Köln;1.234,5\n01.02.2024 00:30;A, B;−2\n',
    ],
    [
      'American dates',
      'time,city,value\n1/13/24 10:00 AM,Köln,"$1,234.50"\n2/1/24 12:30 AM,"A, B",-2\n',
    ],
    ['JSON Lines', `${LINES.join('\n\n')}\n`],
    ['a JSON array', JSON.stringify(DOCUMENTS)],
    ['an indented JSON array', JSON.stringify(DOCUMENTS, undefined, 2)],
    ['indented objects in a row', DOCUMENTS.map((d) => JSON.stringify(d, undefined, 2)).join('\n')],
    ['a wrapped JSON array', JSON.stringify({ total: 2, data: DOCUMENTS, next: null })],
  ])('%s gives the same documents', async (_, content) => {
    const { documents, badRows } = await convertFile(content, { chunkSize });
    expect({ documents, badRows }).toEqual({ documents: DOCUMENTS, badRows: [] });
  });
});

it('keeps any quoted text and its line number, wherever the chunks end', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'ab,"\n;é😀 '), maxLength: 12 });
  await fc.assert(
    fc.asyncProperty(text, fc.integer({ min: 1, max: 40 }), async (middle, chunkSize) => {
      const value = `x${middle}x`;
      const body = many(200, (n) => `${n},"${value.replaceAll('"', '""')}"`);
      const { documents, badRows } = await convertFile(`n,text\n${body}1,2,3\n`, { chunkSize });
      expect(documents).toEqual(Array.from({ length: 200 }, (_, n) => ({ n, text: value })));
      expect(badRows.map(({ line }) => line)).toEqual([2 + 200 * value.split('\n').length]);
    }),
    { numRuns: 25 },
  );
});

describe('bad rows', () => {
  it('are counted with their lines, and cost no other row', async () => {
    const rows = many(30_000, (n) => `${n},ok`);
    const { documents, badRows } = await convertFile(
      `n,note\n1,"never closed\n${rows}2\nn,note\n3,"a"b\n4,"fine"\nmany,x\n`,
    );
    expect(documents).toHaveLength(30_001);
    expect(badRows).toEqual([
      { line: 2, reason: 'a quote is not closed in [1,"never closed]' },
      { line: 30_003, reason: '2 cells expected but 1 found in [2]' },
      { line: 30_004, reason: 'the header is repeated' },
      { line: 30_005, reason: 'a quote is not closed in [3,"a"b]' },
      { line: 30_007, reason: '[many] in [n] is not a whole number' },
    ]);
  });

  it.each([
    ['first', `{"n":\n{"n":1}\n{"n":2}\n`, 1],
    ['second of three', `{"n":1}\n{"n":\n{"n":2}\n`, 2],
    ['last', `{"n":1}\n{"n":2}\n{"n":`, 3],
    ['not an object', `{"n":1}\n7\n{"n":2}\n`, 2],
    ['in an array', `[\n{"n":1},\n{"n":oops},\n{"n":2}\n]`, 3],
    ['too deep', `{"n":1}\n{"n":2}\n${'{"a":'.repeat(50)}1${'}'.repeat(50)}`, 3],
  ])('in JSON are found when %s', async (_, content, line) => {
    const { documents, badRows } = await convertFile(content);
    expect(documents).toEqual([{ n: 1 }, { n: 2 }]);
    expect(badRows.map((row) => row.line)).toEqual([line]);
  });
});

describe('a file that could be read in two ways', () => {
  const earlyDays = `when,n\n${many(9000, (n) => `01/02/2024 00:00,${n}`)}`;

  it('is settled by a date far down the file', async () => {
    const table = await tableOf(`${earlyDays}01/13/2024 00:00,1\n`);
    expect((await table.times(' WHEN'))(table.firstRows[0]!)).toBe(Date.UTC(2024, 0, 2));
  });

  it('is refused when no date settles it, until the order is given', async () => {
    const message = /\[01\/02\/2024 00:00\] in column \[when\].*day_first/;
    await expect((await tableOf(earlyDays)).times('when')).rejects.toThrow(message);
    await expect(convertFile(earlyDays)).rejects.toThrow(message);
    const { documents } = await convertFile(earlyDays, { timeFormat: 'day_first' });
    expect(documents[0].when).toBe('2024-02-01T00:00:00.000Z');
  });

  it('takes its decimal mark from a later row or another column, or is refused', async () => {
    const late = await tableOf(`a;n\n${many(20_000, () => 'x;1.250')}x;0,5\n`);
    expect((await late.numbers('n'))(late.firstRows[0]!)).toBe(1250);
    expect((await convertFile('a;b\n1,250;0,5\n')).documents).toEqual([{ a: 1.25, b: 0.5 }]);
    await expect(convertFile('a;b\n1,250;x\n')).rejects.toThrow(/\[1,250\].*decimal mark/);
  });

  it('says which code page it assumed, and asks where the script is not Western', async () => {
    const western = await convertFile(Buffer.from('a,b\n5 \x80,caf\xe9\n', 'latin1'));
    expect(western.documents).toEqual([{ a: 5, b: 'café' }]);
    expect(western.notices).toEqual([expect.stringContaining('windows-1252')]);
    const cyrillic = Buffer.from('city,n\n\xcc\xee\xf1\xea\xe2\xe0,1\n', 'latin1');
    await expect(convertFile(cyrillic)).rejects.toThrow('name its encoding');
    const { documents } = await convertFile(cyrillic, { encoding: 'windows-1251' });
    expect(documents).toEqual([{ city: 'Москва', n: 1 }]);
  });
});

it.each<[string, string | Uint8Array, RegExp]>([
  ['an empty file', ' \n', /is empty/],
  ['a workbook', 'PK\x03\x04', /spreadsheet workbook/],
  ['a binary file', Buffer.alloc(100), /not text/],
  ['a gzip file cut short', gzipSync(many(999, String)).subarray(0, 200), /damaged or cut short/],
  ['a JSON array cut short', '[{"a":1},{"a":', /cut short/],
  ['too many columns', many(2, () => 'a,'.repeat(LIMITS.columns) + 'a'), /limit is 5000/],
  ['an endless line', 'a,b '.repeat(LIMITS.rowLength / 3), /limit of 8 MB/],
])('refuses %s and names the cause', async (_, content, message) => {
  await expect(convertFile(content)).rejects.toThrow(message);
});

it('lists the columns when one is missing, and finds a JSON field that starts late', async () => {
  await expect((await tableOf(CLEAN)).numbers('bytes')).rejects.toThrow(
    'The file has no column [bytes]; it has [time], [city], [value].',
  );
  const table = await tableOf(`${many(9000, () => '{"a":1}')}{"Late":{"x":2}}`);
  expect((await table.numbers('late.x'))({ Late: { x: 2 } })).toBe(2);
});
