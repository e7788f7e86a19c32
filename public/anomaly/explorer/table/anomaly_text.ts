import type { Anomaly, Entity, ExplorerJob } from '../../../../common/anomaly/explorer';
import {
  influencersOf,
  isSameEntity,
  seriesKeyOf,
} from '../../../../common/anomaly/explorer_records';

export const jobOf = ({ job_id }: Anomaly, jobs: ExplorerJob[]) =>
  jobs.find((job) => job.job_id === job_id);

export const detectorNameOf = (anomaly: Anomaly, jobs: ExplorerJob[]) =>
  jobOf(anomaly, jobs)?.detectors[anomaly.detector_index]?.detector_description ?? anomaly.function;

/** The influencers that are not simply the series' own entities. */
export function otherInfluencersOf(anomaly: Anomaly): Entity[] {
  const { entities } = seriesKeyOf(anomaly);
  return influencersOf(anomaly).filter(
    (entity) => !entities.some((own) => isSameEntity(own, entity)),
  );
}
