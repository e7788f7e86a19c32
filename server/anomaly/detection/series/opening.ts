import type { Archive } from './archive';
import { clamp, LARGEST, robustFit, zeros } from './numeric';

const LENGTH = 12;
/** A dozen values give a rough deviation, so only a gross outlier is called one. */
const OUTLIER = 6;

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
    return robustFit(Float64Array.from(this.values.slice(0, this.count)));
  }

  replay(learn: (timeMs: number, value: number, isOutlier: boolean) => void): void {
    const { centre, deviation } = this.fit();
    this.values.forEach((value, i) => {
      learn(this.times[i]!, value, Math.abs(value - centre) > OUTLIER * deviation);
    });
  }

  persist(archive: Archive): void {
    this.count = archive.number(this.count);
    archive.list(this.times);
    archive.list(this.values);
  }
}
