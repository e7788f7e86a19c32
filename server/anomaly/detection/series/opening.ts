import type { Archive } from './archive';
import { clamp, LARGEST, robustFit, zeros } from './numeric';
import type { Expectation } from './types';

const LENGTH = 12;
/** A dozen values give a rough deviation, so only a gross outlier is called one. */
const OUTLIER = 6;

/** One for each count of values. */
const scratch = Array.from({ length: LENGTH + 1 }, (_, count) => new Float64Array(count));

/** Holds a series' first values back until there are enough to tell which are outliers. */
export class Opening {
  count = 0;
  private readonly times = zeros(LENGTH);
  private readonly values = zeros(LENGTH);

  get isFull(): boolean {
    return this.count === LENGTH;
  }

  add(timeMs: number, value: number): void {
    this.times[this.count] = timeMs;
    this.values[this.count++] = clamp(value, -LARGEST, LARGEST);
  }

  fit(): { centre: number; deviation: number } {
    if (this.count === 0) return { centre: 0, deviation: 0 };
    const values = scratch[this.count]!;
    for (let i = 0; i < values.length; i++) values[i] = this.values[i]!;
    return robustFit(values);
  }

  expect(floor: number, into: Expectation): void {
    const { centre, deviation } = this.fit();
    into.typical = centre;
    into.lower = Math.max(floor, centre - 2 * deviation);
    into.upper = centre + 2 * deviation;
  }

  replay(learn: (timeMs: number, value: number, isOutlier: boolean) => void): void {
    const { centre, deviation } = this.fit();
    this.values.forEach((value, i) => {
      learn(this.times[i]!, value, Math.abs(value - centre) > OUTLIER * deviation);
    });
  }

  persist(archive: Archive): void {
    archive.fields<Opening>(this, 'count');
    archive.list(this.times);
    archive.list(this.values);
  }
}
