import type { IncidentResult } from './incidents';

export const EXPLORER_PATH = '/anomalies/explorer';

/** The explorer with one incident open, from the root of the app. */
export const incidentPath = (incident: Pick<IncidentResult, 'job_id' | 'incident_id'>) =>
  `${EXPLORER_PATH}?${new URLSearchParams({ jobs: incident.job_id, incident: incident.incident_id })}`;
