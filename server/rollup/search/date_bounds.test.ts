import { resolveDate } from './date_bounds';

const now = Date.parse('2024-03-13T10:20:30.400Z');

it.each([
  [1700000000000, {}, '2023-11-14T22:13:20.000Z'],
  ['1700000000', { format: 'epoch_second', roundUp: true }, '2023-11-14T22:13:20.999Z'],
  ['2024-01-02', {}, '2024-01-02T00:00:00.000Z'],
  ['2024-01-02', { roundUp: true, timeZone: 'Europe/Berlin' }, '2024-01-02T22:59:59.999Z'],
  ['2024-01', { roundUp: true }, '2024-01-01T23:59:59.999Z'],
  ['2024-01-02T03:04+01:00', { roundUp: true, timeZone: '-05:00' }, '2024-01-02T02:04:59.999Z'],
  ['2024-01-02T03:04:05.006Z', { roundUp: true }, '2024-01-02T03:04:05.006Z'],
  ['now-1h', { roundUp: true }, '2024-03-13T09:20:30.400Z'],
  ['now/w', {}, '2024-03-11T00:00:00.000Z'],
  ['now-3d/d', { roundUp: true, timeZone: 'America/New_York' }, '2024-03-11T03:59:59.999Z'],
  ['2024-01-31||+1M/d', {}, '2024-02-29T00:00:00.000Z'],
  ['02/01/2024', { format: 'yyyy||dd/MM/uuuu' }, '2024-01-02T00:00:00.000Z'],
  ['17/May/2015:10:05:03 +0200', { format: 'dd/MMM/yyyy:HH:mm:ss Z' }, '2015-05-17T08:05:03.000Z'],
])('reads %s with %j', (value, options, expected) => {
  expect(resolveDate(value, { now, roundUp: false, ...options })).toBe(Date.parse(expected));
});

it.each(['tomorrow', 'now-1x', '2024-13-01', '1e99', ''])('refuses "%s"', (value) => {
  expect(() => resolveDate(value, { now, roundUp: false })).toThrow('failed to parse date');
});
