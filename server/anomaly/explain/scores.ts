import { levelOf, levelVarianceOf, restOf, tallyOf } from './tally';
import type { Contrast, Tally } from './tally';

/** A part is tested by the number of its documents, or by the level of their values. */
export type Test = 'number' | 'level';

/** Fewer documents than this have no mean or spread to speak of. */
export const FEW = 5;

export const ratio = (a: number, b: number) => (b === 0 ? 0 : a / b);

/** The lesser of two figures if they agree in sign, and otherwise zero. */
export const agreed = (a: number, b: number) =>
  a * b > 0 ? (Math.abs(a) < Math.abs(b) ? a : b) : 0;

/** The signed root of the likelihood-ratio statistic of a table of two by two. */
function numberScore(part: Contrast, whole: Contrast): number {
  const rest = restOf(whole, part);
  const [a, b] = [part.actual.weight, part.usual.weight];
  const [c, d] = [Math.max(rest.actual.weight, 0), Math.max(rest.usual.weight, 0)];
  const cell = (seen: number, row: number, column: number) =>
    seen > 0 ? seen * Math.log((seen * (a + b + c + d)) / (row * column)) : 0;
  const half =
    cell(a, a + b, a + c) + cell(b, a + b, b + d) + cell(c, c + d, a + c) + cell(d, c + d, b + d);
  const perValue = ratio(whole.actual.docs + whole.usual.docs, a + b + c + d);
  return Math.sign(a * d - b * c) * Math.sqrt(2 * Math.max(half, 0) * perValue);
}

/**
 * The same where shares vary `variance` times as much as chance makes them, in stretches of `size`
 * documents: as if the usual share were known from fewer. That leaves a fall to nothing as unlikely as
 * it is, and a burst as likely.
 */
export function looseNumberScore(part: Contrast, whole: Contrast, variance: number, size: number) {
  const kept = 1 / (variance + ((variance - 1) * whole.usual.docs) / size);
  const loosened = ({ actual, usual }: Contrast) => ({
    actual,
    usual: tallyOf(usual.docs * kept, usual.weight * kept),
  });
  return numberScore(loosened(part), loosened(whole));
}

/** The variance of levels within the part and within the rest. */
const within = (part: Tally, rest: Tally) =>
  ratio(
    levelVarianceOf(part) * part.weight + levelVarianceOf(rest) * rest.weight,
    part.weight + rest.weight,
  );

/**
 * How far the gap between its level and the rest's has moved. A change of all values leaves the gap
 * as it was, or scales it with their spread. A part that was hardly seen is expected to be like the rest.
 */
function levelShift(part: Contrast, whole: Contrast): number {
  const rest = restOf(whole, part);
  const gapNow = levelOf(part.actual) - levelOf(rest.actual);
  const seen = Math.min(part.usual.docs / FEW, 1);
  const gapWas = seen * (levelOf(part.usual) - levelOf(rest.usual)) || 0;
  const spread = Math.sqrt(levelVarianceOf(rest.actual) / levelVarianceOf(rest.usual));
  const scaled = Number.isFinite(spread) ? gapWas * spread : gapWas;
  return agreed(gapNow - gapWas, gapNow - scaled);
}

function levelScore(part: Contrast, whole: Contrast): number {
  const rest = restOf(whole, part);
  const [now = 0, was = 0] = (['actual', 'usual'] as const).map((side) => {
    // Constant values get a trace of variance, to divide by.
    const common = Math.max(within(part[side], rest[side]), (1e-6 * levelOf(whole[side])) ** 2);
    const errorOf = (tally: Tally, fewest = 0) =>
      ratio(Math.max(levelVarianceOf(tally), common), Math.max(tally.docs, fewest));
    return errorOf(part[side], side === 'usual' ? FEW : 0) + errorOf(rest[side]);
  });
  return ratio(levelShift(part, whole), Math.sqrt(now + was)) || 0;
}

const shareShift = (part: Contrast, whole: Contrast) =>
  part.actual.weight / whole.actual.weight - part.usual.weight / whole.usual.weight;

/** How far a part departs from the rest, in standard errors, were documents independent. */
export const SCORES = { number: numberScore, level: levelScore };

/** The same in the test's own unit, however many documents show it. */
export const MOVES = { number: shareShift, level: levelShift };
