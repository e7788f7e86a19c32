import minBy from 'lodash/minBy';
import { DateTime } from 'luxon';
import { toZone } from '../date_interval';
import { DAY, HOUR, MINUTE, SECOND } from '../duration';
import { contributingSpan, isSustained, measuredPartOf } from './explorer_records';
import { functionOf } from './functions';
import type { AnomalyCause, AnomalyRecord } from './results';

/** Anomalies in plain words. */

const UNITS = [
  ['day', DAY],
  ['hour', HOUR],
  ['minute', MINUTE],
  ['second', SECOND],
] as const;

/** Such as `90 minutes` or `2.5 hours`, to the nearest half of the unit. */
export function describeLength(millis: number): string {
  const [unit, size] = UNITS.find(([, step]) => millis === step || millis >= 2 * step) ?? UNITS[3];
  const count = Math.round((2 * millis) / size) / 2;
  return `${count} ${unit}${count === 1 ? '' : 's'}`;
}

const significant = new Intl.NumberFormat('en', { maximumSignificantDigits: 4 });
const whole = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });

export function formatQuantity(value: number): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e15)) return value.toExponential(2);
  return (size >= 1000 ? whole : significant).format(value + 0);
}

/** Where the week of `time_of_week` starts: on a Sunday, or like the epoch's on a Thursday. */
const WEEK_STARTS = [3 * DAY, 0];

/** The moment near the record at which the job's clock showed this many seconds. */
function momentOf(seconds: number, record: Timed, period: number): number {
  const offset = toZone(record.time_zone).offset(record.timestamp);
  const near = (value: number, start: number) => {
    const moment = start + value * SECOND - (offset || 0) * MINUTE;
    return moment + Math.round((record.timestamp - moment) / period) * period;
  };
  const [actual = seconds] = measuredPartOf(record).actual ?? [];
  const start = minBy(WEEK_STARTS, (day) => Math.abs(near(actual, day) - record.timestamp));
  return near(seconds, start ?? 0);
}

type Timed = AnomalyRecord & { time_zone?: string };

/** An `actual` or `typical` value of a record or one of its causes, for a reader in `zone`. */
export function formatValues(values: number[] | undefined, record: Timed, zone: string) {
  const [first] = values ?? [];
  const spec = functionOf(record);
  // The values of a rare function are probabilities, which would only mislead.
  if (!values || first === undefined || spec?.kind === 'rare') return undefined;
  if (spec?.kind === 'point') return values.map((value) => value.toFixed(4)).join(', ');
  if (spec?.kind !== 'time') return values.map(formatQuantity).join(', ');
  return DateTime.fromMillis(momentOf(first, record, spec.period), { zone, locale: 'en' }).toFormat(
    spec.period > DAY ? 'ccc HH:mm' : 'HH:mm',
  );
}

function compare(actual: number, typical: number): string {
  if (actual === typical) return 'Unusual pattern around the usual value';
  const direction = actual > typical ? 'higher' : 'lower';
  if (actual === 0) return `Zero instead of about ${formatQuantity(typical)}`;
  // A ratio means nothing across zero, and little next to it.
  const ratio = Math.max(actual / typical, typical / actual);
  if (actual < 0 || typical <= 0 || ratio >= 1e4) {
    return `${formatQuantity(Math.abs(actual - typical))} ${direction} than usual`;
  }
  if (ratio >= 1.95) {
    const times = ratio < 10 ? Math.round(ratio * 10) / 10 : whole.format(ratio);
    return `${times}× ${direction} than usual`;
  }
  const percent = Math.round((Math.abs(actual - typical) / typical) * 100);
  return percent === 0 ? `Slightly ${direction} than usual` : `${percent}% ${direction} than usual`;
}

/** What is unusual about a record or one of its causes, apart from how long it took. */
export function describeDeviation(cause: AnomalyCause): string {
  const spec = functionOf(cause);
  if (spec && 'unusual' in spec) {
    return (cause.over_field_name && spec.unusualInPopulation) || spec.unusual;
  }
  const [actual] = cause.actual ?? [];
  const [typical] = cause.typical ?? [];
  if (actual === undefined || typical === undefined) return 'Unusual values';
  const sentence = compare(actual, typical);
  // In a record of the cluster's or of an earlier release, it may be the data's own field.
  if (cause.fleet?.size) {
    const [moved, size] = [cause.fleet.moved, cause.fleet.size].map(whole.format);
    return `${sentence}, in ${moved} of ${size} series together`;
  }
  return cause.over_field_name ? sentence.replace('than usual', 'than its peers') : sentence;
}

/** Such as `3× higher than usual, building over 2 hours`. */
export function describeAnomaly(record: AnomalyRecord): string {
  const firstSeen = record.anomaly_score_explanation?.by_field_first_occurrence;
  const deviation =
    firstSeen && record.function === 'rare'
      ? 'Seen for the first time'
      : describeDeviation(measuredPartOf(record));
  const others = (record.causes?.length ?? 1) - 1;
  const { from, to } = contributingSpan(record);
  return [
    deviation,
    isSustained(record) && `building over ${describeLength(to - from)}`,
    others > 0 && `with ${others} more ${others === 1 ? 'cause' : 'causes'}`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** Scores are rounded down, so that the number shown never belongs to a worse band. */
export const formatScore = (score: number) =>
  score > 0 && score < 1 ? '<1' : String(Math.floor(score));

export function formatImpact(impact: number): string {
  const shown = Math.trunc(impact * 10) / 10;
  return shown === 0 ? '0' : `${shown > 0 ? '+' : '−'}${Math.abs(shown)}`;
}

/** Makes a value visible that would otherwise look like nothing. */
export function formatEntityValue(value: string): string {
  if (value === '') return '(empty)';
  return value.trim() === value && value !== '(empty)' ? value : JSON.stringify(value);
}
