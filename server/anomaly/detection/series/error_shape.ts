import type { Archive } from './archive';
import { clamp, ZERO } from './numeric';
import { MISS } from './predictor';

const DECAY = 1 - 1 / 2000;
/** The share of values beyond each bound. */
const OUTSIDE = 0.025;
const NORMAL_BOUND = 1.96;
/** The Pareto shape given to a heavy tail, about that of log-normal noise. */
const HEAVY_SHAPE = 0.25;
/** A tail goes from light to heavy between these shares of errors that are misses, yet not gross. */
const LIGHT_SHARE = 0.003;
const HEAVY_SHARE = 0.015;
/** Errors come in episodes when neighbours correlate this much. */
const EPISODIC = 0.15;
/** Ordinary buckets assumed at the start, so that one early miss makes no heavy tail. */
const PRIOR_BUCKETS = 100;

/** How a series' standardised errors depart from independent normal noise. */
export class ErrorShape {
  /** The 97.5% and 2.5% quantiles as distances from zero, by stochastic approximation. */
  upper = NORMAL_BOUND;
  lower = NORMAL_BOUND;
  /** The last error, limited to a miss. */
  last = ZERO;
  // Decaying sums.
  buckets = ZERO;
  highMisses = ZERO;
  lowMisses = ZERO;
  squares = 1;
  neighbours = ZERO;

  /**
   * The Pareto shape for one side. Where large errors are common and come one at a time, a record
   * is just another draw. Where they come in episodes, it is an event.
   */
  tailShape(sign: number): number {
    const share = (sign > 0 ? this.highMisses : this.lowMisses) / (this.buckets + PRIOR_BUCKETS);
    const independence = clamp(1.5 * (1 - this.neighbours / this.squares / EPISODIC), 0, 1);
    return (
      HEAVY_SHAPE * clamp((share - LIGHT_SHARE) / (HEAVY_SHARE - LIGHT_SHARE), 0, 1) * independence
    );
  }

  /** An error in the deviations of the normal noise that has the same bound on its side. */
  normalise(z: number): number {
    return (z * NORMAL_BOUND) / (z > 0 ? this.upper : this.lower);
  }

  learn(z: number): void {
    const limited = clamp(z, -MISS, MISS);
    const isModerate = Math.abs(z) < 2 * MISS;
    this.buckets = this.buckets * DECAY + 1;
    this.highMisses = this.highMisses * DECAY + (isModerate && z > MISS ? 1 : 0);
    this.lowMisses = this.lowMisses * DECAY + (isModerate && z < -MISS ? 1 : 0);
    this.squares = this.squares * DECAY + limited * limited + 1e-9;
    this.neighbours = this.neighbours * DECAY + limited * this.last;
    // Only the first of a run of misses counts, so that an incident does not widen the bounds.
    if (Math.abs(this.last) < MISS) {
      const rate = 1 / Math.sqrt(this.buckets + 100);
      this.upper = Math.max(0.5, this.upper * (1 + rate * ((z > this.upper ? 1 : 0) - OUTSIDE)));
      this.lower = Math.max(0.5, this.lower * (1 + rate * ((-z > this.lower ? 1 : 0) - OUTSIDE)));
    }
    this.last = limited;
  }

  persist(archive: Archive): void {
    archive.fields<ErrorShape>(this, 'upper', 'lower', 'last', 'buckets');
    archive.fields<ErrorShape>(this, 'highMisses', 'lowMisses', 'squares', 'neighbours');
  }
}
