import { DAY } from '../../../../common/duration';
import { ALIKE, Appointment, LONGEST_JOB, minutes } from './appointment';
import type { Archive } from './archive';
import type { Judgement } from './judgement';
import { ZERO } from './numeric';
import { MISS } from './predictor';
import type { SeriesOptions } from './types';

const MOST_APPOINTMENTS = 4;
/** A pulse starts with a leap of this many deviations, or this many times the usual step. */
const ABRUPT = 6;
const STEP_MEMORY = 128;
const LONGEST_PULSE = minutes(3 * DAY);
/** Where a job is due, this share of its size shows that it has begun. */
const BEGUN = 1 / 3;
/** The surprise of a job that did not run: about 80, and major among thousands of series. */
const MISSED_RUN = 25;

const NONE: readonly Appointment[] = [];
const EXPECTED = ['lower', 'typical', 'upper'] as const;

/**
 * Learns jobs that no profile can: nightly ones that start at varying times, and monthly ones. It
 * notes each pulse in the values, and keeps those that come again.
 */
export class Timetable {
  /** The mean of the latest values outside pulses, and their usual distance from it. */
  ground = ZERO;
  step = ZERO;
  steps = 0;
  /** The pulse under way. Its size is zero if there is none. */
  start = 0;
  size = ZERO;
  /** Buckets in a row that looked like its end. The first may hold the last of the job. */
  ending = 0;
  private appointments = NONE;

  constructor(private readonly options: SeriesOptions) {}

  get count(): number {
    return this.appointments.length;
  }

  /** The size of the job that may run in a bucket, or zero. */
  sizeAt(timeMs: number): number {
    if (this.count === 0) return 0;
    const now = this.minuteOf(timeMs);
    return this.appointments.find((one) => one.isKept && one.isDue(now, this.span))?.size ?? 0;
  }

  /** Excuses a job's run, and misses a job that has not run. */
  judge(bucket: Judgement, floor: number): void {
    const { appointments, span } = this;
    for (let i = 0; i < appointments.length; i++) {
      const job = appointments[i]!;
      if (!job.isKept) continue;
      const now = this.minuteOf(bucket.timeMs);
      const height = (bucket.relative - this.ground) / job.size;
      if (job.isMissedAt(now, span) && this.size === 0 && height < BEGUN) {
        return this.miss(bucket, job.size, floor);
      }
      const isDue = job.isDue(now, span);
      if (isDue || job.hasJustRun(now, span)) this.excuse(bucket, job.size, isDue);
    }
  }

  /** Returns the appointment that this bucket has made a schedule, if any. */
  learn(bucket: Judgement): Appointment | undefined {
    const { timeMs, relative: value, error, scale } = bucket;
    if (this.size !== 0) {
      const now = this.minuteOf(timeMs);
      // A swing to the other side is a pulse of its own.
      if ((value - this.ground) / this.size > -BEGUN) return this.follow(now, value, error / scale);
      const kept = this.note(now - this.start);
      return this.learn(bucket) ?? kept;
    }
    if (this.count > 0) this.settle(this.minuteOf(timeMs));
    const leap = value - this.ground;
    const distance = Math.abs(leap);
    const isMiss = Math.min(leap > 0 ? error : -error, ALIKE * distance) > ABRUPT * scale;
    const due = distance > MISS * this.step ? this.sizeAt(timeMs) : 0;
    const hasBegun = due !== 0 && leap / due >= BEGUN;
    if (this.steps > ABRUPT && (isMiss || hasBegun || distance > ABRUPT * this.step)) {
      this.start = this.minuteOf(timeMs);
      // The error is the better measure, unless a profile has learned part of the job.
      this.size = isMiss && ALIKE * Math.abs(error) > distance ? error : leap;
    } else if (this.steps++ === 0) this.ground = value;
    else {
      this.ground += leap / 2;
      this.step += (distance - this.step) / Math.min(this.steps, STEP_MEMORY);
    }
    return undefined;
  }

  persist(archive: Archive): void {
    archive.fields<Timetable>(this, 'ground', 'step', 'steps', 'start', 'size', 'ending');
    const length = Math.min(archive.number(this.count), MOST_APPOINTMENTS);
    if (archive.isRestoring) this.appointments = Array.from({ length }, () => new Appointment());
    for (const one of this.appointments) one.persist(archive);
  }

  private get span(): number {
    return Math.max(1, minutes(this.options.bucketSpanMs));
  }

  private minuteOf(timeMs: number): number {
    return minutes(this.options.clock.localTime(timeMs));
  }

  private miss(bucket: Judgement, size: number, floor: number): void {
    if (this.options.side === (size > 0 ? 'high' : 'low')) return;
    const { assessment } = bucket;
    const shift = this.ground + size - (bucket.relative - bucket.error);
    for (const key of EXPECTED) assessment[key] = Math.max(floor, assessment[key] + shift);
    bucket.single = Math.max(bucket.single, MISSED_RUN);
  }

  /** A profile may have learned part of the job, so the ground counts as well as the prediction. */
  private excuse(bucket: Judgement, size: number, isDue: boolean): void {
    const sign = Math.sign(size);
    const isRunning = this.size * size > 0;
    const overGround = sign * (bucket.relative - this.ground);
    const overTypical = sign * bucket.error;
    const slack = MISS * (bucket.scale + this.step) + (isRunning ? Math.abs(size) / 4 : 0);
    const most = isDue ? ALIKE * Math.abs(size) : 0;
    if (Math.max(overGround, overTypical) < -slack || Math.min(overGround, overTypical) > most)
      return;
    if (isRunning || Math.abs(bucket.z) > MISS) {
      bucket.excuse = 'job';
      bucket.doubt(0);
    }
  }

  /** A pulse ends when the model agrees, and the value is half way back or no job lasts so long. */
  private follow(now: number, value: number, z: number): Appointment | undefined {
    const { start, size } = this;
    const height = (value - this.ground) / size;
    const length = now - start;
    const isMiss = Math.sign(size) * z > MISS;
    const isOn = length <= LONGEST_PULSE && (isMiss || (height > 0.5 && length <= LONGEST_JOB));
    // The first bucket may hold only the beginning.
    if (isOn && height > 1 && length <= 2 * this.span) this.size *= height;
    this.ending = isOn ? 0 : this.ending + 1;
    if (this.ending < 2) return undefined;
    this.ground = value;
    // A step that the model foresaw is no job.
    if (height <= 0.5 || length > LONGEST_JOB + 2 * this.span) return this.note(length - this.span);
    this.size = this.ending = 0;
    return undefined;
  }

  private note(length: number): Appointment | undefined {
    const { start, size } = this;
    this.size = this.ending = 0;
    const known = this.appointments.find((one) => one.attend(start, length, size, this.span));
    if (known) return known.isNewlyKept ? known : undefined;
    for (const one of this.appointments) one.doubtBy(size);
    this.appointments = [...this.appointments, new Appointment().begin(start, length, size)]
      .sort((a, b) => b.weight - a.weight)
      .slice(0, MOST_APPOINTMENTS);
    return undefined;
  }

  private settle(now: number): void {
    const { appointments, span } = this;
    for (let i = 0; i < appointments.length; i++) {
      const one = appointments[i]!;
      while (!one.isLapsed && one.isOverdue(now, span)) one.skip();
      if (one.isLapsed) this.appointments = this.appointments.filter((other) => other !== one);
    }
  }
}
