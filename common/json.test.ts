import { parseJson, stringifyJson } from './json';

it('round-trips integers beyond a double, and leaves look-alikes as they are', () => {
  const text =
    '{"id":-9223372036854775807,"safe":1234567890123456,"text":"[12345678901234567890]","tail":"12n","ratio":0.12345678901234568}';
  const value = parseJson(text);
  expect(value).toEqual({
    id: -9223372036854775807n,
    safe: 1234567890123456,
    text: '[12345678901234567890]',
    tail: '12n',
    ratio: 0.12345678901234568,
  });
  expect(stringifyJson(value)).toBe(text);
});
