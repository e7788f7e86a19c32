import { sortBy, sortedLastIndexBy } from 'lodash';
import type { SeriesPoint, TimeSpan } from '../../../common/anomaly/explorer';
import { contributingSpan, isSustained } from '../../../common/anomaly/explorer_records';
import type { AnomalyRecord } from '../../../common/anomaly/results';
import { SEVERITY_THRESHOLDS } from '../../../common/anomaly/severity';

export interface Marker<Record extends AnomalyRecord = AnomalyRecord> {
  time: number;
  y: number;
  record: Record;
}

/** The worst anomaly of each point, on the point that contains it: never merely the nearest. */
export function placeMarkers<Record extends AnomalyRecord>(
  points: SeriesPoint[],
  interval: number,
  records: Record[],
): Array<Marker<Record>> {
  const markers = new Map<number, Marker<Record>>();
  for (const record of sortBy(records, 'record_score')) {
    const { timestamp } = record;
    const point = points[sortedLastIndexBy(points, { time: timestamp, actual: 0 }, 'time') - 1];
    if (!point || timestamp >= point.time + interval) continue;
    const ownValue = record.actual?.length === 1 ? record.actual[0] : undefined;
    markers.set(point.time, { time: point.time, y: point.actual ?? ownValue ?? 0, record });
  }
  return sortBy([...markers.values()], 'time');
}

/** The buckets that add up to sustained anomalies, joined where they overlap. */
export function contributingSpans(records: AnomalyRecord[]): TimeSpan[] {
  const notable = records.filter(
    (record) => isSustained(record) && record.record_score >= SEVERITY_THRESHOLDS.warning,
  );
  const joined: TimeSpan[] = [];
  for (const span of sortBy(notable.map(contributingSpan), 'from')) {
    const last = joined.at(-1);
    if (last && span.from <= last.to) last.to = Math.max(last.to, span.to);
    else joined.push(span);
  }
  return joined;
}

/** Values between two gaps, which no line reaches. */
export const isolatedPoints = (points: SeriesPoint[]) =>
  points.filter(
    ({ actual }, at) =>
      actual !== null && points[at - 1]?.actual == null && points[at + 1]?.actual == null,
  );
