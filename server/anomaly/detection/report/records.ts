import { splitFieldsOf } from '../../../../common/anomaly/job_config';
import type { AnomalyCause, AnomalyRecord, Influence } from '../../../../common/anomaly/results';
import { splitFieldsFor, type DetectorSetup, type Finding } from '../analysers/analyser';
import { eachLightly, eachSliced } from '../sliced';
import type { Sliced } from '../types';
import { canHoldOwnField } from './own_fields';
import type { Ranked } from './significance';

const MAX_CAUSES = 10;

export type ResultHeader = Pick<
  AnomalyRecord,
  'job_id' | 'timestamp' | 'bucket_span' | 'is_interim'
>;

export interface RankedRecord {
  record: AnomalyRecord;
  adjusted: number;
  score: number;
}

type FieldValues = Array<[field: string, values: string[]]>;

function mergeValues(pairs: FieldValues): Map<string, string[]> {
  const merged = new Map<string, string[]>();
  for (const [field, values] of pairs) {
    if (values.length > 0)
      merged.set(field, [...new Set([...(merged.get(field) ?? []), ...values])]);
  }
  return merged;
}

/** Writes one detector's records. */
export class RecordWriter {
  private readonly splits: string[];

  constructor(
    private readonly setup: DetectorSetup,
    private readonly influencers: readonly string[],
  ) {
    this.splits = splitFieldsOf(setup.detector);
  }

  /** A series has a record of its own; a member of a population has one for all its causes. */
  *write(ranked: readonly Ranked[], header: ResultHeader, into: RankedRecord[]): Sliced {
    const { over_field_name: over, partition_field_name: partition } = this.setup.detector;
    const subjects = new Map<string, Ranked[]>();
    yield* eachLightly(ranked, (one) => {
      const { key, path } = one.finding;
      const subject = over ? JSON.stringify([partition && path[0], path.at(-1)]) : key;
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

  private causeOf({ path, probability, description, actual, typical }: Finding): AnomalyCause {
    const { detector } = this.setup;
    return {
      probability,
      function: detector.function,
      function_description: description,
      ...(detector.field_name !== undefined && { field_name: detector.field_name }),
      ...splitFieldsFor(detector, path),
      typical: [...typical],
      actual: [...actual],
      ...(detector.function === 'lat_long' && {
        geo_results: { typical_point: typical.join(','), actual_point: actual.join(',') },
      }),
    };
  }

  private recordOf(findings: Finding[], score: number, header: ResultHeader): AnomalyRecord {
    const { detector, looseInfluencers } = this.setup;
    const causes = findings.map((finding) => this.causeOf(finding));
    const { actual, typical, geo_results, by_field_value, ...shared } = causes[0]!;
    const values = mergeValues(
      findings.flatMap(({ path, blame }): FieldValues => [
        ...path.map((value, depth): FieldValues[0] => [this.splits[depth]!, [value]]),
        ...blame().map((blamed, index): FieldValues[0] => [looseInfluencers[index]!, blamed]),
      ]),
    );
    const influencers = this.influencers.flatMap((field): Influence[] => {
      const blamed = values.get(field);
      return blamed ? [{ influencer_field_name: field, influencer_field_values: blamed }] : [];
    });
    return {
      result_type: 'record',
      ...header,
      detector_index: detector.detector_index,
      record_score: score,
      initial_record_score: score,
      ...(detector.over_field_name
        ? { ...shared, causes }
        : { ...causes[0]!, ...findings[0]!.details }),
      ...(influencers.length > 0 && { influencers }),
      ...Object.fromEntries([...values].filter(([field]) => canHoldOwnField(field))),
    };
  }
}
