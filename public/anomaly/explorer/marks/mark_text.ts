import type { ExplorerJob, SeriesKey } from '../../../../common/anomaly/explorer';
import type { Signature, Silence } from '../../../../common/anomaly/incidents';
import { formatMinute } from '../../../components/format';
import { describeEntity } from '../entity_label';

export const describeSignature = ({ at, by }: Signature, zone: string) =>
  `${by ? `by ${by} ` : ''}at ${formatMinute(at, zone)}`;

export const describeTerm = ({ until }: Silence, zone: string) =>
  until === undefined ? 'for good' : `until ${formatMinute(until, zone)}`;

/** Such as `web · Response time · host: a`. */
export function describeSeries(
  { job_id, detector_index, entities }: SeriesKey,
  jobs: ExplorerJob[],
) {
  const detector = jobs.find((job) => job.job_id === job_id)?.detectors[detector_index];
  return [job_id, detector?.detector_description, ...entities.map(describeEntity)]
    .filter(Boolean)
    .join(' · ');
}
