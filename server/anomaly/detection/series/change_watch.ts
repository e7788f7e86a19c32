import type { Archive } from './archive';
import { ZERO } from './numeric';

/** An error beyond this many standard deviations counts towards a change. */
const STRAY = 2;
/** Strays that lead the other buckets by this many are an incident. */
const INCIDENT = 4;
/** An incident starts with a leap of this many deviations. Errors that creep up are lag. */
const ABRUPT = 6;
/** Strays that lead by this many are a lasting change. */
const LASTING = 48;
/** A profile that needs a new level in more cycles running than this is wrong itself. */
const MOST_CHANGES = 3;
/** So is one left with this many times the noise, where its swing is no more times that. */
const NOISIER = 4;

/** Tells incidents and lasting changes from a predictor's errors, by a cumulative sum of signs. */
export class ChangeWatch {
  /** By how many the strays lead the other buckets. */
  lead = 0;
  lastZ = ZERO;
  /** The largest leap between errors since the strays began. */
  leap = ZERO;
  /** Changes accepted in cycles running. */
  changes = 0;
  lastChangeAge = 0;
  /** Zero unless a change is under review. */
  noiseBefore = ZERO;

  /** `period` is the predictor's, in buckets, or 0. */
  constructor(private readonly period: number) {}

  get isIncident(): boolean {
    return this.lead > INCIDENT && this.leap > ABRUPT;
  }

  get hasLasted(): boolean {
    return this.lead >= LASTING;
  }

  learn(z: number): void {
    this.lead = Math.max(0, this.lead + (Math.abs(z) > STRAY ? 1 : -1));
    this.leap = this.lead === 0 ? 0 : Math.max(this.leap, Math.abs(z - this.lastZ));
    this.lastZ = z;
  }

  /** Returns whether the change spoils the profile. One in the second cycle may echo the first. */
  accept(age: number, noise: number): boolean {
    const { period } = this;
    this.changes = age - this.lastChangeAge < period + LASTING / 4 ? this.changes + 1 : 1;
    this.lastChangeAge = age;
    this.noiseBefore ||= noise;
    this.lead = 0;
    return period > LASTING && (age < 2 * period || this.changes > MOST_CHANGES);
  }

  /** The series is back where it was. */
  undo(): void {
    this.lead = this.noiseBefore = 0;
  }

  /** A new level and stretch cannot mend a new schedule. The noise of the next cycles tells. */
  isUnmended(age: number, noise: number, swing: number): boolean {
    const { noiseBefore } = this;
    const cycles = (age - this.lastChangeAge) / this.period;
    if (noiseBefore === 0 || cycles < 0.5) return false;
    if (cycles > MOST_CHANGES) this.noiseBefore = 0;
    return noise > Math.max(NOISIER * noiseBefore, swing / NOISIER);
  }

  persist(archive: Archive): void {
    archive.fields<ChangeWatch>(this, 'lead', 'lastZ', 'leap');
    archive.fields<ChangeWatch>(this, 'changes', 'lastChangeAge', 'noiseBefore');
  }
}
