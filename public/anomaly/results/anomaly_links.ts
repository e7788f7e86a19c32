import type { TimeSpan } from '../../../common/anomaly/explorer';
import { contributingSpan, seriesKeyOf } from '../../../common/anomaly/explorer_records';
import type { AnomalyRecord } from '../../../common/anomaly/results';
import { SECOND } from '../../../common/duration';
import { PATHS, withParams } from '../../paths';

const BUCKETS_BEFORE = 100;
const BUCKETS_AFTER = 40;

/** Enough time around an anomaly to see what is usual. */
export function surroundingsOf(record: AnomalyRecord): TimeSpan {
  const span = record.bucket_span * SECOND;
  const { from, to } = contributingSpan(record);
  return { from: from - BUCKETS_BEFORE * span, to: to + BUCKETS_AFTER * span };
}

/** The series viewer, zoomed in on an anomaly. */
export function seriesViewerPath(record: AnomalyRecord): string {
  const { job_id, detector_index, entities } = seriesKeyOf(record);
  return withParams(PATHS.seriesViewer, {
    jobs: job_id,
    ...(detector_index > 0 && { detector: String(detector_index) }),
    ...(entities.length > 0 && { entities: JSON.stringify(entities) }),
    zoom: JSON.stringify(surroundingsOf(record)),
  });
}
