/** A centroid may hold this share of the weight between it and the nearer end. */
const COARSENESS = 0.2;

export type SavedSketch = [values: number[], weights: number[]];

/** A fading distribution in a few hundred weighted points, finest at its ends, as in a t-digest. */
export class QuantileSketch {
  private values: number[];
  private weights: number[];
  total: number;

  constructor([values, weights]: SavedSketch = [[], []]) {
    this.values = values;
    this.weights = weights;
    this.total = weights.reduce((sum, weight) => sum + weight, 0);
  }

  get sizeBytes(): number {
    return 16 * this.values.length;
  }

  save(): SavedSketch {
    return [this.values, this.weights];
  }

  /** Multiplies the weight of the past by `kept`, and adds sorted values of weight one. */
  absorb(sorted: Float64Array, kept: number): void {
    const total = this.total * kept + sorted.length;
    const values: number[] = [];
    const weights: number[] = [];
    let [old, fresh, passed] = [0, 0, 0];
    while (old < this.values.length || fresh < sorted.length) {
      const takeOld = (this.values[old] ?? Infinity) <= (sorted[fresh] ?? Infinity);
      const value = takeOld ? this.values[old]! : sorted[fresh++]!;
      const weight = takeOld ? this.weights[old++]! * kept : 1;
      const last = values.length - 1;
      const joined = (weights[last] ?? Infinity) + weight;
      const room = COARSENESS * Math.min(passed + weight - joined, total - passed - weight);
      if (value === values[last] || joined <= Math.max(room, 1)) {
        values[last]! += (value - values[last]!) * (weight / joined);
        weights[last] = joined;
      } else {
        values.push(value);
        weights.push(weight);
      }
      passed += weight;
    }
    this.values = values;
    this.weights = weights;
    this.total = weights.reduce((sum, weight) => sum + weight, 0);
  }

  /** The value that has this share of the weight below it. */
  quantile(share: number): number {
    let remaining = share * this.total;
    const index = this.weights.findIndex((weight) => (remaining -= weight) <= 0);
    return this.values.at(index) ?? 0;
  }

  /** The outermost points on one side that together have this weight, from the end inwards. */
  outermost(weight: number, direction: number): Array<[value: number, weight: number]> {
    const points: Array<[number, number]> = [];
    let index = direction > 0 ? this.values.length - 1 : 0;
    for (let left = weight; left > 0 && index in this.values; index -= direction) {
      points.push([this.values[index]!, Math.min(this.weights[index]!, left)]);
      left -= this.weights[index]!;
    }
    return points;
  }

  /** The weight at or above a value if `direction` is 1, and at or below it if -1. */
  weightBeyond(value: number, direction: number): number {
    let weight = 0;
    let index = direction > 0 ? this.values.length - 1 : 0;
    for (; direction * (this.values[index]! - value) >= 0; index -= direction) {
      weight += this.weights[index]!;
    }
    return weight;
  }
}
