import type { SplitFields } from '../anomaly/results';
import type { Feature } from '../jobs';

/** An incident as a message lists it. */
export interface ListedIncident extends SplitFields {
  incident_id: string;
  job_id: string;
  detector_index: number;
  start: number;
  end: number;
  state: 'open' | 'recovered' | 'accepted';
  score: number;
  actual?: number[];
  typical?: number[];
  multi_bucket_impact?: number;
  /** One line for a person. It holds values from the data. */
  description: string;
}

export interface JobProblem {
  type: 'failed' | 'stalled' | 'no_data';
  reason: string;
}

export type EventName =
  'opened' | 'escalated' | 'resolved' | 'job_unhealthy' | 'job_healthy' | 'test';

export const MAX_LISTED_INCIDENTS = 20;

/** What a webhook receives, and what every other channel words in its own format. */
export interface AlertEvent {
  /** The same on every retry. */
  event_id: string;
  event: EventName;
  /** Shared by the events that open, escalate and resolve one matter. */
  thread_id: string;
  alert_id: string;
  /** One sentence. It holds values from the data. */
  summary: string;
  /** Relative to the host if the operator has set no public address. */
  url: string;
  /** When the event was raised, in epoch milliseconds. */
  timestamp: number;
  /** When the matter began. The same throughout a thread. */
  started_at: number;
  /** Absent from a test. */
  job_id?: string;
  job_type?: Feature;
  /** The worst score so far, for events about incidents. */
  score?: number;
  /** For `job_unhealthy`, and for `job_healthy` the one that has ended. */
  problem?: JobProblem;
  incident_count: number;
  /** The worst, first. */
  incidents: ListedIncident[];
}

export const endsThread = ({ event }: Pick<AlertEvent, 'event'>) =>
  event === 'resolved' || event === 'job_healthy';
