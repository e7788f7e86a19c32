import type { Archive } from './archive';
import { ZERO } from './numeric';
import type { PeakMemory, PeakTable } from './peak_memory';
import { MAJOR_SURPRISE } from './score';

/** The least mean excess as a share of the stream's half range, near that of normal noise. */
const LEAST_EXCESS = 0.15;
/** Turns the cautious surprise of a tail into that of the score scale. */
const CALIBRATION = 1.5;
/** Times the Pareto shape, the share of a surprise beyond a major one that is not believed. */
const FAR_DOUBT = 2;
const FORGET_EVERY = 128;

/** One way of looking at a series: a moving mean of some input, and its extremes on each side. */
export class View {
  mean = ZERO;
  buckets = 0;
  private readonly high: PeakMemory;
  private readonly low: PeakMemory;
  private readonly rate: number;

  /** The mean has the variance of a plain mean of `window` inputs. */
  constructor(window: number, table: PeakTable) {
    this.high = table.newMemory();
    this.low = table.newMemory();
    this.rate = 2 / (window + 1);
  }

  get isReady(): boolean {
    return this.high.threshold > -Infinity && this.low.threshold > -Infinity;
  }

  /** The exponential moving mean, were `input` learned, as precise as the peaks are stored. */
  meanWith(input: number): number {
    return Math.fround(this.rate * input + (1 - this.rate) * this.mean);
  }

  /** How surprising `input` makes the mean, on the side that `sign` gives. */
  surprise(input: number, sign: number, shape: number): number {
    const memory = sign > 0 ? this.high : this.low;
    const value = sign * this.meanWith(input);
    if (value <= memory.threshold || !this.isReady) return 0;
    const halfRange = Math.abs(this.high.threshold + this.low.threshold) / 2;
    const least = LEAST_EXCESS * halfRange + 1e-100;
    const surprise = CALIBRATION * memory.surprise(value, this.buckets, least, shape);
    // Far out in a heavy tail, the peaks say little.
    return surprise - FAR_DOUBT * shape * Math.max(0, surprise - MAJOR_SURPRISE);
  }

  learn(input: number, isIncident: boolean): void {
    const mean = (this.mean = this.meanWith(input));
    const bucket = ++this.buckets;
    this.high.learn(mean, bucket, isIncident);
    this.low.learn(-mean, bucket, isIncident);
    if (bucket % FORGET_EVERY === 0) {
      this.high.forget(bucket);
      this.low.forget(bucket);
    }
  }

  persist(archive: Archive): void {
    archive.fields<View>(this, 'mean', 'buckets');
    this.high.persist(archive);
    this.low.persist(archive);
  }
}
