import { measuredPartOf } from './explorer_records';
import { describeDeviation, describeLength } from './explorer_wording';
import { peakRecordOf } from './incident_records';
import type { IncidentResult, IncidentState } from './incidents';

export const STATE_LABELS: Record<IncidentState, string> = {
  open: 'Open',
  recovered: 'Recovered',
  accepted: 'New normal',
};

/** What was unusual in its worst bucket, such as `3× higher than usual`. */
export const describePeak = (incident: IncidentResult) =>
  describeDeviation(measuredPartOf(peakRecordOf(incident)));

export const describeDuration = ({ start, end, state }: IncidentResult) =>
  `${describeLength(end - start)}${state === 'open' ? ' so far' : ''}`;

/** Such as `3× higher than usual, for 90 minutes`. It does not name the series. */
export const describeIncident = (incident: IncidentResult) =>
  `${describePeak(incident)}, for ${describeDuration(incident)}`;
