import { DAY } from '../../../../common/duration';
import type { Archive } from './archive';
import { Contest } from './contest';
import { clamp, LARGEST, ZERO } from './numeric';
import { Opening } from './opening';
import { PeriodSearch } from './period_search';
import { type Lesson, MISS, type Predictor } from './predictor';
import type { SeriesOptions } from './types';

/** How often, in values, to ask whether a period is still sought. Its history is a fifth of the state. */
const REVIEW_EVERY = 64;
/** A series that has not moved in this many buckets is taken to be flat. */
const LONG_FLAT = 256;
/** A longer gap or forecast is treated as this long, which keeps the filter's sums precise. */
const MOST_STEPS = 100_000;

/** What a series should do next. It keeps time for a contest of predictors, and seeks periods. */
export class Baseline {
  /** Predictors see values less this, which keeps their 32-bit tables precise. */
  origin = ZERO;
  lastValue = ZERO;
  lastTimeMs = ZERO;
  /** Buckets gone by since the first value, or −1 before it. */
  age = -1;

  opening: Opening | undefined = new Opening();
  readonly contest: Contest;
  private search: PeriodSearch | undefined;
  /** The buckets it takes to see a day, and then to see it begin again. */
  private readonly firstDay: number;
  private predictedTimeMs = NaN;
  private readonly lesson: Lesson = {
    value: ZERO,
    steps: 1,
    leastNoise: ZERO,
    isOutlier: false,
    isRepeat: false,
  };

  constructor(private readonly options: SeriesOptions) {
    this.contest = new Contest(options.bucketSpanMs);
    this.search = this.newSearch();
    this.firstDay = (1.25 * DAY) / options.bucketSpanMs + 24;
  }

  /**
   * Until a day has gone by, a slow movement may be the shape of the day, unless the series has
   * long been flat.
   */
  get isSettled(): boolean {
    if (this.age > this.firstDay || this.contest.isSeasonal) return true;
    const { flat } = this.contest;
    return this.age > LONG_FLAT && Math.abs(flat.level) < flat.scale;
  }

  /** A number that changes whenever the size of the state does. */
  get layout(): number {
    return 4 * this.contest.layout + (this.search ? 2 : 0) + (this.opening ? 1 : 0);
  }

  /** A value as predictors see it. */
  relative(value: number): number {
    return clamp(value - this.origin, -LARGEST, LARGEST);
  }

  /** The contest, with its predictions for a bucket made. */
  at(timeMs: number): Contest {
    if (timeMs !== this.predictedTimeMs) this.predict(timeMs);
    return this.contest;
  }

  /** The predictor by which a value is to be judged. */
  judgeOf(timeMs: number, value: number): Predictor {
    return this.at(timeMs).judgeOf(this.relative(value));
  }

  learn(timeMs: number, value: number): void {
    if (this.opening) return this.learnOpening(this.opening, timeMs, value);
    const judge = this.judgeOf(timeMs, value);
    const relative = this.relative(value);
    this.contest.chargeLosses(relative, judge);
    this.teach(timeMs, value, Math.abs(relative - judge.typical) > MISS * judge.scale);
  }

  /** Learns a value, and returns how far that moved the prediction of its own bucket. */
  learnAndCompare(timeMs: number, value: number): number {
    const { typical, slope } = this.at(timeMs).speaker();
    this.learn(timeMs, value);
    return this.at(timeMs).speaker().typical - typical - slope;
  }

  persist(archive: Archive): void {
    archive.fields<Baseline>(this, 'origin', 'lastValue', 'lastTimeMs', 'age');
    this.opening = archive.optional(this.opening, () => new Opening());
    this.search = archive.optional(this.search, () => this.newSearch());
    this.contest.persist(archive);
  }

  private learnOpening(opening: Opening, timeMs: number, value: number): void {
    opening.add(timeMs, value);
    if (!opening.isFull) return;
    this.opening = undefined;
    this.origin = opening.fit().centre;
    opening.replay((heldTimeMs, heldValue, isOutlier) => {
      this.predict(heldTimeMs);
      this.teach(heldTimeMs, heldValue, isOutlier);
    });
  }

  private predict(timeMs: number): void {
    const { bucketSpanMs, clock, kind } = this.options;
    const { lesson, contest } = this;
    const steps = this.age < 0 ? 1 : Math.round((timeMs - this.lastTimeMs) / bucketSpanMs);
    lesson.steps = clamp(steps, 1, MOST_STEPS);
    // Less noise than this is rounding, of a count or of a sum of floating-point numbers.
    const size = Math.abs(this.origin) + Math.abs(contest.flat.level);
    lesson.leastNoise = Math.max(kind === 'count' ? 0.1 : 1e-30, size * 1e-12);
    contest.predict(timeMs, clock.localTime(timeMs), lesson);
    this.predictedTimeMs = timeMs;
  }

  private teach(timeMs: number, value: number, isOutlier: boolean): void {
    const { lesson, contest } = this;
    lesson.value = this.relative(value);
    lesson.isOutlier = isOutlier;
    lesson.isRepeat = value === this.lastValue;
    const unexplained = clamp(contest.unexplained(lesson.value), -LARGEST, LARGEST);
    contest.learn(lesson);
    this.age += lesson.steps;
    this.lastValue = value;
    this.lastTimeMs = timeMs;
    this.predictedTimeMs = NaN;
    this.search?.learn(unexplained, lesson.steps);
    if (contest.flat.samples % REVIEW_EVERY === 0) {
      this.search = contest.wantsPeriod ? (this.search ?? this.newSearch()) : undefined;
    }
  }

  private newSearch(): PeriodSearch {
    return new PeriodSearch(this.contest, this.options.bucketSpanMs);
  }
}
