/** How a source's fields hang together: which of them tell a number's series apart. */
import groupBy from 'lodash/groupBy';
import map from 'lodash/map';
import maxBy from 'lodash/maxBy';
import mean from 'lodash/mean';
import memoize from 'lodash/memoize';
import sortBy from 'lodash/sortBy';
import sortedIndex from 'lodash/sortedIndex';
import sumBy from 'lodash/sumBy';
import without from 'lodash/without';
import type { FieldMeaning, FieldProfile } from '../../../common/source_profile';
import { isEntity, shareOf } from './roles';
import type { Row } from './sample';

const MOST_SERIES = 5000;
/** Events spread thinly over a long tail of values, where each reading belongs to a real thing. */
const MOST_KINDS_OF_EVENT = 20;
const MOST_CANDIDATES = 8;
const ENOUGH_STEPS = 20;
/** A split is worth its series if it accounts for this share of a number's variation. */
const WORTHWHILE = 0.15;

const valueOf = (row: Row, name: string) => row.values.get(name)?.[0];

/** Many numbers come in the same rows, which are then split only once in each way. */
const splitterOf = memoize((rows: Row[]) =>
  memoize(
    (names: string[]) =>
      Object.values(groupBy(rows, (row) => JSON.stringify(names.map((one) => valueOf(row, one))))),
    (names) => JSON.stringify(names),
  ),
);
splitterOf.cache = new WeakMap();

const split = (rows: Row[], names: string[]) => splitterOf(rows)(names);

/** Gives the rows that have a field, as the same array wherever they are the same rows. */
export function subsetsOf(all: Row[]): (name: string) => Row[] {
  const has = (name: string) => (row: Row) => valueOf(row, name) !== undefined;
  return memoize(
    (name) => all.filter(has(name)),
    (name: string) => all.map(has(name)).map(Number).join(''),
  );
}

/** From 0, if one value is in nearly all rows, to 1, if all values are as common. */
function evennessOf(groups: Row[][]): number {
  const total = sumBy(groups, 'length');
  const entropy = -sumBy(groups, ({ length }) => (length / total) * Math.log(length / total));
  return groups.length > 1 ? entropy / Math.log(groups.length) : 0;
}

/** Whether its values live side by side, unlike versions or pods, which follow each other. */
function isLasting(groups: Row[][], rows: Row[]): boolean {
  const lifeOf = (some: Row[]) => (some.at(-1)?.run ?? 0) - (some[0]?.run ?? 0);
  return (
    sumBy(groups, (group) => group.length * lifeOf(group)) >= 0.55 * rows.length * lifeOf(rows)
  );
}

/** The fields that most of these rows have, and whose values recur. */
const labelsOf = (rows: Row[], fields: FieldProfile[]) =>
  fields.filter(
    ({ name, role, distinct }) =>
      (role === 'label' || role === 'member') &&
      distinct <= MOST_SERIES &&
      shareOf(rows, (row) => row.values.has(name)) >= 0.8,
  );

/** The labels by which these rows could be split. */
function candidatesFor(rows: Row[], labels: FieldProfile[]): FieldProfile[] {
  const fitting = labels.filter(({ name, meaning }) => {
    // A status follows from what is wrong, and would take the anomaly into a series of its own.
    if (meaning === 'http_status' || meaning === 'outcome') return false;
    const groups = split(rows, [name]);
    if (isEntity(meaning) || meaning === 'mount') return groups.length > 1;
    return evennessOf(groups) >= 0.6 && isLasting(groups, rows);
  });
  return fitting.slice(0, MOST_CANDIDATES);
}

/** How a number goes from each value of a series to the next. It stops at more than `mostSlips`. */
function countSteps(rows: Row[], name: string, splitBy: string[], mostSlips: number) {
  const counts = { steps: 0, moves: 0, falls: 0, slips: 0 };
  for (const series of split(rows, splitBy)) {
    let before: number | undefined;
    for (const row of series) {
      const after = Number(valueOf(row, name));
      if (before !== undefined) {
        counts.steps++;
        if (after !== before) counts.moves++;
        if (after < before) counts.falls++;
        // A restart falls most of the way to zero.
        if (after < before && (after > before / 2 || after < 0)) counts.slips++;
        if (counts.slips > mostSlips) return counts;
      }
      before = after;
    }
  }
  return counts;
}

