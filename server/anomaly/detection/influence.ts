import type { Feature, Value } from './features';
import type { Tally } from './gather/tally';
import { detach } from './gather/values';
import { compareText } from './sliced';
import { chordBetween, toVector } from './sphere';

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

/** What each influencer value adds to a total or, measured from `centre`, to an average. */
function contributionsOf({ feature, time, tally }: Observation, part: Part, centre: number) {
  const contributions: Array<[string, number]> = [];
  for (const [value, own] of part) {
    const weight = own.count / tally.count;
    let contribution: number;
    if (feature.composition === 'spread') {
      const squares = own.histogram!.meanSquareAround(tally.sum / tally.count, own.count);
      contribution = weight * squares;
    } else {
      const measured = feature.measure(own, time)[0]!;
      contribution = feature.composition === 'total' ? measured : weight * (measured - centre);
    }
    if (Number.isFinite(contribution)) contributions.push([value, contribution]);
  }
  return contributions;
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
    for (const [value, usual] of this.usual) this.usual.set(value, usual * (1 - rate));
    const strangers: Array<[string, number]> = [];
    for (const [value, contribution] of contributionsOf(observation, part, actual)) {
      const usual = this.usual.get(value);
      if (usual === undefined) strangers.push([value, rate * contribution]);
      else this.usual.set(value, usual + rate * contribution);
    }
    if (strangers.length === 0) return;
    const ranked = [...this.usual, ...strangers.sort(byMagnitude)].sort(byMagnitude);
    if (ranked.length > MAX_TRACKED) {
      const mean = strangers.reduce((sum, [, scaled]) => sum + scaled, 0) / strangers.length;
      this.others += mean - rate * this.others;
    }
    this.usual = new Map(detach(ranked.slice(0, MAX_TRACKED)));
  }

  /** For each value: its share of the deviation from `typical`, and its share of the series. */
  explain(observation: Observation, part: Part, typical: number): Suspect[] {
    const { feature, tally, actual } = observation;
    const isAverage = feature.composition === 'average';
    const scale = !isAverage && typical * this.whole > 0 ? typical / this.whole : 1;
    const contributions = new Map(contributionsOf(observation, part, typical));
    return [...new Set([...contributions.keys(), ...this.usual.keys()])].map((value) => {
      const usual = scale * (this.usual.get(value) ?? this.others);
      const rows = (part.get(value)?.count ?? 0) / (tally.count || 1);
      return {
        value,
        share: ((contributions.get(value) ?? 0) - usual) / (actual[0]! - typical),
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
  ranking
    .sort(byMagnitude)
    .slice(0, MAX_BLAMED)
    .map(([value]) => value);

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
