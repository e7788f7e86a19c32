import fc from 'fast-check';
import { parseDateInterval } from '../date_interval';
import { DAY } from '../duration';
import { automaticInterval, canAnswerInterval } from './intervals';

const parse = (interval: string) => parseDateInterval({ interval });

it.each([
  ['60m', '7d', true],
  ['3d', '6d', true],
  ['3d', '4d', false],
  ['60m', '30m', false],
  ['60m', '1d', false],
  ['1h', '2h', false],
  ['1h', '1M', true],
  ['1d', '1h', false],
  ['1w', '1M', false],
  ['1M', '1q', true],
])('rows of %s answer buckets of %s: %s', (stored, wanted, expected) => {
  expect(canAnswerInterval(parse(stored), parse(wanted))).toBe(expected);
});

it('picks a round automatic interval', () => {
  expect(automaticInterval(parse('60m'), 14 * DAY, 100).text).toBe('6h');
  expect(automaticInterval(parse('1h'), 14 * DAY, 100).text).toBe('1d');
});

it('always picks a fixed multiple that keeps to the number of buckets', () => {
  const spans = fc.integer({ min: 1, max: 20_000 }).map((days) => days * DAY);
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 5000 }), spans, (minutes, span) => {
      const stored = parse(`${minutes}m`);
      const chosen = parseDateInterval({
        fixed_interval: automaticInterval(stored, span, 50).text,
      });
      return canAnswerInterval(stored, chosen) && span / chosen.millis <= 50;
    }),
    { seed: 1 },
  );
});
