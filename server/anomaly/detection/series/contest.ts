import { DAY, WEEK } from '../../../../common/duration';
import type { Archive } from './archive';
import { type Lesson, Predictor } from './predictor';
import { SeasonalProfile } from './seasonal_profile';

/** Five minutes a slot in a day, and fifteen in a week. */
const MOST_SLOTS = 288;
const MOST_WEEK_SLOTS = 672;
/** One bucket adds no more to a predictor's loss than an error of this many deviations. */
const WORST_ERROR = 20;
/** The same, for expecting an outlier of the first cycle to come again. */
const WORST_ECHO = 10;
/** Losses are in the units of the sharpest predictor, down to this part of the judge's. */
const SHARPEST = 4;
/** A predictor's bounds are believed to be sharp after this many errors. */
const TRIED = 48;
/** Losses fade over a week, or this many buckets if that is longer. */
const LOSS_MEMORY = 200;
/** The flat predictor's loss when a spoiled season hands the lead back to it. */
const FRESH_LOSS = 200;
/** A more complex rival takes over when its loss is this share of the leader's. */
const TAKEOVER = 0.9;
/** Riding on another predictor gains a little even where there is no period. */
const RIDER_TAKEOVER = 0.7;
/** A predictor with this share of another's loss is far better. */
const FAR_BETTER = 0.5;
/** No other period is sought while the leader has this share of the loss of no season at all. */
const EXPLAINED = 0.1;

/**
 * Predictors with no season, a daily one, a weekly one and one of a period found in the data.
 * They learn side by side, and the one with the least recent loss leads.
 */
export class Contest {
  leader = 0;
  /** Counts the seasons discovered. Errors from before and after one are not comparable. */
  era = 0;
  /** The last leader that was far better than the one before. */
  eraLeader = 0;
  /** The calendar predictor whose errors the found period rides on, or 0 for none. */
  base = 0;

  readonly flat = new Predictor();
  private readonly predictors = [this.flat];
  /** Where the predictor of a found period stands, after those of the calendar. */
  private readonly foundIndex: number;
  private readonly lossDecay: number;

  constructor(private readonly bucketSpanMs: number) {
    for (const period of [DAY, WEEK]) {
      if (period >= 2 * bucketSpanMs) this.predictors.push(this.seasonal(period));
    }
    this.foundIndex = this.predictors.length;
    this.lossDecay = 1 - 1 / Math.max(WEEK / bucketSpanMs, LOSS_MEMORY);
  }

  /** The period found in the data, or 0. */
  get foundPeriodMs(): number {
    const { predictors, foundIndex } = this;
    return foundIndex < predictors.length ? predictors[foundIndex]!.profile!.periodMs : 0;
  }

  /** A number that changes whenever the size of the state does. */
  get layout(): number {
    const { predictors } = this;
    let formers = 0;
    for (let i = 0; i < predictors.length; i++) if (predictors[i]!.former) formers++;
    return 8 * Math.round(this.foundPeriodMs) + formers;
  }

  /** The period of the leader, or 0. */
  get leadingPeriodMs(): number {
    return this.predictors[this.leader]!.profile?.periodMs ?? 0;
  }

  /** Whether a season explains most of the series. */
  get isSeasonal(): boolean {
    return this.predictors[this.leader]!.loss < FAR_BETTER * this.flat.loss;
  }

  get wantsPeriod(): boolean {
    const { leader, predictors } = this;
    const { loss } = predictors[leader]!;
    const isFoundGaining =
      this.foundPeriodMs > 0 && predictors[this.foundIndex]!.loss < TAKEOVER * loss;
    return leader < this.foundIndex && !isFoundGaining && loss >= EXPLAINED * this.flat.loss;
  }

  /** The leader, if it is a calendar predictor that explains most of the series. Otherwise 0. */
  get calendarLeader(): number {
    const { leader } = this;
    if (leader === this.foundIndex) return this.base;
    // For a few days a daily profile also fits a period of 25 hours.
    return this.isSeasonal && this.predictors[leader]!.age * this.bucketSpanMs > WEEK ? leader : 0;
  }

  predict(timeMs: number, localTimeMs: number, { steps, leastNoise }: Lesson): void {
    const { predictors, foundIndex } = this;
    for (let i = 0; i < predictors.length; i++) {
      // People keep local time; a machine's timer does not.
      predictors[i]!.predict(i < foundIndex ? localTimeMs : timeMs, steps, leastNoise);
    }
    if (this.base > 0) predictors[foundIndex]!.rideOn(predictors[this.base]!);
  }

  /** The predictor that speaks for the bucket last predicted. */
  speaker(): Predictor {
    const leader = this.predictors[this.leader]!;
    return leader.isReady ? leader : this.runnerUp();
  }

