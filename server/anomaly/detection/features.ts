import { deflateRawSync } from 'node:zlib';
import { FUNCTIONS, type FunctionName, type Measure } from '../../../common/anomaly/functions';
import { DAY, HOUR, SECOND, WEEK } from '../../../common/duration';
import type { Tally } from './gather/tally';
import type { LocalClock, Side, ValueKind } from './series';
import { toPoint } from './sphere';

/** One number, or the latitude and longitude of a point. */
export type Value = readonly number[];

/** One thing that a function measures in a bucket. Only `metric` and the times have several. */
export interface Feature {
  /** The `function_description` of its records. */
  description: string;
  /** The `model_feature` of its plots and forecasts. */
  label: string;
  side: Side;
  kind: ValueKind | 'point' | 'time';
  /** For a time, the seconds after which it comes round again. */
  period?: number;
  /** How the parts of a bucket make up its value, which decides who is to blame for it. */
  composition: 'total' | 'average' | 'spread' | 'extreme';
  /** A cheap stand-in for `measure`, by which to share a total out among its parts. */
  bulk?(tally: Tally): number;
  /** Holds NaN where the rows give no value. */
  measure(tally: Tally, bucketStart: number): Value;
}

const mean = (tally: Tally) => (tally.min === tally.max ? tally.min : tally.sum / tally.count);

function compressedLength({ texts }: Tally): number {
  if (!texts) return 0;
  const joined = [...texts].sort().join('');
  return deflateRawSync(joined, joined.length < 512 ? { windowBits: 10, memLevel: 4 } : {}).length;
}

function textLength({ texts }: Tally): number {
  let length = 0;
  for (const text of texts ?? []) length += text.length;
  return length;
}

function variance(tally: Tally): number {
  if (!tally.histogram || tally.count < 2) return NaN;
  return tally.histogram.meanSquareAround(mean(tally), tally.count);
}

type Numeric = [label: string, ValueKind, Feature['composition'], (tally: Tally) => number];

const NUMERIC: Partial<Record<Measure, Numeric>> = {
  count: ['count per bucket', 'count', 'total', (tally) => tally.count],
  distinct_count: ['unique count per bucket', 'count', 'total', (tally) => tally.texts?.size ?? 0],
  info_content: ['information content per bucket', 'non_negative', 'total', compressedLength],
  sum: ['bucket sum', 'real', 'total', (tally) => tally.sum],
  mean: ['arithmetic mean value', 'real', 'average', (tally) => tally.sum / tally.count],
  median: ['median value', 'real', 'average', (t) => t.histogram?.median(t.count) ?? NaN],
  min: ['minimum value', 'real', 'extreme', (tally) => tally.min],
  max: ['maximum value', 'real', 'extreme', (tally) => tally.max],
  varp: ['variance of values', 'non_negative', 'spread', variance],
};

function numericFeature(name: FunctionName): Feature[] {
  const { measure, side, description } = FUNCTIONS[name];
  const numeric = NUMERIC[measure];
  if (!numeric) return [];
  const [label, kind, composition, read] = numeric;
  const measureOne = (tally: Tally) => [read(tally)];
  const bulk = measure === 'info_content' ? textLength : undefined;
  return [
    {
      description,
      label: `'${label} by person'`,
      side,
      kind,
      composition,
      bulk,
      measure: measureOne,
    },
  ];
}

const SUNDAY = 3 * DAY;

/** Seconds since local midnight, or since Sunday began. */
function timeFeatures(period: number, span: number, clock: LocalClock): Feature[] {
  // The mean of a long bucket's times can be an hour at which nothing happened.
  const offsets = span <= HOUR ? [mean] : [(t: Tally) => t.min, (t: Tally) => t.max];
  return offsets.map((offsetOf) => ({
    description: 'time',
    label: 'time',
    side: 'both',
    kind: 'time',
    period: period / SECOND,
    composition: 'extreme',
    measure(tally, bucketStart) {
      const local = clock.localTime(bucketStart + Math.floor(offsetOf(tally))) - SUNDAY;
      return [Math.floor((local - Math.floor(local / period) * period) / SECOND)];
    },
  }));
}

const LOCATION: Feature = {
  description: 'lat_long',
  label: 'lat_long',
  side: 'both',
  kind: 'point',
  composition: 'extreme',
  measure: ({ vector }) => (vector ? toPoint(vector) : [NaN, NaN]),
};

/** None for the rare functions, which look only at who is present. */
export function featuresOf(name: FunctionName, span: number, clock: LocalClock): Feature[] {
  if (name === 'metric') return (['mean', 'min', 'max'] as const).flatMap(numericFeature);
  if (name === 'time_of_day') return timeFeatures(DAY, span, clock);
  if (name === 'time_of_week') return timeFeatures(WEEK, span, clock);
  return name === 'lat_long' ? [LOCATION] : numericFeature(name);
}
