import type { Archive } from './archive';
import { clamp, ZERO } from './numeric';

/** The level forgets over about this many buckets: slowly enough for a drift to stand out. */
const MEMORY = 128;
/** The stretch forgets half as fast as the level, and the slope a quarter as fast. */
const LEVEL_DRIFT = MEMORY ** -2;
const STRETCH_DRIFT = LEVEL_DRIFT / 4;
const SLOPE_DRIFT = LEVEL_DRIFT ** 2 / 16;
/** How many times faster the filter forgets when its errors lean a whole deviation one way. */
const HASTE = 10;
/** The doubt in a slope measured over a dozen buckets, and over a cycle. */
const NEW_SLOPE_VARIANCE = 1e-3;
const CYCLE_SLOPE_VARIANCE = 1e-5;
/** The doubt in a level or stretch that has been fitted once. */
const FITTED_VARIANCE = 0.25;

/**
 * A Kalman filter for `value = level + slope × steps + stretch × shape`, where `shape` is the
 * seasonal profile at unit amplitude. Covariances are in units of the noise variance.
 */
export class LevelFilter {
  level = ZERO;
  slope = ZERO;
  stretch = ZERO;
  /** The mean of recent errors, in standard deviations. */
  lean = ZERO;
  levelVar = ZERO;
  slopeVar = ZERO;
  stretchVar = ZERO;
  levelSlope = ZERO;
  levelStretch = ZERO;
  slopeStretch = ZERO;

  predict(steps: number, shape: number, noise: number): number {
    return this.level + this.rise(steps, noise) + this.stretch * shape;
  }

  /** The variance of a prediction's error, noise included. */
  variance(steps: number, shape: number): number {
    const ofLevel =
      this.levelVar + steps * (LEVEL_DRIFT + 2 * this.levelSlope + steps * this.slopeVar);
    const ofStretch =
      shape * (2 * (this.levelStretch + steps * this.slopeStretch) + shape * this.stretchVar);
    return 1 + Math.max(0, ofLevel + ofStretch);
  }

  advance(steps: number, noise: number): void {
    const haste = HASTE * this.lean * this.lean;
    const speed = 1 + haste * haste;
    this.level += this.rise(steps, noise);
    this.levelVar += steps * (speed * LEVEL_DRIFT + 2 * this.levelSlope + steps * this.slopeVar);
    this.levelSlope += steps * this.slopeVar;
    this.levelStretch += steps * this.slopeStretch;
    this.slopeVar += steps * speed * speed * SLOPE_DRIFT;
    this.stretchVar += steps * speed * STRETCH_DRIFT;
  }

  /** Learns an error of `z` times `scale`. */
  correct(z: number, scale: number, shape: number): void {
    const level = this.levelVar + shape * this.levelStretch;
    const slope = this.levelSlope + shape * this.slopeStretch;
    const stretch = this.levelStretch + shape * this.stretchVar;
    const weight = 1 / (1 + level + shape * stretch);
    const error = weight * z * scale;
    this.level += level * error;
    this.slope += slope * error;
    this.stretch += stretch * error;
    this.lean += (clamp(z, -1.5, 1.5) - this.lean) / MEMORY;
    this.levelVar -= level * level * weight;
    this.slopeVar -= slope * slope * weight;
    this.stretchVar -= stretch * stretch * weight;
    this.levelSlope -= level * slope * weight;
    this.levelStretch -= level * stretch * weight;
    this.slopeStretch -= slope * stretch * weight;
  }

  /**
   * Takes a step of `shift`, seen at `shape`. The step may have stretched the profile too, by
   * about `stretchDoubt` deviations, so the level is sure only at that point of the cycle.
   */
  restart(shift: number, shape: number, stretchDoubt: number): void {
    this.level += shift;
    this.lean = this.levelSlope = this.slopeStretch = 0;
    this.slopeVar = NEW_SLOPE_VARIANCE;
    this.stretchVar = Math.min(stretchDoubt, 100) ** 2;
    this.levelStretch = -shape * this.stretchVar;
    this.levelVar = FITTED_VARIANCE + shape * shape * this.stretchVar;
  }

  /** Follows a `restart` whose slope and profile come from a whole cycle. */
  loosenForFirstCycle(): void {
    this.slopeVar = CYCLE_SLOPE_VARIANCE;
    this.stretchVar = FITTED_VARIANCE;
  }

  persist(archive: Archive): void {
    archive.fields<LevelFilter>(this, 'level', 'slope', 'stretch', 'lean');
    archive.fields<LevelFilter>(this, 'levelVar', 'slopeVar', 'stretchVar');
    archive.fields<LevelFilter>(this, 'levelSlope', 'levelStretch', 'slopeStretch');
  }

  /** A slope is carried over a gap or into a forecast only as far as it stands out from doubt. */
  private rise(steps: number, noise: number): number {
    if (steps === 1) return this.slope;
    const strength = (this.slope / noise) ** 2;
    return steps * this.slope * Math.max(0, 1 - (2 * this.slopeVar) / (strength + 1e-100));
  }
}
