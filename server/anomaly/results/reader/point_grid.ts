import type { TimeSpan } from '../../../../common/anomaly/explorer';
import {
  ceilTo,
  chooseInterval,
  floorTo,
  gridStart,
} from '../../../../common/anomaly/explorer_grid';

/** Evenly spaced points, the first at `from`, each of which holds whole buckets. */
export interface PointGrid extends TimeSpan {
  interval: number;
}

export function pointGrid(range: TimeSpan, bucketSpan: number, most: number, zone: string) {
  const interval = chooseInterval(range, bucketSpan, most);
  const from = gridStart(range.from, interval, bucketSpan, zone);
  return { from, to: from + ceilTo(range.to - from, interval), interval };
}

/** The point that holds a time, never merely the nearest. */
export const pointTime = ({ from, interval }: PointGrid, time: number) =>
  from + floorTo(time - from, interval);

export const histogramOn = (field: string, { from, interval }: PointGrid) => ({
  date_histogram: {
    field,
    fixed_interval: `${interval}ms`,
    offset: `${from - floorTo(from, interval)}ms`,
    min_doc_count: 1,
    // Spares the cluster writing each key in the field's own format.
    format: 'epoch_millis',
  },
});
