import type { Detector } from '../../../../common/anomaly/job_config';
import type { FleetShift, SplitFields } from '../../../../common/anomaly/results';
import type { Feature, Value } from '../features';
import type { Cell } from '../gather/cell_table';
import type { MemoryBudget } from '../memory_budget';
import type { RecordDetails, ScoreFloor, Verdict } from '../models';
import type { Expectation, LocalClock, ModelChange } from '../series';
import type { Sliced } from '../types';
import type { AnyRoster } from './roster';

/** Only values less likely than this can have a score. */
export const NOTABLE = 0.01;

/** What stays the same for a detector while its job runs. */
export interface DetectorSetup {
  detector: Detector;
  span: number;
  clock: LocalClock;
  budget: MemoryBudget;
  looseInfluencers: string[];
  pruneWindowBuckets: number;
}

/** A notable value of one series or member, before the number of comparisons is allowed for. */
export interface Finding {
  key: string;
  path: readonly string[];
  probability: number;
  /** Set for what is plainly out of the ordinary: the chance of its like in one comparison. */
  oddity?: number;
  floor?: ScoreFloor;
  /** Set for many series together. The path then lacks the fields that they differ in. */
  fleet?: FleetShift;
  description: string;
  actual: Value;
  typical: Value;
  details?: RecordDetails;
  /** For each loose influencer, the values responsible. */
  blame(): string[][];
}

export interface SeriesChange {
  key: string;
  path: readonly string[];
  change: ModelChange;
}

export interface Bounds {
  time: number;
  path: readonly string[];
  label: string;
  expectation: Expectation;
  actual?: number;
}

/** `isAmiss` says whether this bucket's own value is wrong, which it is not in a lull. */
export type Standing = Required<Pick<Verdict, 'condition' | 'isAmiss'>>;

export type ValueTest = (path: readonly string[], actual: Value, typical: Value) => boolean;

/** One detector's work on one bucket: the analyser reads the first part and fills in the rest. */
export interface Pass {
  time: number;
  /** The buckets that the job has analysed before this one. */
  age: number;
  cells: ReadonlyMap<string, Cell>;
  /** False for interim results, which must change nothing. */
  isFinal: boolean;
  /** Whether the bucket lacks rows: they may yet arrive, or the data stops inside it. */
  isPartial: boolean;
  skipsResult: ValueTest;
  skipsUpdate: ValueTest;
  /** Whether the job wants a model plot of this series. */
  plots(path: readonly string[]): boolean;

  findings: Finding[];
  /** Their probabilities already allow for the number of fleets. */
  fleetFindings: Finding[];
  changes: SeriesChange[];
  /** By key, the series that their own models do not hold to be normal. */
  conditions: Map<string, Standing>;
  comparisons: number;
  bounds: Bounds[];
}

export const canStillGrow = (pass: Pass, feature: Feature, actual: Value, typical: Value) =>
  pass.isPartial && feature.composition === 'total' && Math.abs(actual[0]!) < Math.abs(typical[0]!);

/** False if a rule skips the value, or if rows yet to come could bring it up to what is typical. */
export function isReportable(
  pass: Pass,
  path: readonly string[],
  feature: Feature,
  actual: Value,
  typical: Value,
): boolean {
  return !canStillGrow(pass, feature, actual, typical) && !pass.skipsResult(path, actual, typical);
}

export interface Analyser {
  /** All of its state, but for that of its fleets. */
  readonly rosters: AnyRoster[];
  readonly fleets?: { roster: AnyRoster };
  readonly usedBytes: number;
  /** The partition and by values of everything it models. */
  paths(): Iterable<{ path: readonly string[] }>;
  analyse(pass: Pass): Sliced;
  forecast?(times: Iterable<number>): Iterable<Bounds>;
}

const SPLIT_KEYS = [
  ['partition_field_name', 'partition_field_value'],
  ['by_field_name', 'by_field_value'],
  ['over_field_name', 'over_field_value'],
] as const;

/** Names the values of a path. A path that stops short, as a population's does, names fewer. */
export function splitFieldsFor(detector: Detector, path: readonly string[]): SplitFields {
  const fields: SplitFields = {};
  let depth = 0;
  for (const [nameKey, valueKey] of SPLIT_KEYS) {
    const name = detector[nameKey];
    if (name === undefined) continue;
    fields[nameKey] = name;
    if (depth < path.length) fields[valueKey] = path[depth++];
  }
  return fields;
}
