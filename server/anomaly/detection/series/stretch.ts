import type { Archive } from './archive';
import { ZERO } from './numeric';
import { MISS } from './predictor';
import type { Condition } from './types';

/** This many ordinary buckets in a row are a recovery. Fewer are a lull in a flapping outage. */
const CALM = 6;

/** Follows a series from going wrong until it has recovered, or its level is the new normal. */
export class Stretch {
  /** The ordinary buckets still needed for a recovery. Zero while nothing is wrong. */
  calmNeeded = 0;
  /** The model's level, and the size of its noise, when the series went wrong. */
  level = ZERO;
  scale = ZERO;

  get isOpen(): boolean {
    return this.calmNeeded > 0;
  }

  conditionOf(isAmiss: boolean, level: number): Condition {
    if (isAmiss) return 'wrong';
    if (!this.isOpen) return 'normal';
    if (Math.abs(level - this.level) > MISS * this.scale) return 'accepted';
    return this.calmNeeded > 1 ? 'wrong' : 'normal';
  }

  learn(condition: Condition, isAmiss: boolean, level: number, scale: number): void {
    if (!this.isOpen) {
      this.level = level;
      this.scale = scale;
    }
    this.calmNeeded = isAmiss ? CALM : condition === 'wrong' ? this.calmNeeded - 1 : 0;
  }

  persist(archive: Archive): void {
    archive.fields<Stretch>(this, 'calmNeeded', 'level', 'scale');
  }
}
