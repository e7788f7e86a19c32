import type { Archive } from './archive';
import { ErrorShape } from './error_shape';
import { Modes } from './modes';
import { clamp, ZERO } from './numeric';
import { PeakTable } from './peak_memory';
import { MISS } from './predictor';
import { normalSurprise, QUIET_SURPRISE } from './score';
import { View } from './view';

/** The windows of multi-bucket analysis: a burst, and a drift. */
const SHORT = 4;
const LONG = 24;
/** What one bucket can add to a run, in standard deviations. It takes several to make one. */
const RUN_LIMIT = 4;
/** A bucket this many deviations out keeps a run going, even one that has been further out. */
const RUN_MEMBER = 2;
/** The most surprise that being a record value adds to that of the error. */
const RECORD_BONUS = 4;
/** What has not happened in n buckets has a probability of at least n to minus this power. */
const REGULARITY = 2.5;
/** The noise of an error less the mean of those before, with room for a day's steepest slope. */
const LEAP_NOISE = 1.5;

/** What is remembered of a predictor's errors. It is void once a far better one takes over. */
class Errors {
  private readonly table = new PeakTable(8);
  readonly shape = new ErrorShape();
  /** In the series' own units, which do not widen in a noisy spell. */
  readonly plain = new View(1, this.table);
  readonly single = new View(1, this.table);
  readonly short = new View(SHORT, this.table);
  readonly long = new View(LONG, this.table);
}

/**
 * Asks whether a value, or a short run of values, has been seen before. A bucket is as surprising
 * as its most surprising view, but never more than it would be in normal noise.
 */
export class Evidence {
  /** Set by `weigh`: the surprise of the bucket alone, and of the runs it ends. */
  single = ZERO;
  multi = ZERO;

  /** The short moving mean of limited errors. */
  shortRun = ZERO;
  private errors = new Errors();
  private readonly table = new PeakTable(4);
  private readonly values = new View(1, this.table);
  private readonly shortValues = new View(SHORT, this.table);
  private readonly modes = new Modes();

  get errorShape(): ErrorShape {
    return this.errors.shape;
  }

  /** `error` is the value less the typical one, and `z` is that in standard deviations. */
  weigh(value: number, error: number, z: number): void {
    const sign = error > 0 ? 1 : -1;
    this.single = Math.max(this.weighBucket(value, error, z, sign), this.modes.surprise(value));
    this.multi = Math.max(this.weighBurst(value, z, sign), this.weighDrift(z, sign));
  }

  /**
   * A switch to another of the series' usual modes is no anomaly. A `run` of buckets there far
   * longer than usual is, by the geometric distribution.
   */
  discountHabit(value: number, error: number, run: number): void {
    const stay = this.modes.usualStay(value, value - error);
    if (stay === 0) return;
    this.single = Math.min(this.single, QUIET_SURPRISE);
    this.multi = Math.min(this.multi, run / stay);
  }

  /**
   * A small count that has been regular may only have been lucky. Its fall is no more surprising
   * than in a Poisson process, or than the length of its record can vouch for.
   */
  discountFall(count: number, typical: number, run: number): void {
    const byPoisson = typical - count + (count > 0 ? count * Math.log(count / typical) : 0);
    const most = Math.max(
      byPoisson + QUIET_SURPRISE,
      REGULARITY * Math.log(1 + this.values.buckets),
    );
    this.single = Math.min(this.single, most);
    this.multi = Math.min(this.multi, most + (Math.min(run, LONG) - 1) * byPoisson);
  }

  dismiss(): void {
    this.single = this.multi = 0;
  }

  /** Keeps, of what `weigh` found, only what the buckets just before do not lead up to. */
  discountGradual(z: number): void {
    const leap = Math.sign(z) * (z - this.errors.short.mean);
    this.single = Math.min(this.single, normalSurprise(leap / LEAP_NOISE));
    this.multi = 0;
  }

  learn(value: number, error: number, z: number): void {
    const { errors } = this;
    const isIncident = Math.abs(this.shortRun) > MISS && Math.abs(errors.long.mean) > RUN_MEMBER;
    errors.plain.learn(error, isIncident);
    errors.single.learn(z, isIncident);
    errors.short.learn(z, isIncident);
    errors.long.learn(clamp(z, -RUN_LIMIT, RUN_LIMIT), isIncident);
    this.shortRun = this.shortRunWith(z);
    this.values.learn(value, isIncident);
    this.shortValues.learn(value, isIncident);
    this.modes.learn(value);
  }

  forgetErrors(): void {
    this.errors = new Errors();
    this.shortRun = 0;
  }

  persist(archive: Archive): void {
    const { shape, plain, single, short, long } = this.errors;
    this.shortRun = archive.number(this.shortRun);
    for (const part of [shape, plain, single, short, long]) part.persist(archive);
    for (const part of [this.values, this.shortValues, this.modes]) part.persist(archive);
  }

  private weighBucket(value: number, error: number, z: number, sign: number): number {
    const most = normalSurprise(sign * z);
    if (most < QUIET_SURPRISE) return most;
    const { errors } = this;
    // A new era has no peaks yet. Meanwhile assume a tail three times as wide as normal noise has.
    if (!errors.single.isReady && this.values.isReady) return Math.max(QUIET_SURPRISE, sign * z);
    const shape = errors.shape.tailShape(sign);
    const ofError = withRecord(
      errors.single.surprise(z, sign, shape),
      this.values.surprise(value, sign, shape),
    );
    return Math.min(most, Math.max(ofError, errors.plain.surprise(error, sign, shape)));
  }

  private weighBurst(value: number, z: number, sign: number): number {
    const most = runSurprise(sign * z, sign * this.shortRunWith(z), SHORT);
    if (most < QUIET_SURPRISE) return most;
    const shape = this.errors.shape.tailShape(sign);
    const ofErrors = this.errors.short.surprise(z, sign, shape);
    return Math.min(most, withRecord(ofErrors, this.shortValues.surprise(value, sign, shape)));
  }

  private weighDrift(z: number, sign: number): number {
    const { long, shape } = this.errors;
    const limited = clamp(z, -RUN_LIMIT, RUN_LIMIT);
    const most = runSurprise(sign * z, sign * long.meanWith(limited), LONG);
    if (most < QUIET_SURPRISE) return most;
    return clamp(long.surprise(limited, sign, shape.tailShape(sign)), QUIET_SURPRISE, most);
  }

  private shortRunWith(z: number): number {
    return this.shortRun + (2 / (SHORT + 1)) * (clamp(z, -RUN_LIMIT, RUN_LIMIT) - this.shortRun);
  }
}

/** A moving mean lingers after an incident. A bucket that is back to normal is no part of it. */
function runSurprise(z: number, mean: number, window: number): number {
  return z < RUN_MEMBER && z < mean ? 0 : normalSurprise(mean * Math.sqrt(window));
}

/** A growing series sets records all the time, so a record counts only beside its error. */
function withRecord(ofError: number, ofValue: number): number {
  const least = Math.max(ofError, QUIET_SURPRISE);
  return clamp(ofValue, least, least + RECORD_BONUS);
}
