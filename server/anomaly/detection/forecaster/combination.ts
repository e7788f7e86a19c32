/** A forecast with half the error of another has eight times the say. */
const WEIGHT_POWER = 3;
/** The share of the weight that is left out at each end. */
const TRIM = 0.3;

/** What each forecast said of one slot, or NaN, and what came. */
export interface Trial {
  slot: number;
  said: number[];
  actual: number;
}

/** Of the values that are numbers. */
export function mean(values: readonly number[]): number {
  let [total, count] = [0, 0];
  for (const value of values) {
    if (Number.isNaN(value)) continue;
    total += value;
    count++;
  }
  return total / count;
}

/**
 * Each forecast's weight, by its errors against those of all forecasts in the same slots. Every day
 * counts the same, so that one wild day does not decide. An untried forecast counts as average.
 */
export function weightsFrom(days: Trial[][], forecasts: number): number[] {
  const own = new Array<number>(forecasts).fill(1);
  const usual = [...own];
  for (const trials of days) {
    const errors = trials.map(({ said, actual }) => said.map((one) => Math.abs(one - actual)));
    const means = errors.map(mean);
    const unit = mean(means);
    if (!(unit > 0)) continue;
    for (let trial = 0; trial < trials.length; trial++) {
      for (let index = 0; index < forecasts; index++) {
        const error = errors[trial]![index]!;
        if (Number.isNaN(error)) continue;
        own[index]! += error / unit;
        usual[index]! += means[trial]! / unit;
      }
    }
  }
  return own.map((error, index) => (usual[index]! / error) ** WEIGHT_POWER);
}

/** The weighted mean of the middle values. */
export function combine(said: readonly number[], weights: readonly number[]): number {
  let whole = 0;
  for (let i = 0; i < said.length; i++) if (!Number.isNaN(said[i])) whole += weights[i]!;
  const [from, to] = [TRIM * whole, (1 - TRIM) * whole];
  let total = 0;
  for (let i = 0; i < said.length; i++) {
    const value = said[i]!;
    if (Number.isNaN(value)) continue;
    let below = 0;
    for (let j = 0; j < said.length; j++) {
      if (said[j]! < value || (said[j] === value && j < i)) below += weights[j]!;
    }
    total += value * Math.max(0, Math.min(below + weights[i]!, to) - Math.max(below, from));
  }
  return total / (to - from);
}
