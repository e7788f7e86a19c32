import fc from 'fast-check';
import { timeParser } from './times';

const INSTANT = Date.UTC(2015, 4, 17, 14, 5, 3);

it.each([
  '2015-05-17T14:05:03Z',
  '2015-05-17 14:05:03.000000',
  '2015-05-17T16:05:03+02:00',
  '2015-05-17 09:05:03-05',
  '2015-05-17T16:05:03+02:00[Europe/Berlin]',
  '2015/5/17 14:05:03 UTC',
  '20150517T140503Z',
  '17/May/2015:16:05:03 +0200',
  '17.05.2015, 14:05:03',
  '17. Mai 2015 14:05:03',
  '17-MAY-15 2:05:03 pm',
  'May 17, 2015 @ 14:05:03.000',
  'Sun, 17 May 2015 10:05:03 EDT',
  'Sun May 17 14:05:03 2015',
  'Sun May 17 14:05:03 UTC 2015',
  'Sun May 17 2015 16:05:03 GMT+0200 (Central European Summer Time)',
  ' 1431871503 ',
  '1431871503000',
  1431871503,
  1431871503000000000n,
])('reads %s', (text) => expect(timeParser('auto')(text)).toBe(INSTANT));

it.each([
  '',
  'soon',
  '2015-02-30',
  '2015-13-01',
  '2015-05-17 25:00',
  '2015-05-17 10:00 IST',
  '0x10',
  null,
  '1e300',
])('does not take [%s] for a time', (text) => expect(timeParser('auto')(text)).toBeNaN());

it.each([
  ["yyyy-dd-MM'T'HH:mm:ssX", '2015-17-05T14:05:03Z'],
  ['yy/MM/dd HH.mm.ss', '15/05/17 14.05.03'],
  ['dd/MMM/yyyy:HH:mm:ss Z', '17/May/2015:16:05:03 +0200'],
  ['yyyyMMddHHmmssSSS', '20150517140503000'],
  ['epoch_millis', String(INSTANT)],
])('follows the format %s', (format, text) => expect(timeParser(format)(text)).toBe(INSTANT));

it('refuses a format or a zone that it does not know', () => {
  expect(() => timeParser('%Y-%m-%d')).toThrow('Unknown time format [%Y-%m-%d]');
  expect(() => timeParser('auto', 'Mars/Base')).toThrow('Unknown time zone [Mars/Base]');
});

it('applies a zone, with its summer time, only to times that name none', () => {
  const parse = timeParser('auto', 'Europe/Berlin');
  expect(['2024-03-31 01:30', '2024-03-31 03:30', '2024-03-31T03:30Z'].map(parse)).toEqual([
    Date.UTC(2024, 2, 31, 0, 30),
    Date.UTC(2024, 2, 31, 1, 30),
    Date.UTC(2024, 2, 31, 3, 30),
  ]);
});

it('agrees with Date on any run of ISO times', () => {
  const parse = timeParser('auto');
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 0, max: 200_000_000 })), (offsets) => {
      const times = offsets.map((offset) => INSTANT + offset);
      expect(times.map((time) => parse(new Date(time).toISOString()))).toEqual(times);
    }),
  );
});
