import { ZERO } from './numeric';
import type { Assessment } from './types';

/** The working of one bucket's assessment. All series share one, which saves each some memory. */
export class Judgement {
  /** Whose bucket it is, so that learning it costs no second assessment. */
  owner: object | undefined = undefined;
  timeMs = NaN;
  value = NaN;

  /** The value as predictors see it. */
  relative = ZERO;
  /** The value less the predicted one, the deviation of that, and their ratio. */
  error = ZERO;
  scale = ZERO;
  z = ZERO;
  /** The surprise of the bucket alone, and of the runs that it ends. */
  single = ZERO;
  multi = ZERO;
  /** Why the error does not count, if it does not. */
  excuse: 'job' | 'weekend' | undefined = undefined;
  /** Whether the model is sure enough of this bucket for an error to be major. */
  isSure = false;
  isQuietened = false;

  readonly assessment: Assessment = {
    typical: ZERO,
    lower: ZERO,
    upper: ZERO,
    condition: 'normal',
    isAmiss: false,
    deviation: undefined,
    probability: 1,
    singleBucketProbability: 1,
    multiBucketProbability: 1,
    score: ZERO,
  };

  get surprise(): number {
    return Math.max(this.single, this.multi);
  }

  limit(single: number, multi = single): void {
    this.single = Math.min(this.single, single);
    this.multi = Math.min(this.multi, multi);
  }

  /** Limits the surprise because the model has reason to doubt itself. */
  doubt(single: number, multi = single): void {
    this.isSure = false;
    this.limit(single, multi);
  }
}
