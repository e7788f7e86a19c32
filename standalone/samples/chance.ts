import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { mersenne } from 'pure-rand/generator/mersenne';
import { DAY, HOUR } from '../../common/duration';

/** The same draws for the same seed. */
export class Chance {
  private readonly generator;

  constructor(seed: number) {
    this.generator = mersenne(seed);
  }

  uniform(): number {
    return uniformFloat64(this.generator);
  }

  /** Bell-shaped with a deviation of 1, but never beyond 3, so that noise is no anomaly. */
  noise(): number {
    return 2 * (this.uniform() + this.uniform() + this.uniform()) - 3;
  }

  /** A number below `limit`; the smaller it is, the likelier. */
  skewed(limit: number): number {
    return Math.floor(limit * this.uniform() ** 2);
  }

  /** One of the choices; the earlier it comes, the likelier. */
  pick<T>(choices: readonly T[]): T {
    return choices[this.skewed(choices.length)] as T;
  }
}

/** How busy things are, from 0 to 1: most in the afternoon (UTC), and less at weekends. */
export function activityAt(time: number): number {
  const daily = (1 - Math.cos((2 * Math.PI * (time - 2 * HOUR)) / DAY)) / 2;
  // Days turn at the quietest hour, so that the weekend starts without a jump.
  const isWeekend = [0, 6].includes(new Date(time - 2 * HOUR).getUTCDay());
  return daily * (isWeekend ? 0.6 : 1);
}

/** Times of events, up to `perHour` of them when things are busiest. */
export function* eventTimes(chance: Chance, from: number, to: number, perHour: number) {
  const gap = () => (-Math.log(1 - chance.uniform()) * HOUR) / perHour;
  for (let time = from + gap(); time < to; time += gap()) {
    if (chance.uniform() < 0.2 + 0.8 * activityAt(time)) yield Math.floor(time);
  }
}

export const toHundredths = (value: number) => Math.round(value * 100) / 100;
