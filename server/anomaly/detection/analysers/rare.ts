import { blameAll } from '../influence';
import { eachLightly, eachSliced } from '../sliced';
import type { Sliced } from '../types';
import { NOTABLE, type Analyser, type DetectorSetup, type Pass } from './analyser';
import { groupCells, sortedCells, type Group } from './groups';
import { Roster, plainState } from './roster';

/** A value that has occurred this often is not rare, however long the job has run. */
const COMMON = 64;
const MIN_BUCKETS = 10;
const PRESENT = [1];

export const RARE_VALUE_BYTES = 40;

/** For each number of occurrences below `COMMON`, how many values have occurred that often. */
class Spectrum {
  private readonly values: number[] = [];

  change(occurrences: number, by: number): void {
    if (occurrences === 0 || occurrences >= COMMON) return;
    while (this.values.length <= occurrences) this.values.push(0);
    this.values[occurrences]! += by;
  }

  /** Good and Turing's estimate of how often values this rare turn up, from half an occurrence. */
  occurrencesOfValuesUpTo(occurrences: number): number {
    return this.values.slice(0, occurrences + 1).reduce((sum, count, i) => sum + count * i, 0.5);
  }
}

interface Scope {
  /** The buckets in which it had rows. */
  buckets: number;
  spectrum: Spectrum;
}

/**
 * Finds by values that seldom occur. One occurrence is one bucket or, with an over field, one member
 * in one bucket. Where new values are an everyday matter, none is a surprise.
 */
export class RareAnalyser implements Analyser {
  readonly rosters;
  private readonly partitions: Roster<Scope>;
  private readonly values: Roster<{ occurrences: number }>;
  private readonly overall = new Spectrum();
  private readonly partitionDepth: number;

  constructor(private readonly setup: DetectorSetup) {
    this.partitionDepth = setup.detector.partition_field_name === undefined ? 0 : 1;
    this.partitions = new Roster<Scope>(
      {
        maxBytes: 8 * COMMON,
        create: (saved = 0) => ({ buckets: saved as number, spectrum: new Spectrum() }),
        save: ({ buckets }) => buckets,
      },
      setup.budget,
    );
    this.values = new Roster(
      {
        ...plainState(RARE_VALUE_BYTES, () => ({ occurrences: 0 })),
        recount: ({ path, state }, change) => this.recount(path, state.occurrences, change),
      },
      setup.budget,
    );
    this.rosters = [this.partitions, this.values];
  }

  get usedBytes(): number {
    return this.partitions.maxBytes + this.values.maxBytes;
  }

  paths() {
    return this.values.entries.values();
  }

  private partitionOf(path: readonly string[]): Scope | undefined {
    return this.partitions.find(path.slice(0, this.partitionDepth));
  }

  private recount(path: readonly string[], occurrences: number, change: number): void {
    this.overall.change(occurrences, change);
    this.partitionOf(path)?.spectrum.change(occurrences, change);
  }

  *analyse(pass: Pass): Sliced {
    const cells = yield* sortedCells(pass.cells);
    const groups = yield* groupCells(cells, (path) => path.slice(0, this.partitionDepth + 1));
    // The probabilities are rates per bucket of the whole detector already.
    pass.comparisons = Math.min(cells.length, 1);
    yield* eachSliced(groups.values(), (group) => this.assess(pass, group), 256);
    if (!pass.isFinal) return;
    const counted = new Set<Scope>();
    yield* eachLightly(groups.values(), (group) => this.learn(pass, group, counted));
  }

  private assess(pass: Pass, { key, path, cells }: Group): void {
    const partition = this.partitionOf(path);
    const earlier = this.values.entries.get(key)?.state.occurrences ?? 0;
    const occurrences = earlier + cells.length;
    if (!partition || partition.buckets < MIN_BUCKETS || occurrences >= COMMON) return;
    // A value that there was no memory for would look new in every bucket.
    if (earlier === 0 && this.setup.budget.isFull) return;

    const remembered = (buckets: number) => Math.min(buckets, this.setup.pruneWindowBuckets);
    const rateIn = (spectrum: Spectrum, buckets: number) =>
      (spectrum.occurrencesOfValuesUpTo(occurrences) + cells.length - 1) / remembered(buckets);
    const oddity = rateIn(this.overall, pass.age);
    const probability = rateIn(partition.spectrum, partition.buckets) * oddity;
    if (probability >= NOTABLE) return;

    const typical = [(earlier + 1) / (partition.buckets + 1)];
    const explanation = { anomaly_length: 1, by_field_first_occurrence: earlier === 0 };
    for (const cell of cells.filter((one) => !pass.skipsResult(one.path, PRESENT, typical))) {
      pass.findings.push({
        key: cell.key,
        path: cell.path,
        probability,
        oddity,
        actual: PRESENT,
        typical,
        description: 'rare',
        details: { multi_bucket_impact: -5, anomaly_score_explanation: explanation },
        blame: () => cell.parts.map(blameAll),
      });
    }
  }

  private learn(pass: Pass, { key, path, cells }: Group, counted: Set<Scope>): void {
    const lessons = cells.filter((cell) => !pass.skipsUpdate(cell.path, PRESENT, PRESENT)).length;
    if (lessons === 0) return;
    const partition = this.partitions.visit(path.slice(0, this.partitionDepth), pass.age)?.state;
    if (!partition) return;
    if (!counted.has(partition)) partition.buckets++;
    counted.add(partition);
    const value = this.values.visit(path, pass.age, key)?.state;
    if (!value) return;
    this.recount(path, value.occurrences, -1);
    value.occurrences += lessons;
    this.recount(path, value.occurrences, 1);
  }
}
