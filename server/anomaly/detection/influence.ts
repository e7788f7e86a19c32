import type { Feature, Value } from './features';
import { Tally } from './gather/tally';
import { compareText } from './sliced';
import { chordBetween, toVector } from './sphere';
import { detach } from './values';

const MAX_TRACKED = 40;
const MAX_BLAMED = 10;
const HABIT_BUCKETS = 48;
/** A value that explains this much of a deviation is to blame whoever else is. */
const MAJOR_SHARE = 0.4;
/** One of several culprits must explain this much, and thrice what its size would suggest. */
const MINOR_SHARE = 0.1;

export const HABIT_MAX_BYTES = 100 + 80 * MAX_TRACKED;

type Part = ReadonlyMap<string, Tally>;

/** One value of one feature, with the tally it came from. */
export interface Observation {
  feature: Feature;
  time: number;
  tally: Tally;
  actual: Value;
}

const byMagnitude = (a: [string, number], b: [string, number]) =>
  Math.abs(b[1]) - Math.abs(a[1]) || compareText(a[0], b[0]);

/** The `count` largest, the largest first, without sorting all. */
function largest(candidates: Iterable<[string, number]>, count: number): Array<[string, number]> {
  const kept: Array<[string, number]> = [];
  for (const candidate of candidates) {
    let place = kept.length;
    while (place > 0 && byMagnitude(candidate, kept[place - 1]!) < 0) place--;
    if (place === count) continue;
    kept.splice(place, 0, candidate);
    kept.length = Math.min(kept.length, count);
  }
  return kept;
}

/** Says what a part of the rows adds to a total or, measured from `centre`, to an average. */
function contributionTo({ feature, time, tally, actual }: Observation, centre: number) {
  const { composition, bulk } = feature;
  const perBulk = bulk ? actual[0]! / (bulk(tally) || 1) : 0;
  const measure = (own: Tally) => {
    if (bulk) return perBulk * bulk(own);
    if (composition === 'total') return feature.measure(own, time)[0]!;
    const weight = own.count / tally.count;
    if (composition === 'average') return weight * (feature.measure(own, time)[0]! - centre);
    return weight * own.histogram!.meanSquareAround(tally.sum / tally.count, own.count);
  };
  return (own: Tally | undefined) => {
    const contribution = own ? measure(own) : 0;
    return Number.isFinite(contribution) ? contribution : 0;
  };
}

export type SavedHabit = [buckets: number, whole: number, others: number, Array<[string, number]>];

/**
 * What the values of one influencer usually contribute to a series. Without it the busiest host
 * would be blamed for every rise, and a host that went silent for nothing.
 */
export class Habit {
  private buckets: number;
  private whole: number;
  /** The usual contribution of a value that is too small to be tracked. */
  private others: number;
  private usual: Map<string, number>;

  constructor([buckets, whole, others, usual]: SavedHabit = [0, 0, 0, []]) {
    this.buckets = buckets;
    this.whole = whole;
    this.others = others;
    this.usual = new Map(usual);
  }

  get sizeBytes(): number {
    return 100 + 80 * this.usual.size;
  }

  save(): SavedHabit {
    return [this.buckets, this.whole, this.others, [...this.usual]];
  }

  learn(observation: Observation, part: Part): void {
    if (observation.feature.composition === 'extreme') return;
    const actual = observation.actual[0]!;
    const rate = 1 / Math.min(++this.buckets, HABIT_BUCKETS);
    this.whole += rate * (actual - this.whole);
    const contributionOf = contributionTo(observation, actual);
    for (const [value, usual] of this.usual) {
      this.usual.set(value, usual + rate * (contributionOf(part.get(value)) - usual));
    }
    const strangers: Array<[string, number]> = [];
    const together = new Tally();
    for (const [value, own] of part) {
      if (this.usual.has(value)) continue;
      const contribution = contributionOf(own);
      strangers.push([value, rate * contribution]);
      together.addNumber(contribution, 1);
    }
    if (strangers.length === 0) return;
    if (this.usual.size + strangers.length > MAX_TRACKED) {
      this.others += rate * (together.sum / together.count - this.others);
    }
    const admitted = detach(largest(strangers, MAX_TRACKED));
    this.usual = new Map(largest([...this.usual, ...admitted], MAX_TRACKED));
  }

  /** For each value: its share of the deviation from `typical`, and its share of the series. */
  explain(observation: Observation, part: Part, typical: number): Suspect[] {
    const { feature, tally, actual } = observation;
    const isAverage = feature.composition === 'average';
    const scale = !isAverage && typical * this.whole > 0 ? typical / this.whole : 1;
    const contributionOf = contributionTo(observation, typical);
    const absent = [...this.usual.keys()].filter((value) => !part.has(value));
    return [...part.keys(), ...absent].map((value) => {
      const own = part.get(value);
      const usual = scale * (this.usual.get(value) ?? this.others);
      const rows = (own?.count ?? 0) / (tally.count || 1);
      return {
        value,
        share: (contributionOf(own) - usual) / (actual[0]! - typical),
        size: isAverage || this.buckets === 0 ? rows : Math.abs(usual / (typical || 1)),
      };
    });
  }
}

interface Suspect {
  value: string;
  share: number;
  size: number;
}

/** How far each value's own rows go from `typical`, as a share of how far the bucket went. */
function reachOfEach({ feature, time, actual }: Observation, part: Part, typical: Value) {
  const { kind, period = 0 } = feature;
  const departure = (value: Value) => {
    if (kind === 'point') return chordBetween(toVector(value), toVector(typical));
    const difference = value[0]! - typical[0]!;
    if (kind !== 'time') return difference;
    return Math.min(Math.abs(difference), period - Math.abs(difference));
  };
  return [...part].map(([value, own]): Suspect => {
    return { value, share: departure(feature.measure(own, time)) / departure(actual), size: 1 };
  });
}

const leadersOf = (ranking: Array<[string, number]>) =>
  largest(ranking, MAX_BLAMED).map(([value]) => value);

/** The values of one influencer that are responsible for an anomaly, the most responsible first. */
function blame(observation: Observation, part: Part, typical: Value, habit = new Habit()) {
  const suspects =
    observation.feature.composition === 'extreme'
      ? reachOfEach(observation, part, typical)
      : habit.explain(observation, part, typical[0]!);
  const worst = suspects.reduce((most, { share }) => (share > most ? share : most), 0);
  const culprits = suspects.filter(
    ({ share, size }) =>
      share >= Math.min(MAJOR_SHARE, Math.max(MINOR_SHARE, 3 * size)) && share >= worst / 3,
  );
  return leadersOf(culprits.map(({ value, share }) => [value, share]));
}

/** Puts off the work until an anomaly is known to get a record. There is a part for each influencer. */
export const blamer =
  (
    observation: Observation,
    parts: readonly Part[],
    typical: Value,
    habits: readonly Habit[] = [],
  ) =>
  () =>
    parts.map((part, index) => blame(observation, part, typical, habits[index]));

/** Everyone who took part in something rare is responsible for it. */
export const blameAll = (part: Part) =>
  leadersOf([...part].map(([value, { count }]) => [value, count]));
