import fc from 'fast-check';
import { DateTime } from 'luxon';
import { DAY, HOUR, MINUTE } from '../duration';
import { cellEdges, chooseInterval } from './explorer_grid';

it('keeps days on local midnight across a change of the clocks', () => {
  const range = { from: Date.UTC(2024, 2, 29, 12), to: Date.UTC(2024, 3, 2) };
  const edges = cellEdges(range, DAY, HOUR, 'Europe/Berlin');
  const local = edges.map((edge) =>
    DateTime.fromMillis(edge, { zone: 'Europe/Berlin' }).toFormat('d HH'),
  );
  expect(local).toEqual(['29 00', '30 00', '31 00', '1 00', '2 00', '3 00']);
});

it('covers any range with about as many cells as asked for, each of whole buckets', () => {
  const spans = [1000, MINUTE, 7 * MINUTE, 15 * MINUTE, HOUR, 2 * HOUR, DAY, 7 * DAY];
  const zones = ['UTC', 'America/New_York', 'Asia/Kathmandu', 'Australia/Lord_Howe', '+05:30'];
  fc.assert(
    fc.property(
      fc.integer({ min: 1e12, max: 1.8e12 }),
      fc.oneof(fc.integer({ min: 1, max: 3 * DAY }), fc.integer({ min: DAY, max: 2000 * DAY })),
      fc.constantFrom(...spans),
      fc.constantFrom(...zones),
      (from, length, span, zone) => {
        const range = { from, to: from + length };
        const edges = cellEdges(range, chooseInterval(range, span, 100), span, zone);
        expect(edges[0]).toBeLessThanOrEqual(from);
        expect(edges.at(-1)).toBeGreaterThanOrEqual(range.to);
        expect(edges.length).toBeLessThanOrEqual(104);
        expect(edges.filter((edge, at) => edge % span !== 0 || edge <= edges[at - 1]!)).toEqual([]);
      },
    ),
  );
});
