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

export interface Assessment extends Expectation {
  /** How likely a bucket this unusual is, all evidence taken together. */
  probability: number;
  singleBucketProbability: number;
  multiBucketProbability: number;
  /** The initial score, 0 to 100: `probabilityToScore(probability)`. */
  score: number;
}
