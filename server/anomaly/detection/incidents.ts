import { FUNCTIONS } from '../../../common/anomaly/functions';
import {
  CALM_BUCKETS,
  incidentOf,
  OPENING_SCORE,
  withRecord,
} from '../../../common/anomaly/incident_records';
import type { IncidentResult, IncidentState } from '../../../common/anomaly/incidents';
import type { Detector } from '../../../common/anomaly/job_config';
import type { AnomalyRecord } from '../../../common/anomaly/results';
import { splitFieldsFor } from './analysers/analyser';
import type { DetectorSetup, Finding, Pass } from './analysers/analyser';
import { keyOf } from './gather/cell_table';
import { compareText, eachLightly, sortSliced } from './sliced';
import type { BucketResults, Sliced } from './types';
import { detach } from './values';

/** A series that was wrong when it last reported is given this many buckets to report again. */
const SILENT_BUCKETS = 24;
/** If a gap ended an incident, scores may stay quiet for this many buckets, so a relapse needs none. */
const RELAPSE_BUCKETS = 96;
/** In powers of ten. */
const CRITICAL_IMPACT = 8;
/** Where a model has no condition to give, values this unlikely keep an incident going. */
const STILL_WRONG = 1e-3;

/** A run of wrong values. It is an incident once one of its records scores enough. */
interface Stretch {
  start: number;
  end: number;
  /** Whether the series' model held it to be wrong when it last had a value. */
  isHeld: boolean;
  incident?: IncidentResult;
}

interface Watch {
  stretch?: Stretch;
  /** Where the series' last incident ended. */
  lastEnd?: number;
}

export type SavedWatch = [detector: number, key: string, Watch];

/** A member of a population has one record, and so one incident, for all its by values. */
const keyOfFinding = (detector: Detector, { key, path }: Finding) =>
  detector.over_field_name && detector.by_field_name
    ? keyOf([...path.slice(0, -2), ...path.slice(-1)])
    : key;

const keyOfRecord = (record: AnomalyRecord) =>
  keyOf(
    [record.partition_field_value, record.by_field_value, record.over_field_value].filter(
      (value) => value !== undefined,
    ),
  );

/** Whether the value alone, before any quietening, is as unlikely as a critical one. */
const isGlaring = (finding?: Finding) =>
  (finding?.details?.anomaly_score_explanation?.single_bucket_impact ?? 0) >= CRITICAL_IMPACT;

/** What one bucket says of one series. */
interface Signs {
  record?: AnomalyRecord;
  finding?: Finding;
}

/** Follows the series of one detector from bucket to bucket. */
class DetectorIncidents {
  readonly watches = new Map<string, Watch>();

  constructor(private readonly setup: DetectorSetup) {}

  *follow(pass: Pass, { bucket, records }: BucketResults, into: IncidentResult[]): Sliced {
    const { watches } = this;
    const { detector } = this.setup;
    const signs = new Map<string, Signs>();
    const watch = (key: string) => watches.has(key) || watches.set(detach(key), {});
    yield* eachLightly(pass.conditions.keys(), watch);
    yield* eachLightly(records, (record) => {
      if (record.detector_index !== detector.detector_index) return;
      const key = keyOfRecord(record);
      if (record.initial_record_score >= OPENING_SCORE) watch(key);
      if (watches.has(key)) signs.set(key, { record });
    });
    yield* eachLightly(pass.findings, (finding) => {
      const key = keyOfFinding(detector, finding);
      if (!watches.has(key)) return;
      const known = signs.get(key);
      if (finding.probability < (known?.finding?.probability ?? Infinity)) {
        signs.set(key, { ...known, finding });
      }
    });
    yield* eachLightly(watches, ([key, one]) => {
      const incident = this.step(pass, key, one, signs.get(key) ?? {}, bucket);
      if (incident) into.push(incident);
      const forgetAt = (one.lastEnd ?? -Infinity) + RELAPSE_BUCKETS * this.setup.span;
      if (!one.stretch && pass.time >= forgetAt) watches.delete(key);
    });
  }

