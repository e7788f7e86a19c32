import type { Archive } from './archive';
import { LevelFilter } from './level_filter';
import { NoiseScale } from './noise_scale';
import { clamp, robustFit, ZERO } from './numeric';
import { type SeasonalProfile, WIDEST_SHAPE } from './seasonal_profile';

/** An error beyond this many standard deviations is a miss, and teaches no more than that. */
export const MISS = 3;
/** An error beyond this many standard deviations counts towards a change. */
const STRAY = 2;
/** Strays that lead the other buckets by this many are an incident. */
const INCIDENT = 4;
/** An incident starts with a leap of this many deviations. Errors that creep up are lag. */
const ABRUPT = 6;
/** Strays that lead by this many are a lasting change. */
const LASTING = 48;
/** A fit from scratch takes the medians of this many errors. */
const FIT_SAMPLES = 12;
/** A profile is trusted to this share of its amplitude, however clean the data. */
const PRECISION = 1e-3;
const FLOAT_PRECISION = 1e-6;
/** A profile that needs a new level in more cycles running than this is wrong itself. */
const MOST_REFITS = 3;

/** A bucket as all predictors learn it. */
export interface Lesson {
  value: number;
  /** Buckets since the last one learned. */
  steps: number;
  leastNoise: number;
  /** The verdict of the best predictor so far. */
  isOutlier: boolean;
  /** A value that only repeats the one before says nothing of the size of the noise. */
  isRepeat: boolean;
}

/**
 * One account of a series: a level, a trend and at most one seasonal profile, in the manner of
 * Holt and Winters, with Huber's limit on what one error can teach.
 */
export class Predictor {
  // Set by `predict`.
  typical = ZERO;
  /** The standard deviation of the error. */
  scale = ZERO;
  private shape = ZERO;
  private noise = ZERO;

  /** Recent squared errors, which `Baseline` keeps. */
  loss = ZERO;
  /** Set when the profile is past mending, such as one with a step in its first cycle. */
  isSpoiled = false;

  /** Buckets gone by since the first value, missing ones included. */
  age = -1;
  /** Errors learned. */
  samples = 0;
  strayLead = 0;
  lastZ = ZERO;
  /** The largest leap between errors since the strays began. */
  leap = ZERO;
  refits = 0;
  lastRefitAge = 0;
  firstSlot = 0;
  centre = ZERO;
  amplitude = ZERO;

  private readonly filter = new LevelFilter();
  private readonly noiseScale = new NoiseScale();
  private readonly errors = new Float64Array(FIT_SAMPLES);

  constructor(
    readonly profile?: SeasonalProfile,
    /** In buckets. */
    private readonly period = 0,
  ) {}

  get level(): number {
    return this.filter.level;
  }

  get isReady(): boolean {
    return this.samples >= FIT_SAMPLES && (!this.profile || this.profile.isKnown);
  }

  /** Predicts the bucket at `timeMs`, `steps` after the last one learned. */
  predict(timeMs: number, steps: number, leastNoise: number): void {
    const { profile, amplitude } = this;
    let seasonal = 0;
    let shape = 0;
    if (profile) {
      profile.locate(timeMs);
      seasonal = profile.value();
      if (amplitude > 0)
        shape = clamp((seasonal - this.centre) / amplitude, -WIDEST_SHAPE, WIDEST_SHAPE);
    }
    const least = Math.max(leastNoise, PRECISION * amplitude, FLOAT_PRECISION * Math.abs(seasonal));
    const noise = Math.max(this.noiseScale.at(shape), least);
    this.shape = shape;
    this.noise = noise;
    this.typical = seasonal + this.filter.predict(steps, shape, noise);
    this.scale = noise * Math.sqrt(this.filter.variance(steps, shape));
  }

