import { DateTime, FixedOffsetZone } from 'luxon';
import type { Zone } from 'luxon';
import { toZone } from '../date_interval';
import { DAY, HOUR, MINUTE, SECOND } from '../duration';
import type { TimeSpan } from './explorer';

/** How a time range is cut into cells or points, each of which holds whole buckets. */

const ROUND_INTERVALS = [
  ...[1, 5, 10, 15, 30].map((count) => count * SECOND),
  ...[1, 2, 5, 10, 15, 30].map((count) => count * MINUTE),
  ...[1, 2, 3, 4, 6, 8, 12].map((count) => count * HOUR),
  ...[1, 2, 3, 4, 5, 7, 10, 14, 30].map((count) => count * DAY),
];

export const floorTo = (time: number, step: number) => Math.floor(time / step) * step;
export const ceilTo = (time: number, step: number) => Math.ceil(time / step) * step;

/** The shortest round multiple of the bucket span that cuts the range into at most `most` parts. */
export function chooseInterval({ from, to }: TimeSpan, bucketSpan: number, most: number): number {
  const least = ceilTo((to - from) / most, bucketSpan);
  if (least <= bucketSpan) return bucketSpan;
  const round = ROUND_INTERVALS.find((step) => step >= least && step % bucketSpan === 0);
  if (round !== undefined && round <= 2.5 * least) return round;
  return DAY % bucketSpan === 0 && least > DAY ? ceilTo(least, DAY) : least;
}

function zoneNamed(name: string): Zone {
  const zone = toZone(name);
  return zone.isValid ? zone : FixedOffsetZone.utcInstance;
}

/** The start of the part that holds `from`, with parts that start on the local clock's round times. */
export function gridStart(from: number, interval: number, bucketSpan: number, zone: string) {
  const offset = zoneNamed(zone).offset(from) * MINUTE;
  const start = ceilTo(floorTo(from + offset, interval) - offset, bucketSpan);
  return start > from ? start - interval : start;
}

/** Where cells start and end. Cells of several buckets follow the local clock when it changes. */
export function cellEdges(range: TimeSpan, interval: number, bucketSpan: number, zoneName: string) {
  const zone = zoneNamed(zoneName);
  const first = gridStart(range.from, interval, bucketSpan, zoneName);
  const firstOnClock = floorTo(first + zone.offset(range.from) * MINUTE, interval);
  const edges = [first];
  for (let step = 1, last = first; last < range.to; step++) {
    const onClock = DateTime.fromMillis(firstOnClock + step * interval, { zone: 'utc' });
    const edge =
      interval > Math.max(bucketSpan, HOUR)
        ? ceilTo(onClock.setZone(zone, { keepLocalTime: true }).toMillis(), bucketSpan)
        : first + step * interval;
    if (edge > last) edges.push((last = edge));
  }
  return edges;
}

/** In order, and joined where they touch. */
export function joinSpans(spans: TimeSpan[]): TimeSpan[] {
  const joined: TimeSpan[] = [];
  for (const span of [...spans].sort((a, b) => a.from - b.from)) {
    const last = joined.at(-1);
    if (last && span.from <= last.to) last.to = Math.max(last.to, span.to);
    else joined.push({ ...span });
  }
  return joined;
}
