const MAX_DISTINCT = 4096;
const scratch = new DataView(new ArrayBuffer(8));

/** The middle of the range of doubles that agree with the value in all but their last bits. */
function coarsen(value: number, droppedBits: number): number {
  if (droppedBits === 0 || value === 0) return value;
  scratch.setFloat64(0, value);
  const shift = BigInt(droppedBits);
  scratch.setBigUint64(0, ((scratch.getBigUint64(0) >> shift) << shift) | (1n << (shift - 1n)));
  return scratch.getFloat64(0);
}

export type SavedHistogram = [droppedBits: number, weights: Array<[number, number]>];

/**
 * The numbers of one bucket, exactly while few are distinct. Beyond that it drops as few low bits
 * as it must, which bounds its size and, unlike sampling, does not depend on the order of rows.
 */
export class Histogram {
  private droppedBits = 0;
  private weights = new Map<number, number>();

  get size(): number {
    return this.weights.size;
  }

  add(value: number, weight: number): void {
    const key = coarsen(value, this.droppedBits);
    this.weights.set(key, (this.weights.get(key) ?? 0) + weight);
    while (this.weights.size > MAX_DISTINCT) this.dropBits(this.droppedBits + 2);
  }

  private dropBits(droppedBits: number): void {
    const finer = this.weights;
    this.droppedBits = droppedBits;
    this.weights = new Map();
    for (const [value, weight] of finer) {
      const key = coarsen(value, droppedBits);
      this.weights.set(key, (this.weights.get(key) ?? 0) + weight);
    }
  }

  save(): SavedHistogram {
    return [this.droppedBits, [...this.weights]];
  }

  merge([droppedBits, weights]: SavedHistogram): void {
    if (droppedBits > this.droppedBits) this.dropBits(droppedBits);
    for (const [value, weight] of weights) this.add(value, weight);
  }

  private sortedValues(): Float64Array {
    return Float64Array.from(this.weights.keys()).sort();
  }

  median(totalWeight: number): number {
    const values = this.sortedValues();
    let below = 0;
    for (const [index, value] of values.entries()) {
      below += this.weights.get(value)!;
      if (below > totalWeight / 2) return value;
      if (below === totalWeight / 2) return value / 2 + values[index + 1]! / 2;
    }
    return NaN;
  }

  meanSquareAround(centre: number, totalWeight: number): number {
    const addSquare = (sum: number, value: number) =>
      sum + this.weights.get(value)! * (value - centre) ** 2;
    return this.sortedValues().reduce(addSquare, 0) / totalWeight;
  }
}
