import { formatDuration, parseDuration } from './duration';

it.each([
  ['15m', 900_000],
  ['36h', 129_600_000],
  ['1500ms', 1500],
  ['2d', 172_800_000],
])('reads and writes %s', (text, millis) => {
  expect(parseDuration(text)).toBe(millis);
  expect(formatDuration(millis)).toBe(text);
});

it.each(['1M', '1.5h', '-1s', '15', '1w', '', '1constructor', `${'9'.repeat(30)}d`])(
  'refuses [%s] by name',
  (text) => expect(() => parseDuration(text)).toThrow(`[${text}] is not a time value`),
);