  /** The speaker, except that a slot holding only an outlier cannot convict an ordinary value. */
  judgeOf(value: number): Predictor {
    const speaker = this.speaker();
    if (!speaker.isDoubtful) return speaker;
    const other = this.runnerUp();
    return Math.abs(value - other.typical) < Math.abs(value - speaker.typical) ? other : speaker;
  }

  /** What the calendar leaves of a value for a found period to explain. */
  unexplained(value: number): number {
    const index = this.calendarLeader;
    const predictor = this.predictors[index]!;
    if (index === 0) return value;
    return predictor.isReady ? value - predictor.typical : 0;
  }

  /** The judge's own loss is also charged to those that had nothing to say. */
  chargeLosses(value: number, judge: Predictor): void {
    const { predictors } = this;
    const judgeError = Math.abs(value - judge.typical);
    // In the units of a leader with wide bounds, a sharper rival would take weeks to show it.
    let scale = judge.scale;
    for (let i = 0; i < predictors.length; i++) {
      const rival = predictors[i]!;
      if (rival.isReady && rival.samples >= TRIED) scale = Math.min(scale, rival.scale);
    }
    scale = Math.max(scale, judge.scale / SHARPEST, judgeError / WORST_ERROR);
    for (let i = 0; i < predictors.length; i++) {
      const predictor = predictors[i]!;
      const error = predictor.isReady ? Math.abs(value - predictor.typical) : judgeError;
      const isExcused = predictor.isDoubtful && error > judgeError;
      const z = Math.min(error / scale, isExcused ? WORST_ECHO : WORST_ERROR);
      predictor.loss = predictor.loss * this.lossDecay + z * z;
    }
  }

  learn(lesson: Lesson): void {
    const { predictors } = this;
    for (let i = 0; i < predictors.length; i++) {
      predictors[i]!.learn(lesson);
      if (predictors[i]!.isSpoiled) this.restart(i);
    }
    this.elect();
  }

  /** Enters a predictor of this period, in place of any found before. */
  enter(periodMs: number): void {
    this.base = this.calendarLeader;
    this.predictors[this.foundIndex] = this.seasonal(periodMs);
  }

  persist(archive: Archive): void {
    archive.fields<Contest>(this, 'leader', 'era', 'eraLeader', 'base');
    const periodMs = archive.number(this.foundPeriodMs);
    if (archive.isRestoring && periodMs > 0) this.predictors.push(this.seasonal(periodMs));
    for (const predictor of this.predictors) predictor.persist(archive);
  }

  private runnerUp(): Predictor {
    let best = this.flat;
    for (let i = 1; i < this.predictors.length; i++) {
      const rival = this.predictors[i]!;
      if (i !== this.leader && rival.isReady && rival.loss < best.loss) best = rival;
    }
    return best;
  }

  private elect(): void {
    const { predictors } = this;
    let leader = predictors[this.leader]!;
    for (let i = 0; i < predictors.length; i++) {
      const rival = predictors[i]!;
      // One that has yet to predict anything is at best level with the leader.
      if (!rival.isFitted) rival.loss = Math.max(rival.loss, leader.loss);
      const margin = i === this.foundIndex && this.base > 0 ? RIDER_TAKEOVER : TAKEOVER;
      if (rival.loss < (i < this.leader ? 1 : margin) * leader.loss) {
        this.leader = i;
        leader = rival;
      }
    }
    if (leader.loss >= FAR_BETTER * predictors[this.eraLeader]!.loss) return;
    this.eraLeader = this.leader;
    // An old predictor that pulls ahead has discovered nothing: it came through an incident better.
    if (leader.isYoung) this.era++;
  }

  /** The new predictor keeps the old one's loss: a day that failed at weekends will again. */
  private restart(index: number): void {
    const { predictors } = this;
    if (index === this.base) this.restart(this.foundIndex);
    if (index === this.leader) {
      this.leader = predictors.indexOf(this.runnerUp());
      // Left with no season, losses from when there was one would put off its return for weeks.
      const share = this.leader === 0 ? Math.min(1, FRESH_LOSS / this.flat.loss) : 1;
      for (const predictor of predictors) predictor.loss *= share;
    }
    const { loss, profile } = predictors[index]!;
    predictors[index] = this.seasonal(profile!.periodMs);
    predictors[index].loss = loss;
  }

  private seasonal(periodMs: number): Predictor {
    const span = this.bucketSpanMs;
    const slots = periodMs === WEEK ? MOST_WEEK_SLOTS : MOST_SLOTS;
    return new Predictor(new SeasonalProfile(periodMs, span, slots), periodMs / span);
  }
}
