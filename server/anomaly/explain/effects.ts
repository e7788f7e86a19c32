import type { CauseKind } from '../../../common/anomaly/explanation';
import { agreed, FEW, MOVES, ratio, SCORES } from './scores';
import type { Test } from './scores';
import { levelOf, levelVarianceOf, meanOf, plus, restOf, varianceOf } from './tally';
import type { Contrast, Tally } from './tally';

/**
 * How much of a series' change is that of one part of its documents. A part moves a sum or a mean by
 * the number of its documents or by their values, and each of the two has its own test.
 */

export type Arithmetic = 'total' | 'mean';

export interface Effect {
  kind: CauseKind;
  /** What the part adds to the series' change, in the measure's unit. */
  change: number;
  /** The same, less what it would have added by moving as the rest did. */
  excess: number;
  /** How far it moved beside the rest, whatever its size. */
  lift: number;
  /** Greatest for the part that holds all of the change and nothing else. */
  fit: number;
  /** One for each way in which it moved the series, the best fit first. */
  tests: Test[];
}

/** What a part's number or its level tells. `amount` is what that added to the series. */
type Reading = Pick<Effect, 'kind' | 'lift' | 'fit'> & { test: Test; amount: number };

/** A part is unlike the others where its gap has this fit. */
const UNLIKE = 9;

/** The part of a value's excess for which its number, or its level, must account to be tested. */
const TELLING = 1 / 3;

/** Whether the part has taken the place of all other documents. */
export function hasTakenOver(part: Contrast, whole: Contrast, scale: number): boolean {
  const rest = restOf(whole, part);
  return (
    part.actual.docs > part.usual.docs * scale && rest.actual.docs < 0.1 * rest.usual.docs * scale
  );
}

/** The factor by which the other documents have grown in number. */
export function growthBeside(part: Contrast, whole: Contrast, scale: number): number {
  const { actual, usual } = restOf(whole, part);
  return ratio(actual.weight, usual.weight * scale);
}

function byNumber(kind: CauseKind, amount: number, part: Contrast, whole: Contrast): Reading {
  const expected = part.usual.weight * growthBeside(part, whole, 1);
  const lift = Math.log((part.actual.weight + 0.5) / (expected + 0.5));
  return { kind, amount, lift, fit: SCORES.number(part, whole) ** 2, test: 'number' };
}

/** How much of the variance of all levels such a gap accounts for, in units of one document's. */
const gapFit = (gap: number, part: Tally, whole: Tally) =>
  ratio(gap ** 2 * part.docs * (1 - part.docs / whole.docs), levelVarianceOf(whole)) || 0;

function byLevel(kind: CauseKind, amount: number, part: Contrast, whole: Contrast): Reading {
  const lift = MOVES.level(part, whole);
  const side = levelVarianceOf(whole.actual) > 0 ? 'actual' : 'usual';
  // The logarithms may have moved the other way from the values.
  const fit = lift * amount > 0 ? gapFit(lift, part[side], whole[side]) : 0;
  return { kind, amount, lift, fit, test: 'level' };
}

function effectBy(change: number, excess: number, one: Reading, other: Reading): Effect {
  const tells = ({ amount, fit }: Reading) => fit > 0 && ratio(amount, excess) >= TELLING;
  const told = (one.fit >= other.fit ? [one, other] : [other, one]).filter(tells);
  const { kind, lift, fit } = told[0] ?? { kind: one.kind, lift: 0, fit: 0 };
  return { kind, change, excess, lift, fit, tests: told.map(({ test }) => test) };
}

/** How far its mean is from where it would be, had it moved by the rest's amount or by its factor. */
function shiftOf(part: Contrast, rest: Contrast): number {
  const [restWas, restNow] = [meanOf(rest.usual), meanOf(rest.actual)];
  const [was, now] = [part.usual.docs > 0 ? meanOf(part.usual) : restWas, meanOf(part.actual)];
  const added = now - was - (restNow - restWas);
  const hasFactor = was >= 0 && restWas > 0 && restNow > 0;
  return (hasFactor ? agreed(added, now - (was * restNow) / restWas) : added) || 0;
}

