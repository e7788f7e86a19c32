import { parseDateInterval, TimeGrid } from '../../../common/date_interval';
import { parseDuration } from '../../../common/duration';
import type { TransformConfig } from '../../../common/transform/config';

/** The time before which a checkpoint that starts now takes the source to be complete. */
export function upperBound({ sync, settings, pivot }: TransformConfig, now: number): number {
  const settled = now - parseDuration(sync?.time.delay ?? '0');
  const histogram = Object.values(pivot?.group_by ?? {})
    .map((group) => group.date_histogram)
    .find((group) => group?.field === sync?.time.field && !group?.script);
  if (!settings?.align_checkpoints || !histogram) return settled;
  const { offset = 0, time_zone } = histogram;
  const shift =
    typeof offset === 'number'
      ? offset
      : parseDuration(offset.replace(/^[+-]/, '')) * (offset.startsWith('-') ? -1 : 1);
  return new TimeGrid(parseDateInterval(histogram), time_zone).floor(settled - shift) + shift;
}
