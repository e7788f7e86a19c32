import { describeLength, formatQuantity } from '../../../../common/anomaly/explorer_wording';
import type { Detector } from '../../../../common/anomaly/job_config';
import type { ModelChangeAnnotation } from '../../../../common/anomaly/results';
import { splitFieldsFor, type SeriesChange } from '../analysers/analyser';
import type { ModelChange } from '../series';
import { eachLightly } from '../sliced';
import type { Sliced } from '../types';

/** When more series than this change alike in one bucket, they share one annotation. */
const MAX_ALIKE = 10;

const kindOf = (change: ModelChange) => (change.kind === 'period' ? change.period : change.kind);

function describe(change: ModelChange, isShared: boolean): string {
  if (change.kind === 'level_shift') {
    const size = `${formatQuantity(Math.abs(change.shift))} ${change.shift > 0 ? 'higher' : 'lower'}`;
    return `Accepted a level shift as the new normal${isShared ? '' : `, ${size} than before`}`;
  }
  if (change.period !== 'other') return `Detected a ${change.period} pattern`;
  const length = isShared ? '' : ` every ${describeLength(change.periodMs)}`;
  return `Detected a pattern that repeats${length}`;
}

/** What one detector's models changed in a bucket. A series has one annotation of each kind. */
export function* annotationsOf(
  { job_id, timestamp }: Pick<ModelChangeAnnotation, 'job_id' | 'timestamp'>,
  detector: Detector,
  changes: readonly SeriesChange[],
): Sliced<ModelChangeAnnotation[]> {
  const kinds = new Map<string, Map<string, SeriesChange>>();
  yield* eachLightly(changes, (one) => {
    const kind = kindOf(one.change);
    const alike = kinds.get(kind) ?? new Map<string, SeriesChange>();
    if (!alike.has(one.key)) kinds.set(kind, alike.set(one.key, one));
  });
  const header = {
    result_type: 'model_change',
    job_id,
    type: 'annotation',
    event: 'model_change',
    timestamp,
    end_timestamp: timestamp,
    detector_index: detector.detector_index,
  } as const;
  return [...kinds.values()].flatMap((alike) => {
    const all = [...alike.values()];
    if (all.length > MAX_ALIKE) {
      const count = all.length.toLocaleString('en');
      return [{ ...header, annotation: `${describe(all[0]!.change, true)} in ${count} series` }];
    }
    return all.map(({ path, change }) => ({
      ...header,
      ...splitFieldsFor(detector, path),
      annotation: describe(change, false),
    }));
  });
}
