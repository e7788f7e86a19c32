import { DAY } from '../../common/duration';
import {
  type Assessment,
  LocalClock,
  type ModelChange,
  SeriesModel,
  type SeriesOptions,
} from '../../server/anomaly/detection/series';
import { seededNoise, SPAN, START } from './detection';

export type Noise = ReturnType<typeof seededNoise>;

/** A bucket's value, or undefined for a missing bucket. */
export type Signal = (bucket: number, noise: Noise) => number | undefined;

export type Judged = Assessment & { bucket: number; value: number };

export const seriesOptions = (options: Partial<SeriesOptions> = {}): SeriesOptions => ({
  bucketSpanMs: SPAN,
  kind: 'real',
  side: 'both',
  clock: new LocalClock(),
  ...options,
});

/** A sine wave of so many buckets; by default, a day of 15m buckets. */
export const wave = (bucket: number, period = DAY / SPAN) =>
  Math.sin((2 * Math.PI * bucket) / period);

export const within = (bucket: number, from: number, length: number) =>
  bucket >= from && bucket < from + length;

/** Plays a seeded signal to a new model, starting on a Monday unless `start` is given. */
export function playSeries(
  buckets: number,
  signal: Signal,
  {
    seed = 1,
    start = START,
    ...rest
  }: Partial<SeriesOptions> & { seed?: number; start?: number } = {},
) {
  const options = seriesOptions(rest);
  const model = new SeriesModel(options);
  const noise = seededNoise(seed);
  const timeOf = (bucket: number) => start + bucket * options.bucketSpanMs;
  const judged: Judged[] = [];
  const changes: Array<ModelChange & { bucket: number }> = [];
  for (let bucket = 0; bucket < buckets; bucket++) {
    const value = signal(bucket, noise);
    if (value === undefined) continue;
    judged.push({ ...model.assess(timeOf(bucket), value), bucket, value });
    const change = model.learn(timeOf(bucket), value);
    if (change) changes.push({ ...change, bucket });
  }
  const between = (from: number, to = buckets) =>
    judged.filter(({ bucket }) => bucket >= from && bucket < to);
  return {
    model,
    timeOf,
    changes,
    between,
    at: (bucket: number) => between(bucket, bucket + 1)[0]!,
    highest: (from: number, to?: number) => Math.max(...between(from, to).map((one) => one.score)),
    /** The buckets that score 50 or more. */
    alarms: (from = 0, to?: number) =>
      between(from, to).flatMap(({ bucket, score }) => (score >= 50 ? [bucket] : [])),
  };
}
