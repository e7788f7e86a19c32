import { FUNCTIONS, type FunctionName } from '../../../common/anomaly/functions';
import type { Quantity, Side, ValueKind } from '../../../common/anomaly/measures';
import { DAY, HOUR, SECOND } from '../../../common/duration';
import type { Tally } from './gather/tally';
import type { LocalClock } from './series';
import { toPoint } from './sphere';

/** One number, or the latitude and longitude of a point. */
export type Value = readonly number[];

/** One thing that a function measures in a bucket. Only `metric` and the times have several. */
export interface Feature extends Pick<Quantity, 'composition' | 'bulk'> {
  /** The `function_description` of its records. */
  description: string;
  /** The `model_feature` of its plots and forecasts. */
  label: string;
  side: Side;
  kind: ValueKind | 'point' | 'time';
  /** For a time, the seconds after which it comes round again. */
  period?: number;
  /** Holds NaN where the rows give no value. */
  measure(tally: Tally, bucketStart: number): Value;
}

const SUNDAY = 3 * DAY;

/** Seconds since local midnight, or since Sunday began. */
function timeFeatures(period: number, span: number, clock: LocalClock): Feature[] {
  // The mean of a long bucket's times can be an hour at which nothing happened.
  const offsets =
    span <= HOUR ? [(t: Tally) => t.mean()] : [(t: Tally) => t.min, (t: Tally) => t.max];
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
  const spec = FUNCTIONS[name];
  if (spec.kind === 'several') return spec.parts.flatMap((part) => featuresOf(part, span, clock));
  if (spec.kind === 'time') return timeFeatures(spec.period, span, clock);
  if (!('read' in spec)) return spec.kind === 'point' ? [LOCATION] : [];
  const { description, feature, side, kind, composition, bulk, read } = spec;
  const measure = (tally: Tally) => [read(tally)];
  return [{ description, label: `'${feature} by person'`, side, kind, composition, bulk, measure }];
}
