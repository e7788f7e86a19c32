import { DAY, WEEK } from '../../../../common/duration';
import type { ScoreExplanation } from '../../../../common/anomaly/results';
import { Archive } from './archive';
import { Baseline } from './baseline';
import { Evidence } from './evidence';
import { Incident } from './incident';
import { clamp, LARGEST, ZERO } from './numeric';
import { MISS, type Predictor } from './predictor';
import { rehearseOnce } from './rehearsal';
import { MINOR_SURPRISE, MOST_SURPRISE, probabilityToScore, QUIET_SURPRISE } from './score';
import { Stretch } from './stretch';
import type { Assessment, Expectation, ModelChange, SeriesOptions } from './types';

const FORMAT_VERSION = 2;
/** However rare events are, one or two more are no surprise, and three are. */
const LEAST_COUNT_SCALE = 0.7;

const NO_SCORE = { score: 0 };

/** The online model of one numeric series. Times are bucket starts in epoch ms, ascending. */
export class SeriesModel {
  /** The least that a prediction may be: zero, unless a negative value has been seen. */
  floor = 0;
  /** The latest buckets in a row on one side of typical, and that were misses. Negative if low. */
  sideRun = 0;
  missRun = 0;

  private readonly baseline: Baseline;
  private readonly evidence = new Evidence();
  private readonly stretch = new Stretch();
  private readonly spikes: Incident;
  private readonly dips: Incident;

  // The bucket last assessed, kept so that learning it costs no second assessment.
  private assessedTimeMs = NaN;
  private assessedValue = NaN;
  private error = ZERO;
  private scale = ZERO;
  private z = ZERO;
  private surprise = ZERO;
  private readonly assessment: Assessment = {
    typical: ZERO,
    lower: ZERO,
    upper: ZERO,
    condition: 'normal',
    isAmiss: false,
    probability: 1,
    singleBucketProbability: 1,
    multiBucketProbability: 1,
    score: ZERO,
  };
  private measuredLayout = NaN;
  private measuredBytes = 0;

  constructor(private readonly options: SeriesOptions) {
    this.baseline = new Baseline(options);
    this.spikes = new Incident(options.bucketSpanMs);
    this.dips = new Incident(options.bucketSpanMs);
    rehearseOnce(createModel);
  }

  static restore(options: SeriesOptions, saved: string): SeriesModel {
    const model = new SeriesModel(options);
    const bytes = Buffer.from(saved, 'base64');
    const archive = Archive.restoringFrom(bytes);
    model.persist(archive);
    if (archive.length < bytes.length) throw new Error('The saved model has bytes left over');
    return model;
  }

  /** The size of the model's state. It does not grow with time. */
  get sizeBytes(): number {
    const { layout } = this.baseline;
    if (layout !== this.measuredLayout) {
      const archive = Archive.measuring();
      this.persist(archive);
      this.measuredLayout = layout;
      this.measuredBytes = archive.length;
    }
    return this.measuredBytes;
  }

  save(): string {
    const bytes = Buffer.alloc(this.sizeBytes);
    this.persist(Archive.savingTo(bytes));
    return bytes.toString('base64');
  }

  /** Judges a bucket and changes no state. The next call overwrites the returned object. */
  assess(timeMs: number, value: number): Readonly<Assessment> {
    const { assessment, baseline, evidence } = this;
    if (timeMs === this.assessedTimeMs && value === this.assessedValue) return assessment;
    if (baseline.opening) return Object.assign(assessment, this.forecast(timeMs), NO_SCORE);
    const predictor = baseline.judgeOf(timeMs, value);
    this.expect(predictor, assessment);
    const error = clamp(value - assessment.typical, -LARGEST, LARGEST);
    this.assessedTimeMs = timeMs;
    this.assessedValue = value;
    this.error = error;
    this.scale = predictor.scale;
    this.z = this.standardise(error, assessment.typical);

    this.weigh(value, assessment.typical);
    const single = Math.min(evidence.single, MOST_SURPRISE);
    const multi = Math.min(evidence.multi, MOST_SURPRISE);
    this.surprise = Math.max(single, multi);
    const reported = (error > 0 ? this.spikes : this.dips).quieten(this.surprise, timeMs);
    assessment.singleBucketProbability = Math.exp(-single);
    assessment.multiBucketProbability = Math.exp(-multi);
    assessment.probability = Math.exp(-reported);
    assessment.score = reported > QUIET_SURPRISE ? probabilityToScore(assessment.probability) : 0;
    assessment.isAmiss =
      this.surprise >= MINOR_SURPRISE ||
      (this.stretch.isOpen && Math.abs(this.z) > MISS && this.surprise > 0);
    assessment.condition = this.stretch.conditionOf(
      assessment.isAmiss,
      baseline.contest.speaker().level,
    );
    return assessment;
  }

