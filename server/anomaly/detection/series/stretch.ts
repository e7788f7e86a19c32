import type { Archive } from './archive';
import type { Judgement } from './judgement';
import { clamp, ZERO } from './numeric';
import { MISS } from './predictor';
import { MAJOR_SURPRISE, MINOR_SURPRISE, QUIET_SURPRISE } from './score';
import type { Condition } from './types';

/** This many ordinary buckets in a row are a recovery. Fewer are a lull in a flapping outage. */
const CALM = 6;
/** A value this many deviations out keeps any stretch going. */
const PLAIN = 3.5;
/** A bucket is news again when it is this many times as surprising as what was reported. */
const ESCALATION = 3;
/** A repeat keeps half its weight after this many others. */
const FADING = 48;
/** The surprise that repeats stay under: a score of 35. */
const REPEAT_SURPRISE = 10.1;

/**
 * Follows a series from going wrong until it has recovered, or its level is the new normal. Within
 * a stretch, repeats are recorded but wake nobody.
 */
export class Stretch {
  /** Buckets since the last that was amiss, up to a recovery. */
  calm = CALM;
  repeats = 0;
  /** The worst surprise that was reported as news, on each side. */
  high = ZERO;
  low = ZERO;
  /** The recent size and side of the wrong values, in deviations. */
  depth = ZERO;
  /** How many buckets were amiss, and their mean error. */
  length = 0;
  offset = ZERO;
  /** How far the model's prediction has moved since the series went wrong, and its noise then. */
  shift = ZERO;
  scale = ZERO;

  get isOpen(): boolean {
    return this.calm < CALM;
  }

  /** A shallow fault is kept going by small errors. After a deep one, they are only noise. */
  isAmiss({ surprise, single, z, excuse }: Judgement): boolean {
    if (!this.isOpen || excuse) return surprise >= MINOR_SURPRISE;
    if (single >= MINOR_SURPRISE) return true;
    const least = z * this.depth > 0 ? clamp(Math.abs(this.depth) / 2, 1, PLAIN) : PLAIN;
    return surprise > 0 && Math.abs(z) > least;
  }

  conditionOf(isAmiss: boolean): Condition {
    if (isAmiss) return 'wrong';
    if (!this.isOpen) return 'normal';
    // A large change is adopted at a stroke. A small one shows once the series has calmed down.
    const isOver = this.calm === CALM - 1;
    if (Math.abs(this.shift) > (isOver ? MISS / 2 : MISS) * this.scale) return 'accepted';
    return isOver ? 'normal' : 'wrong';
  }

  quieten(bucket: Judgement): number {
    const { surprise } = bucket;
    if (surprise <= QUIET_SURPRISE || this.isNews(bucket)) return surprise;
    const weight = FADING / (FADING + this.repeats);
    return QUIET_SURPRISE + weight * (Math.min(surprise, REPEAT_SURPRISE) - QUIET_SURPRISE);
  }

  learn(bucket: Judgement): void {
    const { assessment, surprise, z } = bucket;
    if (!assessment.isAmiss) {
      if (this.isOpen) this.calm = assessment.condition === 'accepted' ? CALM : this.calm + 1;
      return;
    }
    const isNews = this.isNews(bucket);
    if (this.isOpen) this.depth += (z - this.depth) / 4;
    else {
      this.high = this.low = 0;
      this.depth = z;
      this.length = this.offset = this.shift = 0;
      this.scale = bucket.scale;
    }
    this.calm = 0;
    this.offset += (bucket.error - this.offset) / ++this.length;
    this.repeats = isNews ? 0 : this.repeats + 1;
    if (!isNews) return;
    if (isHigh(bucket)) this.high = Math.max(this.high, surprise);
    else this.low = Math.max(this.low, surprise);
  }

  persist(archive: Archive): void {
    archive.fields<Stretch>(this, 'calm', 'repeats', 'high', 'low', 'depth');
    archive.fields<Stretch>(this, 'length', 'offset', 'shift', 'scale');
  }

  /** Format 1 has the peak, last time and repeats of each side's incident. */
  restoreFormat1(archive: Archive, lastTimeMs: number, bucketSpanMs: number, scale: number): void {
    for (const side of ['high', 'low'] as const) {
      const [peak, timeMs, repeats] = [archive.number(0), archive.number(0), archive.number(0)];
      const calm = Math.max(0, Math.round((lastTimeMs - timeMs) / bucketSpanMs));
      if (calm >= CALM) continue;
      this[side] = peak;
      this.repeats = repeats;
      this.calm = Math.min(this.calm, calm);
    }
    this.scale = scale;
  }

  private isNews(bucket: Judgement): boolean {
    const { surprise } = bucket;
    // A stuck value has no side.
    const isEither = Math.abs(bucket.z) < 2 && surprise === bucket.multi;
    const { high, low } = this;
    const peak = isEither ? Math.max(high, low) : isHigh(bucket) ? high : low;
    if (peak === 0 || !this.isOpen) return true;
    return surprise >= (peak < MAJOR_SURPRISE ? MAJOR_SURPRISE : ESCALATION * peak);
  }
}

const isHigh = ({ value, assessment }: Judgement) => value > assessment.typical;
