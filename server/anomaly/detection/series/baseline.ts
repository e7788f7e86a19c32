import type { Archive } from './archive';
import { clamp, LARGEST, ZERO } from './numeric';
import { Opening } from './opening';
import { PeriodFinder } from './period_finder';
import { type Lesson, MISS, Predictor } from './predictor';
import { SeasonalProfile } from './seasonal_profile';
import type { SeriesOptions } from './types';

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const WEEK = 7 * DAY;

/** Five minutes a slot in a day, and fifteen in a week. */
const MOST_SLOTS = 288;
const MOST_WEEK_SLOTS = 672;
/** One bucket adds no more to a predictor's loss than an error of this many deviations. */
const WORST_ERROR = 20;
/** The same, for expecting an outlier of the first cycle to come again. */
const WORST_ECHO = 10;
/** Losses fade over a week, or this many buckets if that is longer. */
const LOSS_MEMORY = 200;
/** A more complex rival takes over when its loss is this share of the leader's. */
const TAKEOVER = 0.9;
/** A leader with this share of an earlier one's loss opens a new era. */
const NEW_ERA = 0.5;
/** No other period is sought while the leader has this share of the loss of no season at all. */
const EXPLAINED = 0.1;
/** A series that has not moved in this many buckets is taken to be flat. */
const LONG_FLAT = 256;
/** A longer gap or forecast is treated as this long, which keeps the filter's sums precise. */
const MOST_STEPS = 100_000;

/**
 * What a series should do next. Predictors with no season, a daily one, a weekly one and one of
 * a period found in the data all learn side by side, and the one with the least loss speaks.
 */
export class Baseline {
  /** Predictors see values less this, which keeps their 32-bit tables precise. */
  origin = ZERO;
  lastValue = ZERO;
  lastTimeMs = ZERO;
  /** Buckets gone by since the first value, or −1 before it. */
  age = -1;
  leader = 0;
  /** The predictor that opened this era. Errors of different eras are not comparable. */
  era = 0;

  readonly opening = new Opening();
  private readonly predictors = [new Predictor()];
  /** Where the predictor of a found period stands, after those of the calendar. */
  private readonly foundIndex: number;
  private readonly finders = [new PeriodFinder(1), new PeriodFinder(8)];
  private readonly lossDecay: number;
  /** The buckets it takes to see a day, and then to see it begin again. */
  private readonly firstDay: number;
  private predictedTimeMs = NaN;
  private readonly lesson: Lesson = {
    value: 0,
    steps: 1,
    leastNoise: 0,
    isOutlier: false,
    isRepeat: false,
  };

  constructor(private readonly options: SeriesOptions) {
    const span = options.bucketSpanMs;
    for (const period of [DAY, WEEK]) {
      if (period >= 2 * span) this.predictors.push(this.seasonal(period, 0));
    }
    this.foundIndex = this.predictors.length;
    this.firstDay = (1.25 * DAY) / span + 24;
    this.lossDecay = 1 - 1 / Math.max(WEEK / span, LOSS_MEMORY);
  }

  /** The period found in the data, or 0. */
  get foundPeriodMs(): number {
    const { predictors, foundIndex } = this;
    return foundIndex < predictors.length ? predictors[foundIndex]!.profile!.periodMs : 0;
  }

  /**
   * Until a day has gone by, a slow movement may be the shape of the day, unless the series has
   * long been flat.
   */
  get isSettled(): boolean {
    if (this.leader > 0 || this.age > this.firstDay) return true;
    const flat = this.predictors[0]!;
    return this.age > LONG_FLAT && Math.abs(flat.level) < flat.scale;
  }

  /** A value as predictors see it. */
  relative(value: number): number {
    return clamp(value - this.origin, -LARGEST, LARGEST);
  }

  /** The predictor that speaks for a bucket, with its prediction made. */
  predict(timeMs: number): Predictor {
    if (timeMs !== this.predictedTimeMs) this.predictAll(timeMs);
    const leader = this.predictors[this.leader]!;
    return leader.isReady ? leader : this.runnerUp();
  }

  /** As `predict`, but a slot whose only value was an outlier cannot convict an ordinary one. */
  predictFor(timeMs: number, value: number): Predictor {
    const leader = this.predict(timeMs);
    if (!leader.profile?.isDoubtful) return leader;
    const other = this.runnerUp();
    const relative = this.relative(value);
    return Math.abs(relative - other.typical) < Math.abs(relative - leader.typical)
      ? other
      : leader;
  }

  learn(timeMs: number, value: number): void {
    if (!this.opening.isOver) return this.learnOpening(timeMs, value);
    const judge = this.predictFor(timeMs, value);
    const relative = this.relative(value);
    this.chargeLosses(relative, judge);
    this.teach(timeMs, value, Math.abs(relative - judge.typical) > MISS * judge.scale);
    this.elect();
  }

  persist(archive: Archive): void {
    archive.fields<Baseline>(this, 'origin', 'lastValue', 'lastTimeMs', 'age', 'leader', 'era');
    const foundPeriodMs = archive.number(this.foundPeriodMs);
    if (archive.isRestoring && foundPeriodMs > 0)
      this.predictors.push(this.seasonal(foundPeriodMs, 0));
    for (const part of [this.opening, ...this.predictors, ...this.finders]) part.persist(archive);
  }