/** It never falls, but for a restart now and then. */
function countsUp(rows: Row[], name: string, splitBy: string[]): boolean {
  const { moves, falls, slips } = countSteps(rows, name, splitBy, 0.03 * rows.length);
  return moves >= ENOUGH_STEPS && falls <= 0.15 * moves && slips <= 0.03 * moves;
}

function standsStill(rows: Row[], name: string, splitBy: string[]): boolean {
  const { steps, moves } = countSteps(rows, name, splitBy, 0);
  return steps >= ENOUGH_STEPS && moves === 0;
}

/** No field, each field, then each pair. */
const splitsOf = (names: string[]): string[][] => [
  [],
  ...names.map((name) => [name]),
  ...names.flatMap((first, i) => names.slice(i + 1).map((second) => [first, second])),
];

/** The variance that a split leaves. It is of ranks, so that no outlier decides. */
function spreadWithin(rows: Row[], name: string): (splitBy: string[]) => number {
  const sorted = sortBy(rows.map((row) => Number(valueOf(row, name))));
  const ranks = new Map(rows.map((row) => [row, sortedIndex(sorted, Number(valueOf(row, name)))]));
  return (splitBy) => {
    const groups = split(rows, splitBy).map((group) => group.map((row) => ranks.get(row) ?? 0));
    const squares = sumBy(groups, (group) => {
      const middle = mean(group);
      return sumBy(group, (rank) => (rank - middle) ** 2);
    });
    const freedom = rows.length - groups.length;
    return freedom >= ENOUGH_STEPS ? squares / freedom : Infinity;
  };
}

const first = (fields: FieldProfile[], ...meanings: FieldMeaning[]) =>
  meanings.flatMap((meaning) => fields.find((field) => field.meaning === meaning) ?? [])[0];

function chooseSplit(
  number: FieldProfile,
  rows: Row[],
  candidates: FieldProfile[],
  host: FieldProfile | undefined,
  ofEvents: boolean,
): string[] {
  const { meaning } = number;
  const namesOf = (...some: Array<FieldProfile | undefined>) => some.flatMap((f) => f?.name ?? []);
  if (meaning === 'cpu' || meaning === 'memory') return namesOf(host);
  if (meaning === 'disk') return namesOf(host, first(candidates, 'mount'));
  const spread = spreadWithin(rows, number.name);
  const withBest = (chosen: FieldProfile[], least: number) => {
    const room = ofEvents ? MOST_KINDS_OF_EVENT : MOST_SERIES / (chosen[0]?.distinct ?? 1);
    const others = candidates.filter((one) => one.distinct <= room);
    const before = spread(namesOf(...chosen));
    const gains = others.map((one) => ({
      one,
      gain: 1 - spread(namesOf(...chosen, one)) / before,
    }));
    const best = maxBy(gains, 'gain');
    // Of splits that do about as well, the coarsest has the most data in each series.
    const good = gains.filter(({ gain }) => gain >= Math.max(least, 0.9 * (best?.gain ?? 1)));
    return [
      ...chosen,
      ...sortBy(good, 'one.distinct')
        .slice(0, 1)
        .map(({ one }) => one),
    ];
  };
  const named = (meaning === 'latency' && first(candidates, 'service')) || host;
  const main = named ? [named] : withBest([], WORTHWHILE);
  return namesOf(
    ...(main.length > 0 && !ofEvents && meaning !== 'latency' ? withBest(main, 0.5) : main),
  );
}

/** OpenTelemetry reports each state of a resource apart, and together they always make 100%. */
function stateToWatch({ meaning }: FieldProfile, rows: Row[], fields: FieldProfile[]) {
  if (meaning !== 'cpu' && meaning !== 'memory' && meaning !== 'disk') return undefined;
  const value = meaning === 'cpu' ? 'idle' : 'used';
  const field = fields.find(
    (one) => one.meaning === 'state' && rows.some((row) => valueOf(row, one.name) === value),
  );
  return field && { field: field.name, value };
}

