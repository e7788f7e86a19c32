import sortBy from 'lodash/sortBy';
import sum from 'lodash/sum';
import { growthBeside, testChange } from './effects';
import type { Arithmetic } from './effects';
import { looseNumberScore, SCORES } from './scores';
import type { Test } from './scores';
import { contrastOf, EMPTY, levelVarianceOf, minus, pooled, restOf, tallyOf } from './tally';
import type { Contrast, Profile, Tally } from './tally';

/**
 * Documents come in bursts, or on a schedule, and seldom independently. So a test is also run on
 * each ordinary stretch against its fellows, and the incident is judged by the spread of those.
 */

/**
 * The largest scores are left out, lest an earlier incident hide this one: more of them where the
 * hours before it count. `square` is the mean square of the same part of a normal variable.
 */
const TRIMS = { past: { part: 0.9, square: 0.623 }, today: { part: 0.75, square: 0.369 } };
/** The degrees of freedom of a spread that is assumed, for want of stretches that show it. */
const ASSUMED_FREEDOM = 30;
/** With fewer days than this, the hours before the incident are needed as ordinary stretches too. */
const ENOUGH_DAYS = 3;
/** So few stretches may understate a variance by this factor. */
const UNDERSTATED = 2.5;
/** All stretches together can confirm only what shows this clearly against the same time. */
const HINT = 1.5;
/** Fewer pairs of neighbouring stretches than this show no spread. */
const FEWEST_NEIGHBOURS = 5;

type Trim = typeof TRIMS.past;

const ordinaryOf = (profile: Profile): Tally[][] =>
  profile
    .map((row, i) => (i < 2 || row.length > ENOUGH_DAYS ? row.slice(1) : row))
    .filter((row) => row.length > 1);

const trimOf = ([row = []]: Profile) => (row.length > ENOUGH_DAYS + 1 ? TRIMS.past : TRIMS.today);

function againstFellows(row: Tally[]): Contrast[] {
  const all = pooled(row);
  return row.map((actual) => ({ actual, usual: minus(all, actual) }));
}

function scoresOf(test: Test, part: Tally[], whole: Tally[] = []): number[] {
  const wholes = againstFellows(whole);
  return againstFellows(part).map((one, i) => SCORES[test](one, wholes[i] ?? one));
}

/** The variance of the ordinary scores, which would be 1 for independent documents. */
function spreadOf(ordinary: number[][], { part, square }: Trim, isUnseen = false) {
  const squares = ordinary.flatMap((row) => row.map((one) => one ** 2)).sort((a, b) => a - b);
  const kept = squares.slice(0, Math.ceil(squares.length * part));
  const seen = sum(kept) / (kept.length || 1) / (kept.length < squares.length ? square : 1);
  const freedom = squares.length - ordinary.length;
  if (isUnseen || freedom <= 0) return { variance: Math.max(seen, 1), freedom: ASSUMED_FREEDOM };
  const believed = Math.max(seen, Math.min(seen * UNDERSTATED, 1));
  // Independence counts as one more stretch, so that no spread is zero.
  return { variance: (believed * freedom + 1) / (freedom + 1), freedom: freedom + 1 };
}

/** Whether most ordinary stretches have none of these documents, and so cannot show their spread. */
export function isSparse(part: Profile): boolean {
  const stretches = ordinaryOf(part).flat();
  return stretches.filter(({ docs }) => docs > 0).length <= stretches.length / 2;
}

/** A part and its whole in the incident, and the part's scores in ordinary stretches. */
interface View {
  part: Contrast;
  whole: Contrast;
  ordinary: number[][];
}

function atTheSameTime(test: Test, part: Profile, whole: Profile): View {
  const wholes = ordinaryOf(whole);
  const ordinary = ordinaryOf(part).map((row, i) => scoresOf(test, row, wholes[i]));
  return { part: contrastOf(part[0]), whole: contrastOf(whole[0]), ordinary };
}

