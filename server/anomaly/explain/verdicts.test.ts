import { repeat, seededNoise } from '../../../test/support/detection';
import { sampleOf } from './sampling';
import { COUNT } from './quantity';
import { combined, plus, tallyOf } from './tally';
import { Judge } from './verdicts';

const DAYS = 6;

/** Whether a part of a count stands out. `ordinary` gives its documents and the others'. */
function standsOut(incident: number[], ordinary: () => number[], isOneOfMany = false) {
  const counts = repeat(4, (row) => repeat(DAYS + 1, (day) => (row + day ? ordinary() : incident)));
  const [profile, rest] = [0, 1].map((i) => counts.map((row) => row.map((n) => tallyOf(n[i]))));
  const whole = combined(plus, profile, rest);
  const judge = new Judge({ arithmetic: 'total', basis: 'earlier_days', scale: 1 / DAYS, whole });
  return judge.standsOut({ terms: [], merit: 1, rivals: 60, isOneOfMany, profile }, whole);
}

function wandering(spread: number, ...sizes: number[]) {
  const { normal } = seededNoise(1);
  return () => sizes.map((size) => Math.round(size * Math.exp(spread * normal())));
}

it('finds a value that vanished from a series too bursty to show the fall clearly', () => {
  expect(standsOut([0, 150], wandering(0.35, 100, 150))).toBe(true);
  expect(standsOut([50, 150], wandering(0.35, 100, 150))).toBe(false);
});

it('does not take a wandering share for a cause when all traffic rises', () => {
  expect(standsOut([6500, 4500], wandering(0.25, 400, 600))).toBe(false);
  expect(standsOut([6500, 600], wandering(0.25, 400, 600))).toBe(true);
});

it('tells a flood by one of many clients from a burst that the series often has', () => {
  expect(standsOut([80, 200], wandering(0.3, 0, 200), true)).toBe(false);
  expect(standsOut([400, 200], wandering(0.3, 0, 200), true)).toBe(true);
  expect(standsOut([80, 200], wandering(0.03, 0, 200), true)).toBe(true);
});

it('samples all extreme documents, by no bound that lies beyond the values', () => {
  // A mean of 10 and a standard deviation of 100.
  const all = tallyOf(10_000, 10_000, 1e5, 1.01e8);
  const extremesUpTo = (most: number) =>
    sampleOf({ ...COUNT, extent: { field: 'n', least: 0, most } }, all, 100)?.extremes;
  expect(extremesUpTo(9000)).toMatchObject({ bool: { should: [{ range: { n: { gt: 2010 } } }] } });
  expect(extremesUpTo(2000)).toBeUndefined();
  expect(sampleOf(COUNT, all, 10_000)).toBeUndefined();
});
