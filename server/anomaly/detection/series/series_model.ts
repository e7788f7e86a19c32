import { probabilityToScore } from './score';
import type { Assessment, Expectation, ScoreExplanation, SeriesOptions } from './types';

const FORMAT_VERSION = 1;

/** The online model of one numeric series. Times are bucket starts in epoch ms, ascending. */
export class SeriesModel {
  private readonly state = new Float64Array([FORMAT_VERSION, 0, 0, 0]);

  constructor(private readonly options: SeriesOptions) {}

  static restore(options: SeriesOptions, saved: string): SeriesModel {
    const model = new SeriesModel(options);
    new Uint8Array(model.state.buffer).set(Buffer.from(saved, 'base64'));
    return model;
  }

  get sizeBytes(): number {
    return this.state.byteLength;
  }

  save(): string {
    return Buffer.from(this.state.buffer).toString('base64');
  }

  /** Judges a bucket and changes no state. The next call may overwrite the returned object. */
  assess(timeMs: number, value: number): Readonly<Assessment> {
    const expected = this.forecast(timeMs);
    const z = (value - expected.typical) / Math.max(Math.sqrt(this.state[3]!), 1e-9);
    const { side } = this.options;
    const isQuiet = this.state[1]! < 20 || (side !== 'both' && z > 0 !== (side === 'high'));
    const probability = isQuiet ? 1 : Math.max(1e-300, Math.exp((-z * z) / 2));
    return {
      ...expected,
      probability,
      singleBucketProbability: probability,
      multiBucketProbability: 1,
      score: probabilityToScore(probability),
    };
  }

  /** The reasons for a bucket's score. Call it before `learn`. */
  explain(timeMs: number, value: number): ScoreExplanation {
    const { typical, lower, upper, score } = this.assess(timeMs, value);
    return {
      anomaly_type: value > typical ? 'spike' : 'dip',
      anomaly_length: 1,
      single_bucket_impact: Math.round(score),
      multi_bucket_impact: 0,
      anomaly_characteristics_impact: 0,
      lower_confidence_bound: lower,
      typical_value: typical,
      upper_confidence_bound: upper,
    };
  }

  learn(_timeMs: number, value: number): void {
    const rate = 1 / Math.min(++this.state[1]!, 200);
    const error = value - this.state[2]!;
    this.state[2]! += rate * error;
    this.state[3] = (1 - rate) * (this.state[3]! + rate * error * error);
  }

  /** What is expected of any later bucket. Also gives the model plot of an empty bucket. */
  forecast(_timeMs: number): Expectation {
    const typical = this.state[2]!;
    const margin = 2 * Math.sqrt(this.state[3]!);
    return { typical, lower: typical - margin, upper: typical + margin };
  }
}
