/** Some documents in some stretch of time. In a count, the value of each is 1. */
export interface Tally {
  docs: number;
  /** How many values they stand for. */
  weight: number;
  sum: number;
  squares: number;
  /** The same two of the values' levels: see `withLevels`. */
  levels: number;
  levelSquares: number;
}

/** `usual` is the total over all the usual stretches. */
export interface Contrast {
  actual: Tally;
  usual: Tally;
}

/**
 * The same documents in several stretches of one length. The first row is the incident and then
 * its usual stretches. Each further row is the same, one length earlier.
 */
export type Profile = Tally[][];

/** Unless levels are given, each value is its own. */
export function tallyOf(docs: number, weight = docs, sum = weight, squares = sum): Tally {
  return { docs, weight, sum, squares, levels: sum, levelSquares: squares };
}

export const EMPTY = tallyOf(0);

export const plus = (a: Tally, b: Tally): Tally => ({
  docs: a.docs + b.docs,
  weight: a.weight + b.weight,
  sum: a.sum + b.sum,
  squares: a.squares + b.squares,
  levels: a.levels + b.levels,
  levelSquares: a.levelSquares + b.levelSquares,
});

/** Rounding, or a field with several values, may leave a remainder where no document is. */
export const minus = (a: Tally, b: Tally): Tally =>
  a.docs <= b.docs
    ? EMPTY
    : {
        docs: a.docs - b.docs,
        weight: a.weight - b.weight,
        sum: a.sum - b.sum,
        squares: Math.max(a.squares - b.squares, 0),
        levels: a.levels - b.levels,
        levelSquares: Math.max(a.levelSquares - b.levelSquares, 0),
      };

export const pooled = (tallies: Tally[]) => tallies.reduce(plus, EMPTY);

/** NaN without values. */
export const meanOf = ({ sum, weight }: Tally) => (weight > 0 ? sum / weight : NaN);

const variance = (weight: number, sum: number, squares: number) =>
  weight > 1 ? Math.max(squares / weight - (sum / weight) ** 2, 0) : 0;

export const varianceOf = ({ weight, sum, squares }: Tally) => variance(weight, sum, squares);

export const levelOf = ({ levels, weight }: Tally) => (weight > 0 ? levels / weight : NaN);

export const levelVarianceOf = ({ weight, levels, levelSquares }: Tally) =>
  variance(weight, levels, levelSquares);

export const contrastOf = ([actual = EMPTY, ...usual]: Tally[] = []): Contrast => ({
  actual,
  usual: pooled(usual),
});

export const restOf = (whole: Contrast, part: Contrast): Contrast => ({
  actual: minus(whole.actual, part.actual),
  usual: minus(whole.usual, part.usual),
});

export const combined = (how: typeof plus, a: Profile, b: Profile): Profile =>
  a.map((row, i) => row.map((tally, j) => how(tally, b[i]?.[j] ?? EMPTY)));

/** The documents of the incident and of its usual stretches together. */
export function docsIn([row]: Profile): number {
  return pooled(row ?? []).docs;
}
