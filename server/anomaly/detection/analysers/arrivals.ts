import { DAY } from '../../../../common/duration';
import type { Feature } from '../features';
import type { Cell } from '../gather/cell_table';
import { blameAll } from '../influence';
import { NOTABLE, type DetectorSetup, type Pass } from './analyser';
import { Roster, plainState } from './roster';

const MIN_SETTLING_BUCKETS = 24;
const SIZE_CLASSES = 40;
const NONE = [0];

/** Arrivals are compared by their rows, in powers of two. */
const sizeClassOf = ({ tally }: Cell) =>
  Math.min(Math.floor(Math.log2(Math.max(tally.count, 1))), SIZE_CLASSES - 1);

/**
 * Judges the first bucket of a new by value, where an empty bucket is zero. Such a value has been
 * zero all along, so many rows at once are an anomaly, unless values often arrive like that.
 */
export class Arrivals {
  readonly rosters;
  private readonly partitions: Roster<{ firstAge: number }>;
  /** One entry: the fading number of earlier arrivals in each size class. */
  private readonly history: Roster<number[]>;
  /** Until a day has passed, values are new only because the job is. */
  private readonly settling: number;
  private readonly partitionDepth: number;

  constructor(
    private readonly setup: DetectorSetup,
    private readonly feature: Feature,
  ) {
    const { budget, detector, span } = setup;
    this.partitions = new Roster(
      plainState(20, () => ({ firstAge: -1 })),
      budget,
    );
    this.history = new Roster(
      plainState(8 * SIZE_CLASSES, () => Array<number>(SIZE_CLASSES).fill(0)),
      budget,
    );
    this.rosters = [this.partitions, this.history];
    this.settling = Math.max(Math.ceil(DAY / span), MIN_SETTLING_BUCKETS);
    this.partitionDepth = detector.partition_field_name === undefined ? 0 : 1;
  }

  /** Notes that the cell's partition has rows. */
  see({ path }: Cell, age: number): void {
    const partition = this.partitions.visit(path.slice(0, this.partitionDepth), age)?.state;
    if (partition && partition.firstAge < 0) partition.firstAge = age;
  }

  private partitionAge({ path }: Cell, age: number): number {
    return age - (this.partitions.find(path.slice(0, this.partitionDepth))?.firstAge ?? age);
  }

  assess(pass: Pass, cell: Cell): void {
    const { feature, settling } = this;
    const { key, path, tally, parts } = cell;
    const sizes = this.history.find([]);
    if (!sizes || this.partitionAge(cell, pass.age) < settling) return;
    const actual = feature.measure(tally, pass.time);
    const side = actual[0]! > 0 ? 'high' : 'low';
    if (!actual[0] || !Number.isFinite(actual[0]) || ![side, 'both'].includes(feature.side)) return;

    const precedents = sizes.slice(Math.max(sizeClassOf(cell) - 2, 0)).reduce((a, b) => a + b);
    const buckets = Math.min(pass.age - settling / 2, this.setup.pruneWindowBuckets);
    // Each tenfold in rows counts as a further arrival, for as long as such sizes are unheard of.
    const strength = 1 + Math.log10(Math.max(tally.count, 1)) / (1 + precedents);
    const probability = ((precedents + 0.5) / buckets) ** strength;
    if (probability >= NOTABLE || pass.skipsResult(path, actual, NONE)) return;
    pass.findings.push({
      key,
      path,
      probability,
      actual,
      typical: NONE,
      description: feature.description,
      details: {
        multi_bucket_impact: -5,
        anomaly_score_explanation: {
          anomaly_type: side === 'high' ? 'spike' : 'dip',
          anomaly_length: 1,
          typical_value: 0,
          by_field_first_occurrence: true,
        },
      },
      blame: () => parts.map(blameAll),
    });
  }

  /** Takes in all the arrivals of a bucket, after each has been assessed. */
  learn(arrivals: readonly Cell[], age: number): void {
    const sizes = this.history.visit([], age)?.state;
    if (!sizes) return;
    const kept = 1 - 1 / this.setup.pruneWindowBuckets;
    for (let size = 0; size < SIZE_CLASSES; size++) sizes[size]! *= kept;
    for (const cell of arrivals) {
      if (this.partitionAge(cell, age) >= this.settling / 2) sizes[sizeClassOf(cell)]!++;
    }
  }
}