  /** The reasons for a bucket's score. Call it before `learn`. */
  explain(timeMs: number, value: number): ScoreExplanation {
    const assessment = this.assess(timeMs, value);
    const { singleBucketProbability: single, multiBucketProbability: multi } = assessment;
    const sign = value > assessment.typical ? 1 : -1;
    const run = multi < single ? this.sideRun : this.missRun;
    return {
      anomaly_type: sign > 0 ? 'spike' : 'dip',
      anomaly_length: runWith(run, sign),
      single_bucket_impact: impact(-Math.log(single)),
      multi_bucket_impact: impact(-Math.log(multi)),
      // Only the comparison with earlier extremes can take a surprise past the quiet level.
      anomaly_characteristics_impact: impact(this.surprise - QUIET_SURPRISE),
      lower_confidence_bound: assessment.lower,
      typical_value: assessment.typical,
      upper_confidence_bound: assessment.upper,
    };
  }

  learn(timeMs: number, value: number): ModelChange | undefined {
    const { baseline, evidence, stretch } = this;
    let change: ModelChange | undefined;
    if (!baseline.opening) {
      const { condition, isAmiss } = this.assess(timeMs, value);
      const { level } = baseline.contest.speaker();
      if (condition === 'accepted') change = { kind: 'level_shift', shift: level - stretch.level };
      stretch.learn(condition, isAmiss, level, this.scale);
      const { error, z } = this;
      (error > 0 ? this.spikes : this.dips).learn(this.surprise, timeMs);
      evidence.learn(baseline.relative(value), error, z);
      evidence.errorShape.learn(error / this.scale);
      this.sideRun = extendRun(this.sideRun, Math.sign(error));
      this.missRun = extendRun(this.missRun, Math.abs(z) > MISS ? Math.sign(z) : 0);
    }
    const { era } = baseline.contest;
    baseline.learn(timeMs, value);
    if (baseline.contest.era !== era) {
      evidence.forgetErrors();
      const periodMs = baseline.contest.leadingPeriodMs;
      const period = periodMs === DAY ? 'daily' : periodMs === WEEK ? 'weekly' : 'other';
      change = { kind: 'period', period, periodMs };
    }
    if (value < 0) this.floor = -Infinity;
    this.assessedTimeMs = NaN;
    return change;
  }

  /** What is expected of any later bucket. Also gives the model plot of an empty bucket. */
  forecast(timeMs: number): Expectation {
    const { opening } = this.baseline;
    if (opening) {
      const { centre, deviation } = opening.fit();
      const margin = 2 * deviation;
      return {
        typical: centre,
        lower: Math.max(this.floor, centre - margin),
        upper: centre + margin,
      };
    }
    const expectation = { typical: 0, lower: 0, upper: 0 };
    this.expect(this.baseline.at(timeMs).speaker(), expectation);
    return expectation;
  }

  private weigh(value: number, typical: number): void {
    const { baseline, evidence, error, z } = this;
    const { side, kind } = this.options;
    if (side !== 'both' && (side === 'high' ? error <= 0 : error >= 0)) return evidence.dismiss();
    const relative = baseline.relative(value);
    evidence.weigh(relative, error, z);
    if (!baseline.isSettled) evidence.discountGradual(z);
    if (Math.max(evidence.single, evidence.multi) <= QUIET_SURPRISE) return;
    const run = runWith(this.sideRun, error);
    if (!baseline.contest.isSeasonal) evidence.discountHabit(relative, error, run);
    if (kind === 'count' && error < 0) evidence.discountFall(Math.max(value, 0), typical, run);
  }

  private expect(predictor: Predictor, into: Expectation): void {
    const { upper, lower } = this.evidence.errorShape;
    const typical = Math.max(this.floor, predictor.typical + this.baseline.origin);
    into.typical = typical;
    into.lower = Math.max(this.floor, typical - lower * predictor.scale);
    into.upper = typical + upper * predictor.scale;
  }

  private standardise(error: number, typical: number): number {
    let z = error / this.scale;
    if (this.options.kind === 'count') {
      // A count has little room to fall. As in Poisson's deviance, a fall to zero weighs √2 more.
      if (error < 0) z *= 1 + (Math.SQRT2 - 1) * Math.min(1, (error / typical) ** 2);
      else z = error / Math.max(this.scale, LEAST_COUNT_SCALE);
    }
    return clamp(z, -LARGEST, LARGEST);
  }

  private persist(archive: Archive): void {
    const version = archive.number(FORMAT_VERSION);
    if (version !== 1 && version !== FORMAT_VERSION)
      throw new Error(`The saved model has unknown format ${version}`);
    if (archive.number(this.options.bucketSpanMs) !== this.options.bucketSpanMs) {
      throw new Error('The saved model belongs to another bucket span');
    }
    archive.fields<SeriesModel>(this, 'floor', 'sideRun', 'missRun');
    for (const part of [this.baseline, this.evidence, this.spikes, this.dips])
      part.persist(archive);
    if (version > 1) this.stretch.persist(archive);
  }
}

function createModel(options: SeriesOptions): SeriesModel {
  return new SeriesModel(options);
}

/** Powers of ten. */
function impact(surprise: number): number {
  return Math.max(0, Math.round(surprise / Math.LN10));
}

/** The length of a signed run, were one more bucket on the side of `sign` added. */
function runWith(run: number, sign: number): number {
  return run * sign > 0 ? Math.abs(run) + 1 : 1;
}

function extendRun(run: number, sign: number): number {
  return run * sign > 0 ? run + sign : sign;
}