  private learnOpening(timeMs: number, value: number): void {
    this.opening.add(timeMs, value);
    if (!this.opening.isOver) return;
    this.origin = this.opening.fit().centre;
    this.opening.replay((heldTimeMs, heldValue, isOutlier) => {
      this.predictAll(heldTimeMs);
      this.teach(heldTimeMs, heldValue, isOutlier);
    });
  }

  private predictAll(timeMs: number): void {
    const { bucketSpanMs, clock, kind } = this.options;
    const { lesson, predictors } = this;
    const localTimeMs = clock.localTime(timeMs);
    const steps = this.age < 0 ? 1 : Math.round((timeMs - this.lastTimeMs) / bucketSpanMs);
    lesson.steps = clamp(steps, 1, MOST_STEPS);
    // Less noise than this is rounding, of a count or of a sum of floating-point numbers.
    const size = Math.min(Math.abs(this.origin) + Math.abs(predictors[0]!.level), LARGEST);
    lesson.leastNoise = Math.max(kind === 'count' ? 0.1 : 1e-30, size * 1e-12);
    for (let i = 0; i < predictors.length; i++) {
      // People keep local time; a machine's timer does not.
      predictors[i]!.predict(
        i < this.foundIndex ? localTimeMs : timeMs,
        lesson.steps,
        lesson.leastNoise,
      );
    }
    this.predictedTimeMs = timeMs;
  }

  /** The judge's own loss is also charged to those that had nothing to say. */
  private chargeLosses(value: number, judge: Predictor): void {
    const { predictors } = this;
    const judgeError = Math.abs(value - judge.typical);
    const scale = Math.max(judge.scale, judgeError / WORST_ERROR);
    for (let i = 0; i < predictors.length; i++) {
      const predictor = predictors[i]!;
      const error = predictor.isReady ? Math.abs(value - predictor.typical) : judgeError;
      const isExcused = predictor.profile?.isDoubtful && error > judgeError;
      const z = Math.min(error / scale, isExcused ? WORST_ECHO : WORST_ERROR);
      predictor.loss = predictor.loss * this.lossDecay + z * z;
    }
  }

  private teach(timeMs: number, value: number, isOutlier: boolean): void {
    const { lesson, predictors, finders } = this;
    lesson.value = this.relative(value);
    lesson.isOutlier = isOutlier;
    lesson.isRepeat = value === this.lastValue;
    for (let i = 0; i < predictors.length; i++) {
      predictors[i]!.learn(lesson);
      if (predictors[i]!.isSpoiled) this.replace(i, predictors[i]!.profile!.periodMs);
    }
    this.age += lesson.steps;
    this.lastValue = value;
    this.lastTimeMs = timeMs;
    this.predictedTimeMs = NaN;
    for (let i = 0; i < finders.length; i++) {
      finders[i]!.learn(this.age, lesson.value);
      if (finders[i]!.isDue) this.searchPeriod(finders[i]!);
    }
  }

  private runnerUp(): Predictor {
    let best = this.predictors[0]!;
    for (let i = 1; i < this.predictors.length; i++) {
      const rival = this.predictors[i]!;
      if (i !== this.leader && rival.isReady && rival.loss < best.loss) best = rival;
    }
    return best;
  }

  private elect(): void {
    const { predictors } = this;
    for (let i = 0; i < predictors.length; i++) {
      const share = i < this.leader ? 1 : TAKEOVER;
      if (predictors[i]!.loss < share * predictors[this.leader]!.loss) this.leader = i;
    }
    if (predictors[this.leader]!.loss < NEW_ERA * predictors[this.era]!.loss)
      this.era = this.leader;
  }

  private searchPeriod(finder: PeriodFinder): void {
    finder.postpone();
    const { leader, predictors } = this;
    if (leader === this.foundIndex || predictors[leader]!.loss < EXPLAINED * predictors[0]!.loss)
      return;
    const found = finder.search();
    if (!found) return;
    const span = this.options.bucketSpanMs;
    const exactMs = found.period * span;
    const isNear = (periodMs: number) => Math.abs(periodMs - exactMs) <= found.tolerance * span;
    if (predictors.some(({ profile }) => profile && isNear(profile.periodMs))) return;
    // Schedules are set in round numbers, and a period slightly off drifts out of phase.
    const units = [DAY, HOUR, 10 * MINUTE, MINUTE].filter((unit) => unit > span).concat(span);
    const roundMs = units.map((unit) => Math.round(exactMs / unit) * unit).find(isNear);
    this.replace(this.foundIndex, roundMs ?? exactMs);
  }

  /** Starts a predictor afresh, level with the leader. */
  private replace(index: number, periodMs: number): void {
    const { predictors } = this;
    if (this.leader === index) this.leader = predictors.indexOf(this.runnerUp());
    predictors[index] = this.seasonal(periodMs, predictors[this.leader]!.loss);
  }

  private seasonal(periodMs: number, loss: number): Predictor {
    const span = this.options.bucketSpanMs;
    const slots = periodMs === WEEK ? MOST_WEEK_SLOTS : MOST_SLOTS;
    const predictor = new Predictor(new SeasonalProfile(periodMs, span, slots), periodMs / span);
    predictor.loss = loss;
    return predictor;
  }
}
