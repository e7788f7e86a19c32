import { deflateRawSync } from 'node:zlib';
import type { Gathered } from '../../../../common/anomaly/measures';
import { toVector, type Vector } from '../sphere';
import type { Summary } from '../types';
import type { Point } from '../values';
import { Histogram, type SavedHistogram } from './histogram';

/** Whole numbers add up to the same total in any order. One unit is 1.5 mm on the Earth. */
const VECTOR_UNITS = 2 ** 32;

export interface SavedTally {
  moments: [count: number, sum: number, sumError: number];
  min?: number;
  max?: number;
  histogram?: SavedHistogram;
  texts?: string[];
  vector?: Vector;
}

/** What is kept of the rows of one series in one bucket. None of it depends on their order. */
export class Tally implements Gathered {
  /** The values seen or, for a function without a field, the rows. */
  count = 0;
  min = Infinity;
  max = -Infinity;
  histogram: Histogram | undefined;
  texts: Set<string> | undefined;
  vector: Vector | undefined;
  private roundedSum = 0;
  private sumError = 0;

  get sum(): number {
    return this.roundedSum + this.sumError;
  }

  /** Exact when all values are the same. */
  mean(): number {
    return this.min === this.max ? this.min : this.sum / this.count;
  }

  variance(): number {
    if (!this.histogram || this.count < 2) return NaN;
    return this.histogram.meanSquareAround(this.mean(), this.count);
  }

  textLength(): number {
    let length = 0;
    for (const text of this.texts ?? []) length += text.length;
    return length;
  }

  compressedLength(): number {
    if (!this.texts) return 0;
    const text = [...this.texts].sort().join('');
    return deflateRawSync(text, text.length < 512 ? { windowBits: 10, memLevel: 4 } : {}).length;
  }

  /** Knuth's two-sum: carrying the rounding error makes the total the same in any order. */
  private addToSum(term: number): void {
    const sum = this.roundedSum + term;
    const absorbed = sum - this.roundedSum;
    this.sumError += this.roundedSum - (sum - absorbed) + (term - absorbed);
    this.roundedSum = sum;
  }

  addNumber(value: number, weight: number): void {
    this.count += weight;
    this.addToSum(value * weight);
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
  }

  addToHistogram(value: number, weight: number): void {
    this.addNumber(value, weight);
    (this.histogram ??= new Histogram()).add(value, weight);
  }

  addText(text: string, weight: number): void {
    this.count += weight;
    (this.texts ??= new Set()).add(text);
  }

  addPoint(point: Point, weight: number): void {
    this.count += weight;
    const units = toVector(point).map((part) => Math.round(part * VECTOR_UNITS) * weight);
    this.addVector(units);
  }

  private addVector(parts: readonly number[]): void {
    const vector = (this.vector ??= [0, 0, 0]);
    parts.forEach((part, axis) => (vector[axis]! += part));
  }

  addStatistics({ count, sum, min, max }: Summary['metrics'][number]): void {
    this.count += count ?? 0;
    this.addToSum(sum ?? 0);
    this.min = Math.min(this.min, min ?? Infinity);
    this.max = Math.max(this.max, max ?? -Infinity);
  }

  save(): SavedTally {
    return {
      moments: [this.count, this.roundedSum, this.sumError],
      min: this.min < Infinity ? this.min : undefined,
      max: this.max > -Infinity ? this.max : undefined,
      histogram: this.histogram?.save(),
      texts: this.texts && [...this.texts],
      vector: this.vector,
    };
  }

  merge({ moments: [count, sum, sumError], min, max, histogram, texts, vector }: SavedTally): void {
    // JSON turns a sum that overflowed into null.
    this.addStatistics({ count, sum: sum ?? NaN, min, max });
    this.sumError += sumError;
    if (histogram) (this.histogram ??= new Histogram()).merge(histogram);
    for (const text of texts ?? []) this.addText(text, 0);
    if (vector) this.addVector(vector);
  }
}