  private step(
    pass: Pass,
    key: string,
    watch: Watch,
    { record, finding }: Signs,
    bucket: BucketResults['bucket'],
  ): IncidentResult | undefined {
    const { time } = pass;
    const end = time + this.setup.span;
    const standing = pass.conditions.get(key);
    const score = record?.initial_record_score ?? 0;
    const isNews = score >= OPENING_SCORE && score > (watch.stretch?.incident?.score ?? 0);
    // A model that held the series to be wrong and now says nothing has seen it recover.
    const isWrong = standing
      ? standing.isAmiss
      : watch.stretch?.isHeld === false && (score > 0 || (finding?.probability ?? 1) < STILL_WRONG);
    if (isWrong || isNews) (watch.stretch ??= { start: time, end, isHeld: false }).end = end;
    const { stretch } = watch;
    if (!stretch) return undefined;

    if (stretch.incident) {
      if (record) stretch.incident = detach(withRecord(stretch.incident, record));
    } else if (isNews || (watch.lastEnd !== undefined && isGlaring(finding))) {
      const first = record ?? (finding && this.unscored(finding, bucket));
      stretch.incident = first && detach(incidentOf(first, stretch.start));
    }
    const hasValue = pass.cells.has(key) || FUNCTIONS[this.setup.detector.function].emptyIsZero;
    if (hasValue) stretch.isHeld = standing?.condition === 'wrong';

    const state = this.stateOf(stretch, end, standing?.condition);
    if (state !== 'open') this.close(watch);
    return stretch.incident && { ...stretch.incident, end: stretch.end, state };
  }

  private stateOf(stretch: Stretch, now: number, condition?: string): IncidentState {
    if (condition) return condition === 'accepted' ? 'accepted' : 'open';
    const patience = stretch.isHeld ? SILENT_BUCKETS : CALM_BUCKETS;
    return now - stretch.end < patience * this.setup.span ? 'open' : 'recovered';
  }

  /** Stands in for the record that a quietened value does not get. */
  private unscored(finding: Finding, bucket: BucketResults['bucket']): AnomalyRecord {
    const { detector } = this.setup;
    return {
      ...splitFieldsFor(detector, finding.path),
      result_type: 'record',
      job_id: bucket.job_id,
      timestamp: bucket.timestamp,
      bucket_span: bucket.bucket_span,
      is_interim: false,
      detector_index: detector.detector_index,
      function: detector.function,
      function_description: finding.description,
      field_name: detector.field_name,
      probability: finding.probability,
      actual: [...finding.actual],
      typical: [...finding.typical],
      multi_bucket_impact: finding.details?.multi_bucket_impact,
      record_score: 0,
      initial_record_score: 0,
    };
  }

  close(watch: Watch): void {
    if (watch.stretch?.incident) watch.lastEnd = watch.stretch.end;
    delete watch.stretch;
  }
}

/** The incidents of a job that are not over. */
export class IncidentTracker {
  private readonly detectors: DetectorIncidents[];

  constructor(setups: readonly DetectorSetup[]) {
    this.detectors = setups.map((setup) => new DetectorIncidents(setup));
  }

  /** Takes in a final bucket. Gives every open incident, and those that ended in it. */
  *follow(passes: readonly Pass[], results: BucketResults): Sliced<IncidentResult[]> {
    const incidents: IncidentResult[] = [];
    for (const [index, pass] of passes.entries()) {
      const detector = this.detectors[index]!;
      const isQuiet = detector.watches.size + pass.conditions.size + results.records.length === 0;
      if (!isQuiet) yield* detector.follow(pass, results, incidents);
    }
    if (incidents.length < 2) return incidents;
    return yield* sortSliced(incidents, (a, b) => compareText(a.incident_id, b.incident_id));
  }

  /** Nothing is known of buckets that are skipped, so no incident lasts through them. */
  interrupt(): void {
    for (const detector of this.detectors) detector.watches.forEach((one) => detector.close(one));
  }

  *save(): Generator<SavedWatch, void, void> {
    for (const [index, { watches }] of this.detectors.entries()) {
      for (const [key, watch] of watches) yield [index, key, watch];
    }
  }

  restore([detector, key, watch]: SavedWatch): void {
    this.detectors[detector]!.watches.set(key, watch);
  }
}