function totalEffect(part: Contrast, whole: Contrast, scale: number): Effect {
  const rest = restOf(whole, part);
  const change = part.actual.sum - part.usual.sum * scale;
  const shift = shiftOf(part, rest);
  const added = part.actual.weight - part.usual.weight * growthBeside(part, whole, 1);
  const each = part.actual.docs > 0 ? meanOf(part.actual) : meanOf(part.usual) || 0;
  const [ofNumber, ofLevel] = [added * each, part.actual.weight * shift];
  // Both count the shift of the added documents.
  const excess = rest.usual.docs >= FEW ? agreed(change, ofNumber + ofLevel - added * shift) : 0;
  return effectBy(
    change,
    excess,
    byNumber('amount', ofNumber, part, whole),
    byLevel('amount', ofLevel, part, whole),
  );
}

/** A share also moves when only the others' numbers do, and then the cause is among those. */
function hasMovedItself(part: Contrast, rest: Contrast, scale: number, shareChange: number) {
  const added = ({ actual, usual }: Contrast) => actual.weight - usual.weight * scale;
  const factor = ({ actual, usual }: Contrast) =>
    Math.abs(Math.log((actual.weight + 1) / (usual.weight * scale + 1)));
  return (
    added(part) * shareChange > 0 &&
    (Math.abs(added(part)) >= Math.abs(added(rest)) / 2 || factor(part) >= factor(rest))
  );
}

function meanEffect(part: Contrast, whole: Contrast, scale: number): Effect {
  const rest = restOf(whole, part);
  const shareWas = ratio(part.usual.weight, whole.usual.weight);
  const shareNow = ratio(part.actual.weight, whole.actual.weight);
  const gapNow = meanOf(part.actual) - meanOf(rest.actual);
  const gapWas = meanOf(part.usual) - meanOf(rest.usual);
  // What would be left of the change without these documents is the rest's own.
  const change = shareNow * (gapNow || 0) - shareWas * (gapWas || 0);
  const isNew = part.usual.docs < FEW && shareNow > 3 * shareWas;
  const side = shareNow > shareWas ? 'actual' : 'usual';
  const unlikeness = gapFit(levelOf(part[side]) - levelOf(rest[side]), part[side], whole[side]);
  const isMixed = unlikeness >= UNLIKE && hasMovedItself(part, rest, scale, shareNow - shareWas);
  const mixed = (gap: number) => (isMixed ? (shareNow - shareWas) * gap || 0 : 0);
  const shift = shareNow * shiftOf(part, rest);
  const lasting = Number.isNaN(gapNow) ? gapWas : agreed(gapNow, gapWas);
  const excess = agreed(change, isNew ? mixed(gapNow) : mixed(lasting) + shift);
  const number = byNumber('mix', mixed(side === 'actual' ? gapNow : gapWas), part, whole);
  number.fit = Math.min(number.fit, unlikeness);
  return effectBy(change, excess, number, byLevel(isNew ? 'mix' : 'shift', shift, part, whole));
}

/** `scale` turns the total of the usual stretches into what to expect of one like the incident. */
export const effectOf = (arithmetic: Arithmetic, part: Contrast, whole: Contrast, scale: number) =>
  (arithmetic === 'mean' ? meanEffect : totalEffect)(part, whole, scale);

export const figureOf = (arithmetic: Arithmetic, tally: Tally, scale = 1) =>
  arithmetic === 'mean' ? meanOf(tally) : tally.sum * scale;

export const changeOf = (arithmetic: Arithmetic, { actual, usual }: Contrast, scale: number) =>
  figureOf(arithmetic, actual) - figureOf(arithmetic, usual, scale) || 0;

/** The variance of the difference of two means. Constant values get a trace, to divide by. */
function meanError({ actual, usual }: Contrast): number {
  const spread = Math.max(varianceOf(usual), (1e-6 * meanOf(plus(actual, usual))) ** 2 || 0);
  return ratio(Math.max(spread, varianceOf(actual)), actual.docs) + ratio(spread, usual.docs);
}

/** How far the whole series moved, in standard errors, were documents independent. */
export function testChange(arithmetic: Arithmetic, whole: Contrast, scale: number): number {
  const variance =
    arithmetic === 'mean' ? meanError(whole) : plus(whole.actual, whole.usual).squares * scale;
  return ratio(changeOf(arithmetic, whole, scale), Math.sqrt(variance));
}
