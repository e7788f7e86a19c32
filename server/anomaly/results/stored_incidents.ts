import omit from 'lodash/omit';
import { INCIDENT_STATES } from '../../../common/anomaly/incidents';
import type { IncidentResult, IncidentState } from '../../../common/anomaly/incidents';
import { documentId } from '../../cluster/bulk';
import { allOf } from '../../cluster/search';
import { ofType } from './job_documents';

/**
 * An existing results index cannot be given new fields, since a job's key may not manage it. So what
 * is searched for is repeated in fields that it has: the state is part of the `result_type`.
 */
export interface StoredIncident extends Omit<IncidentResult, 'result_type'> {
  result_type: `${IncidentState}_incident`;
  timestamp: number;
  end_timestamp: number;
  record_score: number;
  /** The end of the last bucket that had a say in it. */
  as_of: number;
}

/** A job's one document of this type. Incidents before its `timestamp` are derived from records. */
export interface TrackingStart {
  result_type: typeof TRACKING_START;
  job_id: string;
  timestamp: number;
  has_earlier_results: boolean;
}

export const TRACKING_START = 'incident_tracking';

export const INCIDENT_FIELDS = { start: 'timestamp', end: 'end_timestamp', score: 'record_score' };

export const isIncident = (state?: IncidentState) =>
  ofType(...(state ? [state] : INCIDENT_STATES).map((one) => `${one}_incident`));

export const endsAfter = (time: number) => ({
  range: { end_timestamp: { gt: time, format: 'epoch_millis' } },
});

export const incidentsEndedBy = (time: number) =>
  allOf(isIncident(), { bool: { must_not: endsAfter(time) } });

export const incidentDocumentId = (jobId: string, incidentId: string) =>
  documentId(jobId, 'incident', incidentId);

export const toStoredIncident = (incident: IncidentResult, as_of: number): StoredIncident => ({
  ...incident,
  result_type: `${incident.state}_incident`,
  timestamp: incident.start,
  end_timestamp: incident.end,
  record_score: incident.score,
  as_of,
});

const STORAGE_ONLY = [...Object.values(INCIDENT_FIELDS), 'as_of', 'written_at', 'format_version'];

export const fromStoredIncident = (stored: StoredIncident) =>
  ({ ...omit(stored, STORAGE_ONLY), result_type: 'incident' }) as IncidentResult;
