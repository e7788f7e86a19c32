import isEqual from 'lodash/isEqual';
import groupBy from 'lodash/groupBy';
import sortBy from 'lodash/sortBy';
import type { TimeSpan } from '../../../common/anomaly/explorer';
import {
  CALM_BUCKETS,
  incidentOf,
  OPENING_SCORE,
  seriesNameOf,
  withRecord,
} from '../../../common/anomaly/incident_records';
import type { IncidentResult } from '../../../common/anomaly/incidents';
import type { AnomalyRecord } from '../../../common/anomaly/results';
import { SECOND } from '../../../common/duration';
import { documentId } from '../../cluster/bulk';
import type { BulkOperation } from '../../cluster/bulk';
import { anyOf } from '../../cluster/query';
import { allOf } from '../../cluster/search';
import type { BucketResults } from '../detection';
import { between, ofType } from './job_documents';
import type { JobDocuments } from './job_documents';
import {
  endsAfter,
  fromStoredIncident,
  incidentDocumentId,
  isIncident,
  toStoredIncident,
  TRACKING_START,
} from './stored_incidents';
import type { StoredIncident, TrackingStart } from './stored_incidents';
import { stamped } from './stored_results';

/** No incident is declared over later than this after its end. */
const REACH_BUCKETS = 8 * CALM_BUCKETS;

const put = (incident: IncidentResult, asOf: number): BulkOperation => ({
  id: incidentDocumentId(incident.job_id, incident.incident_id),
  document: stamped(toStoredIncident(incident, asOf)),
});

const drop = ({ job_id, incident_id }: StoredIncident): BulkOperation => ({
  id: incidentDocumentId(job_id, incident_id),
  delete: true,
});

/** The documents that `incidentChanges` must be given for the buckets in the span. */
export function incidentsNear({ from, to }: TimeSpan, bucketSpan: number): object {
  const reach = REACH_BUCKETS * bucketSpan;
  return anyOf(
    ofType(TRACKING_START),
    isIncident('open'),
    allOf(isIncident(), endsAfter(from - reach), between(undefined, to + reach)),
  );
}

/** The last word of the batch on each incident, and the end of the bucket that had it. */
function latestIn(batch: BucketResults[]) {
  const latest = new Map<string, { incident: IncidentResult; asOf: number }>();
  for (const { bucket, incidents } of batch) {
    const asOf = bucket.timestamp + bucket.bucket_span * SECOND;
    for (const incident of incidents) latest.set(incident.incident_id, { incident, asOf });
  }
  return sortBy([...latest.values()], ({ incident }) => incident.start);
}

/** With late data an incident may start elsewhere. It is the same one if the two overlap. */
function isSameEvent(stored: StoredIncident, { start, end, state, bucket_span }: IncidentResult) {
  const mayReach = state === 'open' ? end + CALM_BUCKETS * bucket_span * SECOND : end;
  return stored.end > start && stored.start < mayReach;
}

/**
 * The writes that make the stored incidents agree with a batch of buckets. One that was stored
 * before keeps its id, and stays as it is until a replay has come as far as it had.
 */
export function incidentChanges(batch: BucketResults[], span: TimeSpan, stored: StoredIncident[]) {
  const changes: BulkOperation[] = [];
  const unmatched = new Set(stored);
  const bySeries = groupBy(sortBy(stored, 'start'), seriesNameOf);
  for (const { incident: found, asOf } of latestIn(batch)) {
    const ofSeries = bySeries[seriesNameOf(found)] ?? [];
    const before = ofSeries.find((one) => unmatched.has(one) && isSameEvent(one, found));
    const isTaken = ofSeries.some(({ incident_id }) => incident_id === found.incident_id);
    const incident_id = before?.incident_id ?? `${found.incident_id}${isTaken ? '_' : ''}`;
    const incident = { ...found, incident_id };
    if (before) {
      unmatched.delete(before);
      if (incident.state === 'open' && before.as_of > asOf) continue;
      if (before.as_of === asOf && isEqual(fromStoredIncident(before), incident)) continue;
    }
    changes.push(put(incident, asOf));
  }
  for (const one of unmatched) {
    if (one.end > span.from && one.end <= span.to) changes.push(drop(one));
    else if (one.state === 'open' && one.end <= span.from) {
      // The model that knew of it was replaced, or has skipped some buckets.
      changes.push(put({ ...fromStoredIncident(one), state: 'recovered' }, span.from));
    }
  }
  return changes;
}

/** The write, if any, that says that the job's incidents are stored from `time` on. */
export async function trackingFrom(
  results: JobDocuments,
  { job_id, timestamp }: BucketResults['bucket'],
  known: TrackingStart | undefined,
): Promise<BulkOperation[]> {
  if (known && known.timestamp <= timestamp) return [];
  const has_earlier_results = !(await results.hasNone(
    ofType('bucket'),
    between(undefined, timestamp),
  ));
  const start: TrackingStart = {
    result_type: TRACKING_START,
    job_id,
    timestamp,
    has_earlier_results,
  };
  return [{ id: documentId(job_id, TRACKING_START), document: stamped(start) }];
}

/** Puts the incidents back as they were at `time`. Those that had not ended are open again. */
export async function rewindIncidents(results: JobDocuments, time: number | undefined) {
  await results.delete(anyOf(isIncident(), ofType(TRACKING_START)), between(time));
  if (time === undefined) return;
  const cut = new Map<string, StoredIncident>();
  for await (const page of results.scan<StoredIncident>([isIncident()])) {
    for (const { document } of page) {
      if (document.as_of > time) cut.set(seriesNameOf(document), document);
    }
  }
  if (cut.size === 0) return;
  const from = [...cut.values()].reduce((least, { start }) => Math.min(least, start), time);
  const records: AnomalyRecord[] = [];
  for await (const page of results.scan<AnomalyRecord>([ofType('record'), between(from, time)])) {
    for (const { document } of page) {
      const start = cut.get(seriesNameOf(document))?.start ?? Infinity;
      if (document.timestamp >= start) records.push(document);
    }
  }
  const bySeries = groupBy(sortBy(records, 'timestamp'), seriesNameOf);
  await results.write(
    Array.from(cut, ([name, stored]) => {
      const kept = { incident_id: stored.incident_id, end: Math.min(stored.end, time) };
      if (stored.peak_time < time) {
        return put({ ...fromStoredIncident(stored), ...kept, state: 'open' }, time);
      }
      const [first, ...rest] = bySeries[name] ?? [];
      const then = first && rest.reduce(withRecord, incidentOf(first, stored.start));
      return then && then.score >= OPENING_SCORE ? put({ ...then, ...kept }, time) : drop(stored);
    }),
  );
}
