import maxBy from 'lodash/maxBy';
import sortBy from 'lodash/sortBy';
import sortedLastIndexBy from 'lodash/sortedLastIndexBy';
import type { SeriesPoint, TimeSpan } from '../../../common/anomaly/explorer';
import {
  contributingSpan,
  isSustained,
  measuredPartOf,
} from '../../../common/anomaly/explorer_records';
import { joinSpans } from '../../../common/anomaly/explorer_grid';
import { functionOf, isDrawable } from '../../../common/anomaly/functions';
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
  return joinSpans(notable.map(contributingSpan));
}

/** Values between two gaps, which no line reaches. */
export const isolatedPoints = (points: SeriesPoint[]) =>
  points.filter(
    ({ actual }, at) =>
      actual !== null && points[at - 1]?.actual == null && points[at + 1]?.actual == null,
  );

/** What the rest of a population does, for a member's series that has no bounds to show it. */
export function typicalOfPeers(series: { points: SeriesPoint[]; anomalies: AnomalyRecord[] }) {
  const worst = maxBy(series.anomalies, 'record_score');
  if (!worst || !hasPeers(worst) || series.points.some(({ upper }) => upper !== undefined))
    return undefined;
  return measuredPartOf(worst).typical?.[0];
}

/** Other functions are drawn on the number of events, which their typical value is not. */
export function hasPeers(record: AnomalyRecord): boolean {
  const spec = functionOf(record);
  return record.over_field_name !== undefined && spec !== undefined && isDrawable(spec);
}

export const isLow = ({ record }: Marker) => record.record_score < SEVERITY_THRESHOLDS.warning;

/** How far a marker reaches on each axis. */
interface Reach {
  time: number;
  y: number;
}

/** Without the markers that a worse one of their shape would mostly cover, so that shapes stay legible. */
export function uncluttered(markers: Marker[], reach: Reach): Marker[] {
  const kept: Marker[] = [];
  for (const marker of sortBy(markers, ({ record }) => -record.record_score)) {
    const covers = (worse: Marker) =>
      Math.abs(worse.time - marker.time) < reach.time &&
      Math.abs(worse.y - marker.y) <= reach.y &&
      (isLow(marker) || isSustained(worse.record) === isSustained(marker.record));
    if (!kept.some(covers)) kept.push(marker);
  }
  return sortBy(kept, 'time');
}
