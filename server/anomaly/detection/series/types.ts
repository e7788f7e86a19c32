import type { Side, ValueKind } from '../../../../common/anomaly/measures';
import type { LocalClock } from './local_clock';

/** One object serves all the series of a detector. */
export interface SeriesOptions {
  bucketSpanMs: number;
  kind: ValueKind;
  side: Side;
  clock: LocalClock;
}

/** What the model expects of a bucket: the typical value, and bounds that hold 95% of values. */
export interface Expectation {
  typical: number;
  lower: number;
  upper: number;
}

/**
 * A series is `wrong` from an anomaly until it has been ordinary for some buckets in a row, whatever
 * the quietened scores say. `accepted` ends such a stretch, on the one bucket that adopts a new normal.
 */
export type Condition = 'normal' | 'wrong' | 'accepted';

/** What learning a bucket changed in the model's account of the series. */
export type ModelChange =
  | { kind: 'level_shift'; shift: number }
  | { kind: 'period'; period: 'daily' | 'weekly' | 'monthly' | 'other'; periodMs: number };

export interface Assessment extends Expectation {
  condition: Condition;
  /** Whether this bucket's own value is wrong. It is not in a lull, or while a recovery is awaited. */
  isAmiss: boolean;
  /** The error in standard deviations, unless the model is too unsure to let an error be major. */
  deviation: number | undefined;
  /** How likely a bucket this unusual is, all evidence taken together. */
  probability: number;
  singleBucketProbability: number;
  multiBucketProbability: number;
  /** The initial score, 0 to 100: `probabilityToScore(probability)`. */
  score: number;
}