  /** Learns the bucket last predicted. */
  learn(lesson: Lesson): void {
    const { profile, period } = this;
    const ageBefore = this.age;
    const error = lesson.value - this.typical;
    this.age += ageBefore < 0 ? 1 : lesson.steps;
    if (this.samples >= FIT_SAMPLES) this.filter.advance(lesson.steps, this.noise);
    if (profile) {
      if (ageBefore < 0) this.firstSlot = profile.slot;
      profile.settle();
      if (!profile.isKnown || this.age < period) return profile.learn(error, lesson.isOutlier);
    }

    this.errors[this.samples++ % FIT_SAMPLES] = error;
    if (this.samples <= FIT_SAMPLES) {
      if (this.samples === FIT_SAMPLES) this.fitFirst(lesson.leastNoise);
      return;
    }
    this.correct(error, lesson.isRepeat);
    if (this.strayLead >= LASTING) this.acceptChange(lesson.leastNoise);
    else if (profile && Math.floor(this.age / period) > Math.floor(ageBefore / period)) {
      this.remeasure(profile);
    }
  }

  persist(archive: Archive): void {
    archive.fields<Predictor>(
      this,
      'loss',
      'age',
      'samples',
      'strayLead',
      'lastZ',
      'leap',
      'refits',
    );
    archive.fields<Predictor>(this, 'lastRefitAge', 'firstSlot', 'centre', 'amplitude');
    archive.array(this.errors);
    this.filter.persist(archive);
    this.noiseScale.persist(archive);
    this.profile?.persist(archive);
  }

  private correct(error: number, isRepeat: boolean): void {
    const { profile, shape, scale } = this;
    const z = error / scale;
    const size = Math.abs(z);
    const isMiss = size > MISS;
    this.strayLead = Math.max(0, this.strayLead + (size > STRAY ? 1 : -1));
    this.leap = this.strayLead === 0 ? 0 : Math.max(this.leap, Math.abs(z - this.lastZ));
    this.lastZ = z;
    // Misses that outlast a cycle are a change of level, not of the profile.
    if (profile && !(isMiss && this.strayLead > this.period)) {
      const isStretched = this.amplitude > 0 && Math.abs(shape) < WIDEST_SHAPE;
      const gain = isStretched ? 1 + this.filter.stretch / this.amplitude : 1;
      profile.learn(error / Math.max(gain, 1), isMiss);
    }
    // Neither an incident nor a doubtful slot may drag the level or widen the bounds.
    if (isMiss && ((this.strayLead > INCIDENT && this.leap > ABRUPT) || profile?.isDoubtful))
      return;
    this.filter.correct(clamp(z, -MISS, MISS), scale, shape);
    if (!isRepeat || size > 1) this.noiseScale.learn(shape, Math.min(size, MISS), this.noise);
  }

  /** A first cycle cannot tell trend from shape. How far off the second one starts can. */
  private fitFirst(leastNoise: number): void {
    const { profile, filter, period } = this;
    const rise = this.refit(leastNoise);
    if (!profile) return;
    if (Math.abs(rise) > this.noiseScale.at(0)) {
      const cycles = Math.max(1, Math.floor((this.age - FIT_SAMPLES / 2) / period));
      profile.untilt(this.firstSlot, rise / cycles);
      filter.slope = rise / cycles / period;
      filter.level = filter.slope * this.age;
    }
    this.remeasure(profile);
    filter.loosenForFirstCycle();
  }

  private acceptChange(leastNoise: number): void {
    const { age, period } = this;
    this.refits = age - this.lastRefitAge < period + FIT_SAMPLES ? this.refits + 1 : 1;
    this.lastRefitAge = age;
    this.isSpoiled = period > LASTING && (age < 2 * period || this.refits > MOST_REFITS);
    this.refit(leastNoise);
  }

  /** Starts again from the latest errors. Returns the change of level. */
  private refit(leastNoise: number): number {
    const { centre: shift, deviation } = robustFit(this.errors);
    const noise = Math.max(deviation, leastNoise);
    this.filter.restart(shift, this.shape, Math.min(this.amplitude, Math.abs(shift)) / noise);
    this.noiseScale.reset(noise);
    this.strayLead = 0;
    return shift;
  }

  /** Brings the shape back to unit amplitude without moving the predictions. */
  private remeasure(profile: SeasonalProfile): void {
    const { centre, amplitude } = profile.measure();
    const gain = this.amplitude > 0 ? clamp(this.filter.stretch / this.amplitude, -1e3, 1e3) : 0;
    this.filter.level += gain * (centre - this.centre);
    this.filter.stretch = gain * amplitude;
    this.centre = centre;
    this.amplitude = amplitude;
  }
}