const OF_EVENTS: Array<FieldMeaning | undefined> = ['http_status', 'outcome', 'client'];

/** Whether most documents have a field that only the record of an event would have. */
export const tellOfEvents = (fields: FieldProfile[]) =>
  fields.some(
    ({ role, meaning, coverage }) =>
      coverage >= 0.5 && (role === 'message' || OF_EVENTS.includes(meaning)),
  );

/** The thing that each row is of: a host by its name, or else whatever is polled in turn. */
function ownerOf(rows: Row[], candidates: FieldProfile[]): FieldProfile | undefined {
  const named = first(candidates, 'host', 'service');
  if (named || isPolled(rows, [])) return named;
  return candidates.find(({ name }) => isPolled(rows, [name]));
}

/** The fields that tell a running total's series apart, if the number is one. */
function risingSplit(rows: Row[], name: string, usual: string[], all: string[], owner?: string) {
  // One rising series may be made of several, so an owner is kept apart even where none falls.
  const splits = sortBy(splitsOf(usual), (splitBy) => Number(owner && !splitBy.includes(owner)));
  const few = splits.find((splitBy) => countsUp(rows, name, splitBy));
  if (few || !countsUp(rows, name, all)) return few;
  // Prometheus keeps a total for each combination of many labels, of which a status may be one.
  const needed = all.reduceRight((kept, label) => {
    const rest = without(kept, label);
    return label !== owner && countsUp(rows, name, rest) ? rest : kept;
  }, all);
  return sortBy(needed, (label) => label !== owner);
}

/** A number with its series, and with the role that it turns out to have in its `rows`. */
export function placeInSeries(
  number: FieldProfile,
  rows: Row[],
  fields: FieldProfile[],
): FieldProfile {
  const { name, standard } = number;
  const labels = labelsOf(rows, fields);
  const candidates = candidatesFor(rows, labels);
  const owner = ownerOf(rows, candidates);
  const [usual, all] = [map(candidates, 'name'), map(labels, 'name').slice(0, MOST_CANDIDATES)];
  const rising = standard ? undefined : risingSplit(rows, name, usual, all, owner?.name);
  // A number that rises from each event to the next, whoever's they are, only numbers them.
  if (rising && tellOfEvents(fields) && !isPolled(rows, rising) && countsUp(rows, name, [])) {
    return { ...number, role: 'id', meaning: undefined };
  }
  if (number.role === 'id' && (!rising || countsUp(rows, name, []))) return number;
  const ofReadings = rising ?? chooseSplit(number, rows, candidates, owner, false);
  const ofEvents = !rising && tellOfEvents(fields) && !isPolled(rows, ofReadings);
  const split_by = ofEvents ? chooseSplit(number, rows, candidates, owner, true) : ofReadings;
  const isFixed = !standard && split_by.length > 0 && standsStill(rows, name, split_by);
  const varies = new Set(rows.map((row) => valueOf(row, name))).size > 1;
  const role = rising ? 'counter' : isFixed && varies ? 'constant' : number.role;
  const meaning = role === 'measure' ? number.meaning : undefined;
  return { ...number, role, meaning, split_by, state: stateToWatch(number, rows, fields) };
}

/** The field that best splits the documents themselves: a named one, or one of few even values. */
export function splitOfDocuments(rows: Row[], fields: FieldProfile[]): string | undefined {
  const candidates = candidatesFor(rows, labelsOf(rows, fields));
  const plain = candidates.find(
    ({ distinct, role }) => role === 'label' && distinct <= MOST_KINDS_OF_EVENT,
  );
  return (first(candidates, 'service', 'host') ?? plain)?.name;
}

/** Whether each series has its values at even intervals, as when something is polled. */
export function isPolled(rows: Row[], splitBy: string[] = []): boolean {
  const gaps = split(rows, splitBy).flatMap((series) =>
    series.flatMap((row, i) =>
      series[i - 1]?.run === row.run ? row.time - (series[i - 1]?.time ?? 0) : [],
    ),
  );
  const usual = sortBy(gaps)[gaps.length >> 1] ?? 0;
  return usual > 0 && shareOf(gaps, (gap) => Math.abs(gap - usual) <= usual / 10) >= 0.8;
}
