import type { Archive } from './archive';
import { LevelFilter } from './level_filter';
import { NoiseScale } from './noise_scale';
import { ZERO } from './numeric';

/** A change may turn out to be a long incident for this many buckets after it was accepted. */
const KEPT_FOR = 500;
/** The log-likelihood ratio that shows a return, and the fewest buckets that can add up to it. */
const CONVINCING = 32;
const FEWEST = 4;
/** All of them must lie within this many former deviations. */
const NEAR = 4;

/** The level and noise from before an accepted change, so that a recovery need not be learned. */
export class FormerLevel {
  /** The buckets since the change. */
  steps = 1;
  returns = ZERO;
  private readonly filter = new LevelFilter();
  private readonly noiseScale = new NoiseScale();

  constructor(filter: LevelFilter, noiseScale: NoiseScale) {
    Object.assign(this.filter, filter);
    this.noiseScale.copy(noiseScale);
  }

  get isStale(): boolean {
    return this.steps > KEPT_FOR;
  }

  /**
   * Page's cumulative sum of the log-likelihood ratio of the former level to the present one.
   * `value` is less its seasonal part; `error` and `scale` are the present level's.
   */
  isBack(value: number, shape: number, steps: number, error: number, scale: number): boolean {
    const noise = this.noiseScale.at(shape);
    const formerError = value - this.filter.predict(this.steps, shape, noise);
    const formerScale = noise * Math.sqrt(this.filter.variance(this.steps, shape));
    const ratio = misfit(error, scale) - misfit(formerError, formerScale);
    const isNear = Math.abs(formerError) < NEAR * formerScale;
    this.returns = isNear ? Math.max(0, this.returns + Math.min(ratio, CONVINCING / FEWEST)) : 0;
    if (this.returns >= CONVINCING) return true;
    this.steps += steps;
    return false;
  }

  restore(filter: LevelFilter, noiseScale: NoiseScale): void {
    this.filter.advance(this.steps, this.noiseScale.at(0));
    Object.assign(filter, this.filter);
    noiseScale.copy(this.noiseScale);
  }

  persist(archive: Archive): void {
    archive.fields<FormerLevel>(this, 'steps', 'returns');
    this.filter.persist(archive);
    this.noiseScale.persist(archive);
  }
}

/** −ln of the normal density, but for a constant. */
function misfit(error: number, scale: number): number {
  return Math.log(scale) + (error / scale) ** 2 / 2;
}
