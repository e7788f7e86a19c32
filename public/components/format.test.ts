import { formatBytes, formatNumber, formatTime, formatValue } from './format';

it('never rounds a whole number, nor a small one to zero', () => {
  expect([2747282740, 17.456, 0.012345, 0.0000123, 0].map(formatNumber)).toEqual([
    '2,747,282,740',
    '17.46',
    '0.0123',
    '1.23e-5',
    '0',
  ]);
});

it('tells apart values that are falsy', () => {
  expect([0, false, '', null].map(formatValue)).toEqual(['0', 'false', '(empty)', '–']);
});

it('shows times in the given zone, and sizes in fitting units', () => {
  expect(formatTime(0, 'America/New_York')).toBe('1969-12-31 19:00:00');
  expect([0, 1536, 5 * 1024 ** 3].map(formatBytes)).toEqual(['0 B', '1.5 KB', '5 GB']);
});
