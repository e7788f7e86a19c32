import type { Archive } from './archive';
import { MAJOR_SURPRISE } from './score';

/** A series that has twice held one value for this many buckets often rests. */
const RESTFUL = 8;
/** The changes of value that show a series to be noisy. */
const NOISY = 48;
/** A value that has stood for this many buckets is the new normal. */
const LASTING = 48;
/** Rests shrink by an eighth every so many changes of value. */
const FORGET_EVERY = 512;
/** The surprise of a stuck value. It comes at a stroke, so as to be major among thousands of series. */
const STUCK = 34;

/** Notices a noisy series that sticks at one number, as a dead sensor or a cached reply does. */
export class Stillness {
  /** The latest buckets in a row that repeated the one before. */
  run = 0;
  changes = 0;
  longest = 0;
  /** The second longest rest, so that one fault does not excuse the next. */
  usual = 0;

  /** Whether one more repeat makes the value the new normal. */
  get hasLasted(): boolean {
    return this.run === LASTING;
  }

  /** The surprise of one more repeat. */
  surprise(): number {
    if (this.changes < NOISY || this.usual >= RESTFUL || this.run >= LASTING) return 0;
    const share = this.run / (RESTFUL + 2 * this.usual);
    return share < 1 ? share * MAJOR_SURPRISE : STUCK;
  }

  learn(isRepeat: boolean): void {
    if (isRepeat) return void this.run++;
    if (this.run > this.usual) {
      this.usual = Math.min(this.run, this.longest);
      this.longest = Math.max(this.run, this.longest);
    }
    this.run = 0;
    if (++this.changes % FORGET_EVERY > 0) return;
    this.longest -= this.longest >> 3;
    this.usual -= this.usual >> 3;
  }

  persist(archive: Archive): void {
    archive.fields<Stillness>(this, 'run', 'changes', 'longest', 'usual');
  }
}