/** Against all ordinary stretches but the oddest: surer, for a part that does not follow the clock. */
function atAnyTime(test: Test, part: Profile, whole: Profile): View {
  const [parts = [], wholes = []] = [part, whole].map((one) => ordinaryOf(one).flat());
  const scores = scoresOf(test, parts, wholes);
  const calmest = sortBy([...scores.keys()], (i) => Math.abs(scores[i] ?? 0));
  const kept = calmest.slice(0, Math.ceil(scores.length * trimOf(whole).part));
  const [usualPart = EMPTY, usualWhole = EMPTY] = [parts, wholes].map((all) =>
    pooled(kept.map((i) => all[i] ?? EMPTY)),
  );
  const ordinary = parts.map((one, i) => {
    const against = (usual: Tally, actual = EMPTY) => ({
      actual,
      usual: kept.includes(i) ? minus(usual, actual) : usual,
    });
    return SCORES[test](against(usualPart, one), against(usualWhole, wholes[i]));
  });
  return {
    part: { ...contrastOf(part[0]), usual: usualPart },
    whole: { ...contrastOf(whole[0]), usual: usualWhole },
    ordinary: [ordinary],
  };
}

/** The incident's score in units of the ordinary ones, as Student's t. */
function studentise(test: Test, view: View, part: Profile, whole: Profile) {
  const scores = view.ordinary.flat();
  const isConstant = scores.filter((score) => Math.abs(score) < 1e-3).length > scores.length / 2;
  const isUnseen = isSparse(part) || (test === 'level' && isConstant);
  const { variance, freedom } = spreadOf(view.ordinary, trimOf(whole), isUnseen);
  const [own, all] = [contrastOf(part[0]), contrastOf(whole[0])];
  if (test === 'number' && variance > 1 && !isUnseen) {
    const scale = 1 / ((whole[0]?.length ?? 0) - 1);
    // Where all documents became fewer, their bursts are still as long.
    const size = Math.max(all.usual.docs * scale * Math.min(growthBeside(own, all, scale), 1), 1);
    return { t: looseNumberScore(view.part, view.whole, variance, size), freedom };
  }
  // Whatever makes all values vary more than they did may be less steady than they were.
  const rest = restOf(all, own);
  const added = 1 - levelVarianceOf(rest.usual) / levelVarianceOf(rest.actual) || 0;
  const spread = Math.sqrt(Math.max(variance, test === 'level' ? added : 0));
  return { t: SCORES[test](view.part, view.whole) / spread, freedom };
}

const surpriseAt = ({ t, freedom }: { t: number; freedom: number }) =>
  ((freedom - 0.5) / 2) * Math.log1p(t ** 2 / freedom) + Math.log1p(Math.abs(t));

/** About minus the logarithm of the chance that an ordinary stretch sets the part so far off. */
export function evidenceFor(test: Test, part: Profile, whole: Profile): number {
  const same = studentise(test, atTheSameTime(test, part, whole), part, whole);
  if (ordinaryOf(whole).length < 2 || Math.abs(same.t) < HINT) return surpriseAt(same);
  const any = studentise(test, atAnyTime(test, part, whole), part, whole);
  return Math.max(surpriseAt(same), any.t * same.t > 0 ? surpriseAt(any) : 0);
}

function seriesSpread(arithmetic: Arithmetic, rows: Tally[][], trim: Trim): number {
  const ordinary = rows.map((row) =>
    againstFellows(row).map((one) => testChange(arithmetic, one, 1 / (row.length - 1))),
  );
  return spreadOf(ordinary, trim).variance;
}

/** How far the whole series moved, in units of how far it moves between ordinary stretches. */
export function clarityOf(arithmetic: Arithmetic, whole: Profile, scale: number): number {
  const score = testChange(arithmetic, contrastOf(whole[0]), scale);
  return Math.abs(score) / Math.sqrt(seriesSpread(arithmetic, ordinaryOf(whole), trimOf(whole)));
}

/** The documents that a part has gained or lost, in units of how far bursts move the series' number. */
export function bulkOf(part: Profile, whole: Profile, scale: number): number {
  const counted = whole.map((row) => row.map(({ docs }) => tallyOf(docs)));
  const neighbours = counted
    .slice(1)
    .flatMap((row, i) => row.map((one, day) => [one, counted[i]?.[day] ?? one]).slice(1));
  // Days may differ in more than their bursts, and so may neighbouring stretches.
  const ways = [
    ordinaryOf(counted),
    ...(neighbours.length < FEWEST_NEIGHBOURS ? [] : [neighbours]),
  ];
  const variance = Math.min(...ways.map((rows) => seriesSpread('total', rows, trimOf(whole))));
  const [own, all] = [contrastOf(part[0]), contrastOf(whole[0])];
  const usual = all.usual.docs * scale * Math.max(growthBeside(own, all, scale), 1);
  const gained = own.actual.docs - own.usual.docs * scale;
  return Math.abs(gained) / Math.sqrt(variance * usual * (1 + scale));
}
