import type { Detector } from '../../../../common/anomaly/job_config';
import { keyOf, type Cell } from '../gather/cell_table';
import type { MemoryBudget } from '../memory_budget';
import { eachLightly } from '../sliced';
import type { Sliced } from '../types';
import { sortedCells } from './groups';
import { Roster, plainState, type Entry } from './roster';

/** A value is frequent if it was present in more than this share of recent buckets. */
const FREQUENT_SHARE = 0.1;
const RECENT_BUCKETS = 500;
/** Keeps a value seen once or twice from being frequent in a young job. */
const MIN_BUCKETS = 30;

const fade = (buckets: number) => Math.exp(-buckets / RECENT_BUCKETS);

const presenceAt = ({ state, lastSeen }: Entry<{ presence: number }>, age: number) =>
  state.presence * fade(age - lastSeen);

/** Tracks how often by and over values are present, for `exclude_frequent`. */
export class FrequentValues {
  readonly roster;
  private readonly partitionDepth: number;
  /** The places in a path of the values that are tracked. */
  private readonly depths: number[] = [];

  constructor(detector: Detector, budget: MemoryBudget) {
    this.roster = new Roster(
      plainState(40, () => ({ presence: 0 })),
      budget,
    );
    let depth = (this.partitionDepth = detector.partition_field_name === undefined ? 0 : 1);
    for (const role of ['by', 'over'] as const) {
      if (detector[`${role}_field_name`] === undefined) continue;
      if ([role, 'all'].includes(detector.exclude_frequent ?? 'none')) this.depths.push(depth);
      depth++;
    }
  }

  get isActive(): boolean {
    return this.depths.length > 0;
  }

  private trackedIn(path: readonly string[]): string[][] {
    const partition = path.slice(0, this.partitionDepth);
    return this.depths.map((depth) => [String(depth), ...partition, path[depth]!]);
  }

  includes(path: readonly string[], age: number): boolean {
    const buckets = Math.max(RECENT_BUCKETS * (1 - fade(age)), MIN_BUCKETS);
    return this.trackedIn(path).some((tracked) => {
      const entry = this.roster.entries.get(keyOf(tracked));
      return entry !== undefined && presenceAt(entry, age) > FREQUENT_SHARE * buckets;
    });
  }

  *learn(cells: ReadonlyMap<string, Cell>, age: number): Sliced {
    yield* eachLightly(yield* sortedCells(cells), ({ path }) => {
      for (const tracked of this.trackedIn(path)) {
        const known = this.roster.entries.get(keyOf(tracked));
        if (known?.lastSeen === age) continue;
        const presence = 1 + (known ? presenceAt(known, age) : 0);
        const entry = this.roster.visit(tracked, age);
        if (entry) entry.state.presence = presence;
      }
    });
  }
}
