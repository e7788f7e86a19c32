import { isSameZone, parseDateInterval, TimeGrid } from './date_interval';

describe('parseDateInterval', () => {
  it.each([
    ['1s', undefined],
    ['1m', 'minute'],
    ['60m', undefined],
    ['1d', 'day'],
    ['7d', undefined],
    ['1M', 'month'],
    ['quarter', 'quarter'],
  ])('reads the older interval %s as calendar unit %s', (interval, unit) => {
    expect(parseDateInterval({ interval }).unit).toBe(unit);
  });

  it.each([
    [{ calendar_interval: '2d' }, 'calendar interval'],
    [{ fixed_interval: '1M' }, 'fixed interval'],
    [{ fixed_interval: '0s' }, 'fixed interval'],
    [{ fixed_interval: '1h', calendar_interval: '1h' }, 'exactly one'],
    [{}, 'exactly one'],
  ])('refuses %j', (options, reason) => {
    expect(() => parseDateInterval(options)).toThrow(reason);
  });
});

it('knows one zone by its different names', () => {
  expect(isSameZone(undefined, '+00:00')).toBe(true);
  expect(isSameZone('Asia/Kolkata', 'Asia/Calcutta')).toBe(true);
  expect(isSameZone('-0530', '-05:30')).toBe(true);
  expect(isSameZone('Europe/London', 'UTC')).toBe(false);
});

it.each([
  ['1d', 'Europe/Berlin', '2024-03-31T12:00Z', '2024-03-30T23:00Z', '2024-03-31T22:00Z'],
  ['1d', 'America/Havana', '2023-11-05T12:00Z', '2023-11-05T04:00Z', '2023-11-06T05:00Z'],
  ['1w', 'UTC', '2024-01-07T12:00Z', '2024-01-01T00:00Z', '2024-01-08T00:00Z'],
  ['1M', '+05:30', '2024-02-10T00:00Z', '2024-01-31T18:30Z', '2024-02-29T18:30Z'],
  ['2h', 'Europe/Berlin', '2024-03-31T01:30Z', '2024-03-31T01:00Z', '2024-03-31T02:00Z'],
  ['24h', 'Europe/Berlin', '2024-10-27T12:00Z', '2024-10-26T22:00Z', '2024-10-27T23:00Z'],
])('finds the %s bucket in %s that holds %s', (interval, zone, time, start, end) => {
  const grid = new TimeGrid(parseDateInterval({ interval }), zone);
  expect(grid.floor(Date.parse(time))).toBe(Date.parse(start));
  expect(grid.next(Date.parse(time))).toBe(Date.parse(end));
});
