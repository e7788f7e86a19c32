import type { Feature } from '../jobs';

/** The pages that messages link to. */

export const ALERTS_PATH = '/alerts';

const JOB_LISTS: Record<Feature, string> = {
  anomaly: '/anomalies/jobs',
  rollup: '/rollups/jobs',
  transform: '/transforms',
};

export const jobListPath = (type: Feature, id: string) =>
  `${JOB_LISTS[type]}?q=${encodeURIComponent(id)}`;
