import type { Archive } from './archive';
import { ChangeWatch } from './change_watch';
import { FormerLevel } from './former_level';
import { LevelFilter } from './level_filter';
import { NoiseScale } from './noise_scale';
import { clamp, robustFit, ZERO, zeros } from './numeric';
import { type SeasonalProfile, WIDEST_SHAPE } from './seasonal_profile';

/** An error beyond this many standard deviations is a miss, and teaches no more than that. */
export const MISS = 3;
/** A fit from scratch takes the medians of this many errors. */
const FIT_SAMPLES = 12;
/** A profile is trusted to this share of its amplitude, however clean the data. */
const PRECISION = 1e-3;
const FLOAT_PRECISION = 3e-5;
/** A seasonal predictor shows its worth within this many cycles or buckets, whichever is later. */
const YOUNG_CYCLES = 5;
const YOUNG_BUCKETS = 500;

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
  /** Whether it has seen enough of this part of the cycle to predict it. */
  isReady = false;
  /** Whether the prediction rests on a single value that was an outlier. */
  isDoubtful = false;
  private isBaseReady = true;
  private shape = ZERO;
  private noise = ZERO;

  /** Recent squared errors, which `Contest` keeps. */
  loss = ZERO;
  /** Set when the profile is past mending, such as one with a step in its first cycle. */
  isSpoiled = false;

  /** Buckets gone by since the first value, missing ones included. */
  age = -1;
  /** Errors learned. */
  samples = 0;
  firstSlot = 0;
  centre = ZERO;
  amplitude = ZERO;

  private readonly filter = new LevelFilter();
  private readonly noiseScale = new NoiseScale();
  private readonly watch: ChangeWatch;
  private readonly errors = zeros(FIT_SAMPLES);
  former: FormerLevel | undefined;

  constructor(
    readonly profile?: SeasonalProfile,
    /** In buckets. */
    private readonly period = 0,
  ) {
    this.watch = new ChangeWatch(period);
  }

  get level(): number {
    return this.filter.level;
  }

  get slope(): number {
    return this.filter.slope;
  }

  get isYoung(): boolean {
    return (
      this.profile !== undefined && this.age < Math.max(YOUNG_CYCLES * this.period, YOUNG_BUCKETS)
    );
  }

  get isFitted(): boolean {
    return this.samples >= FIT_SAMPLES;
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
    this.isReady = this.isFitted && (!profile || profile.isKnown);
    this.isDoubtful = profile !== undefined && profile.isDoubtful;
    this.shape = shape;
    this.noise = noise;
    this.typical = seasonal + this.filter.predict(steps, shape, noise);
    this.scale = noise * Math.sqrt(this.filter.variance(steps, shape));
  }

  /** Adds another's prediction to this one, which then learns only what that one leaves. */
  rideOn(base: Predictor): void {
    this.typical += base.typical;
    this.isReady &&= base.isReady;
    this.isDoubtful ||= base.isDoubtful;
    this.isBaseReady = base.isReady;
  }

  /** Learns the bucket last predicted. */
  learn(lesson: Lesson): void {
    const { profile, period } = this;
    const ageBefore = this.age;
    const error = lesson.value - this.typical;
    this.age += ageBefore < 0 ? 1 : lesson.steps;
    if (this.isFitted) this.filter.advance(lesson.steps, this.noise);
    if (!this.isBaseReady) return;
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
    if (this.former && this.recover(this.former, error, lesson.steps)) return;
    this.correct(error, lesson.isRepeat);
    if (this.watch.hasLasted) this.acceptChange(lesson.leastNoise);
    else if (profile && Math.floor(this.age / period) > Math.floor(ageBefore / period)) {
      this.remeasure(profile);
      const swing = this.amplitude + Math.max(0, this.filter.stretch);
      this.isSpoiled = this.watch.isUnmended(this.age, this.noiseScale.at(0), swing);
    }
  }

  persist(archive: Archive): void {
    archive.fields<Predictor>(this, 'loss', 'age', 'samples', 'firstSlot', 'centre', 'amplitude');
    archive.list(this.errors);
    this.former = archive.optional(
      this.former,
      () => new FormerLevel(this.filter, this.noiseScale),
    );
    for (const part of [this.filter, this.noiseScale, this.watch, this.profile])
      part?.persist(archive);
  }

  private correct(error: number, isRepeat: boolean): void {
    const { profile, shape, scale } = this;
    const z = error / scale;
    const size = Math.abs(z);
    const isMiss = size > MISS;
    this.watch.learn(z);
    // Misses that outlast a cycle are a change of level, not of the profile.
    if (profile && !(isMiss && this.watch.lead > this.period)) {
      const isStretched = this.amplitude > 0 && Math.abs(shape) < WIDEST_SHAPE;
      const gain = isStretched ? 1 + this.filter.stretch / this.amplitude : 1;
      profile.learn(error / Math.max(gain, 1), isMiss);
    }
    // Neither an incident nor a doubtful slot may drag the level or widen the bounds.
    if (isMiss && (this.watch.isIncident || this.isDoubtful)) return;
    this.filter.correct(clamp(z, -MISS, MISS), scale, shape);
    // After a change, though, repeats show that the series has come to rest.
    if (!isRepeat || size > 1 || this.former) {
      this.noiseScale.learn(shape, Math.min(size, MISS), this.noise);
    }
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
    // One incident may bring several changes. The level before the first is the one kept.
    this.former ??= new FormerLevel(this.filter, this.noiseScale);
    this.isSpoiled = this.watch.accept(this.age, this.noiseScale.at(0));
    this.refit(leastNoise);
  }

  /** Goes back to the level from before the last change, if the series has. */
  private recover(former: FormerLevel, error: number, steps: number): boolean {
    const { filter, shape } = this;
    const value = error + filter.level + filter.stretch * shape;
    const isBack = former.isBack(value, shape, steps, error, this.scale);
    if (isBack) {
      former.restore(filter, this.noiseScale);
      this.watch.undo();
    }
    if (isBack || former.isStale) this.former = undefined;
    return isBack;
  }

  /** Starts again from the latest errors. Returns the change of level. */
  private refit(leastNoise: number): number {
    const { centre: shift, deviation } = robustFit(Float64Array.from(this.errors));
    const noise = Math.max(deviation, leastNoise);
    this.filter.restart(shift, this.shape, Math.min(this.amplitude, Math.abs(shift)) / noise);
    this.noiseScale.reset(noise);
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
