import omit from 'lodash/omit';
import { splitFieldsOf, type Detector } from '../../../../common/anomaly/job_config';
import type { AnomalyCause, AnomalyRecord } from '../../../../common/anomaly/results';
import { splitFieldsFor, type DetectorSetup, type Finding } from '../analysers/analyser';
import { eachLightly, eachSliced } from '../sliced';
import type { Sliced } from '../types';
import { canHoldOwnField } from './own_fields';
import type { Ranked } from './significance';

const MAX_CAUSES = 10;
const FLEET_SPLITS = ['partition_field_name', 'by_field_name'] as const;

export type ResultHeader = Pick<
  AnomalyRecord,
  'job_id' | 'timestamp' | 'bucket_span' | 'is_interim'
>;

export interface RankedRecord {
  record: AnomalyRecord;
  adjusted: number;
  score: number;
}

/** Writes one detector's records. */
export class RecordWriter {
  private readonly ownFields: string[];

  constructor(
    private readonly setup: DetectorSetup,
    private readonly influencers: readonly string[],
  ) {
    this.ownFields = [...splitFieldsOf(setup.detector), ...setup.looseInfluencers].filter(
      canHoldOwnField,
    );
  }

  /** A series has a record of its own; a member of a population has one for all its causes. */
  *write(ranked: readonly Ranked[], header: ResultHeader, into: RankedRecord[]): Sliced {
    const { over_field_name: over, partition_field_name: partition } = this.setup.detector;
    const subjects = new Map<string | Ranked, Ranked[]>();
    yield* eachLightly(ranked, (one) => {
      const { key, path, fleet } = one.finding;
      const member = over && JSON.stringify([partition && path[0], path.at(-1)]);
      const subject = member ?? (fleet ? one : key);
      const causes = subjects.get(subject);
      if (causes && causes.length < MAX_CAUSES) causes.push(one);
      if (!causes && one.score > 0) subjects.set(subject, [one]);
    });
    yield* eachSliced(subjects.values(), (causes) => {
      const { adjusted, score } = causes[0]!;
      const findings = causes.map(({ finding }) => finding);
      into.push({ adjusted, score, record: this.recordOf(findings, score, header) });
    });
  }

  /** A fleet's record does not name the split fields that its series differ in. */
  private detectorOf({ fleet }: Finding): Detector {
    const { detector } = this.setup;
    if (!fleet) return detector;
    const spanned = FLEET_SPLITS.filter((key) => fleet.field_names.includes(detector[key] ?? ''));
    return omit(detector, spanned);
  }

  private causeOf(finding: Finding): AnomalyCause {
    const { actual, typical } = finding;
    const { detector } = this.setup;
    const cause: AnomalyCause = Object.assign(this.subjectOf(finding), {
      typical: [...typical],
      actual: [...actual],
    });
    if (detector.function === 'lat_long') {
      cause.geo_results = { typical_point: typical.join(','), actual_point: actual.join(',') };
    }
    if (finding.fleet) cause.fleet = finding.fleet;
    return cause;
  }

  private subjectOf(finding: Finding) {
    const { path, probability, description } = finding;
    const detector = this.detectorOf(finding);
    const subject: AnomalyCause = {
      probability,
      function: detector.function,
      function_description: description,
    };
    if (detector.field_name !== undefined) subject.field_name = detector.field_name;
    return Object.assign(subject, splitFieldsFor(detector, path));
  }

  /** The values of each split field and each blamed influencer. */
  private valuesIn(findings: readonly Finding[]): Map<string, string[]> {
    const values = new Map<string, string[]>();
    const add = (field: string, value: string) => {
      const known = values.get(field);
      if (!known) values.set(field, [value]);
      else if (!known.includes(value)) known.push(value);
    };
    const splits = splitFieldsOf(this.detectorOf(findings[0]!));
    for (const { path, blame } of findings) {
      path.forEach((value, depth) => add(splits[depth]!, value));
      blame().forEach((blamed, index) => {
        for (const value of blamed) add(this.setup.looseInfluencers[index]!, value);
      });
    }
    return values;
  }

  // Object.assign, because spreading into a literal is many times slower on Node 20.
  private recordOf(findings: Finding[], score: number, header: ResultHeader): AnomalyRecord {
    const { detector } = this.setup;
    const worst = findings[0]!;
    const record: AnomalyRecord = Object.assign(
      { result_type: 'record' as const },
      header,
      { detector_index: detector.detector_index, record_score: score, initial_record_score: score },
      detector.over_field_name ? this.populationPartOf(findings) : this.causeOf(worst),
    );
    if (!detector.over_field_name) Object.assign(record, worst.details);

    const values = this.valuesIn(findings);
    const blamed = this.influencers.filter((field) => values.has(field));
    if (blamed.length > 0) {
      record.influencers = blamed.map((field) => ({
        influencer_field_name: field,
        influencer_field_values: values.get(field)!,
      }));
    }
    for (const field of this.ownFields) {
      if (values.has(field)) Object.assign(record, { [field]: values.get(field) });
    }
    return record;
  }

  private populationPartOf(findings: Finding[]) {
    const { by_field_value, ...member } = this.subjectOf(findings[0]!);
    return Object.assign(member, { causes: findings.map((finding) => this.causeOf(finding)) });
  }
}
