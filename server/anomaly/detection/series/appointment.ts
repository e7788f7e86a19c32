import { DAY, HOUR, MINUTE } from '../../../../common/duration';
import type { Archive } from './archive';
import { ZERO } from './numeric';

// Times here are whole minutes of local time, which take less memory than milliseconds.
export const minutes = (ms: number) => Math.floor(ms / MINUTE);

export const MONTH = 30 * DAY;
const DAILY = minutes(DAY);
const MONTHLY = minutes(MONTH);
/** How far from the starts seen so far the next may be, and how far apart they may all be. */
const LEEWAY = minutes(2 * HOUR);
const WIDEST_JITTER = minutes(3 * HOUR);
/** A longer daily pulse is the shape of the day, which a profile learns. */
export const LONGEST_JOB = minutes(6 * HOUR);
/** Runs of one job differ in size by at most this factor. */
export const ALIKE = 2;
/** The runs that make a schedule, and the absences in a row that end one. Nightly ones need one more. */
const RUNS = 3;
/** A daily job is missed only after a whole week without a day off. */
const DAILY_STREAK = 7;

/** A pulse that may come again after a day or a month, give or take. */
export class Appointment {
  /** In minutes; 0 until the second run. */
  cadence = 0;
  /** The earliest start in the cycle last settled, and in the next. */
  last = 0;
  due = 0;
  /** From the earliest start to the latest. */
  jitter = 0;
  length = 0;
  runs = 1;
  /** Runs in a row, or, if negative, absences. */
  streak = 1;
  /** Negative for a dip. */
  size = ZERO;

  get isMonthly(): boolean {
    return this.cadence === MONTHLY;
  }

  /** What comes punctually every day is left to the profiles. */
  get isKept(): boolean {
    return this.isMonthly ? this.runs >= RUNS : this.runs > RUNS && this.jitter > 0;
  }

  get isNewlyKept(): boolean {
    return this.runs === RUNS && this.isKept;
  }

  get isLapsed(): boolean {
    return this.streak <= (this.runs <= RUNS && !this.isKept ? -1 : -RUNS);
  }

  get weight(): number {
    return Math.abs(this.size) * this.runs ** 2;
  }

  begin(start: number, length: number, size: number): this {
    this.last = start;
    this.due = after(start, MONTHLY);
    this.length = length;
    this.size = size;
    return this;
  }

  /** Whether the time to start has passed. */
  isOverdue(now: number, span: number): boolean {
    return now > this.due + this.jitter + this.margin(span);
  }

  /** Only in the first bucket that is too late: after a gap, nobody knows whether it ran. */
  isMissedAt(now: number, span: number): boolean {
    if (this.streak < (this.isMonthly ? RUNS : DAILY_STREAK)) return false;
    return this.isOverdue(now, span) && !this.isOverdue(now - span, span);
  }

  /** Whether the next run may be under way. */
  isDue(now: number, span: number): boolean {
    return now >= this.due - this.margin(span) && now <= this.due + this.window(span);
  }

  /** Whether a profile may still expect the run that is over. */
  hasJustRun(now: number, span: number): boolean {
    return now <= this.last + this.window(span);
  }

  /** Where such pulses come at all hours, a few will meet a daily time by chance. */
  doubtBy(straySize: number): void {
    if (this.cadence === DAILY && straySize / this.size > 1 / ALIKE ** 2 && this.runs > 1)
      this.runs--;
  }

  /** Counts a pulse as the next run, if it is one. */
  attend(start: number, length: number, size: number, span: number): boolean {
    const ratio = size / this.size;
    // A short run that straddles two buckets shows half its size.
    const spread = length <= 3 * span ? 1.5 * ALIKE : ALIKE;
    if (!(ratio > 1 / spread && ratio < spread)) return false;
    for (const cadence of this.cadence ? [this.cadence] : [DAILY, MONTHLY]) {
      const due = after(this.last, cadence);
      const earliest = Math.min(due, start);
      const jitter = Math.max(due + this.jitter, start) - earliest;
      if (jitter > Math.min(this.jitter + LEEWAY, WIDEST_JITTER) || cadence < 4 * span) continue;
      if (length > LONGEST_JOB && cadence !== MONTHLY) continue;
      this.cadence = cadence;
      this.jitter = jitter;
      this.length = Math.max(length, (this.length + length) >> 1);
      this.size += (size - this.size) / Math.min(++this.runs, 2 * RUNS);
      this.streak = Math.max(this.streak, 0) + 1;
      this.moveTo(earliest);
      return true;
    }
    return false;
  }

  skip(): void {
    this.streak = Math.min(this.streak, 0) - 1;
    if (this.cadence) this.moveTo(this.due);
  }

  persist(archive: Archive): void {
    archive.fields<Appointment>(this, 'cadence', 'last', 'due', 'jitter', 'length');
    archive.fields<Appointment>(this, 'runs', 'streak');
    archive.fields<Appointment>(this, 'size');
  }

  private moveTo(last: number): void {
    this.last = last;
    this.due = after(last, this.cadence);
  }

  private window(span: number): number {
    return this.jitter + ALIKE * this.length + this.margin(span);
  }

  /** The first few runs show little of how the start varies. */
  private margin(span: number): number {
    return Math.max(span, this.jitter / 2, LEEWAY * Math.min(1, (2 * RUNS) / this.runs));
  }
}

/** A month after a month's last day is the next month's last day. */
function after(start: number, cadence: number): number {
  if (cadence !== MONTHLY) return start + cadence;
  const date = new Date(start * MINUTE);
  const [year, month, day] = [date.getUTCFullYear(), date.getUTCMonth(), date.getUTCDate()];
  const daysIn = (index: number) => new Date(Date.UTC(year, index + 1, 0)).getUTCDate();
  const [days, nextDays] = [daysIn(month), daysIn(month + 1)];
  const nextDay = day === days ? nextDays : Math.min(day, nextDays);
  return start + minutes((days - day + nextDay) * DAY);
}
