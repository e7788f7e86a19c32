import orderBy from 'lodash/orderBy';
import uniqBy from 'lodash/uniqBy';
import type { Entity } from '../../../common/anomaly/explorer';
import { isOwnPast, narrowed, withTerms } from './comparison';
import type { Comparison } from './comparison';
import { changeOf, effectOf, hasTakenOver } from './effects';
import type { Field } from './fields';
import { listValues } from './listing';
import { contrastOf } from './tally';
import type { Contrast } from './tally';

/** A rough look at every field, which finds the few values and pairs worth measuring exactly. */

const MOST_PER_FIELD = 6;
const MOST_SINGLES = 18;
const MOST_PARENTS = 3;
const PAIRS_PER_PARENT = 4;
/** In a field of more values than this, seldom seen ones turn up all the time. */
const MANY = 20;
/** In so many documents, plain sums show a candidate, and are far cheaper than levels. */
const AMPLE = 5000;
/** A value is not worth measuring if chance can give its fit, and another is far ahead of it. */
const CHANCE_FIT = 9;
const FAR_BEHIND = 0.02;
const LEAST_SHARE = 0.05;

export interface Candidate {
  terms: Entity[];
  /** Of an equal fit, a value of a measurement or a code tells less than a name. */
  merit: number;
  /** Among how many like it chance could have thrown it up. Each field has an equal part in that. */
  rivals: number;
  /** A pair, or a value of a field such as clients, of which some always come in a burst. */
  isOneOfMany: boolean;
}

type Rough = Candidate & { part: Contrast; share: number; fit: number };

export const keyOf = (terms: Entity[]) =>
  JSON.stringify(orderBy(terms, 'field').map(({ field, value }) => [field, value]));

/** So few documents prove nothing, however far out their values lie. */
const isFluke = ({ actual, usual }: Contrast) => actual.docs < 3 && usual.docs < 3;

/** The best values of each field, among the documents of `parent` or all of them. */
async function survey(comparison: Comparison, fields: Field[], parent?: Rough, all?: Contrast) {
  const { arithmetic, scale } = comparison;
  const exact = contrastOf(comparison.whole[0]);
  const change = changeOf(arithmetic, exact, scale);
  const list = (side: keyof Contrast, order: 'asc' | 'desc') =>
    listValues(
      comparison.quantity,
      narrowed(comparison[side], parent && withTerms(parent.terms)),
      (parent?.part ?? exact)[side],
      fields,
      order,
    );
  const [actual, usual] = await Promise.all([
    list('actual', change > 0 ? 'desc' : 'asc'),
    list('usual', 'desc'),
  ]);
  const whole = all ?? { actual: actual.whole, usual: usual.whole };
  const takenOver = new Set<string>();
  const found = fields.flatMap(({ name: field, isNumber, isWide }, i) => {
    const [now, was] = [actual.byField[i], usual.byField[i]];
    if (!now || !was) return [];
    const merit = (parent?.merit ?? 1) * (isNumber ? (isWide ? 0.5 : 0.99) : 1);
    const count = Math.max(now.count, was.count);
    const rivals = (parent ? parent.rivals * MOST_PARENTS : fields.length) * count;
    const values = [...new Set([...now.tallies.keys(), ...was.tallies.keys()])].map((value) => {
      const part = {
        actual: now.tallies.get(value) ?? now.unlisted,
        usual: was.tallies.get(value) ?? was.unlisted,
      };
      if (isOwnPast(comparison) && hasTakenOver(part, whole, scale)) takenOver.add(field);
      const effect = effectOf(arithmetic, part, whole, scale);
      const terms = [...(parent?.terms ?? []), { field, value }];
      const fit = effect.fit * merit;
      const traits = { merit, rivals, isOneOfMany: count > MANY || !!parent };
      return { terms, ...traits, part, share: effect.excess / change, fit };
    });
    // A field such as the date has one value at a time, and another on each day.
    const lasts = values.some(({ part }) => part.usual.docs > 0.6 * whole.usual.docs);
    if (takenOver.has(field) && !lasts) return [];
    const telling = values.filter(({ share, part }) => share >= LEAST_SHARE && !isFluke(part));
    return orderBy(telling, 'fit', 'desc').slice(0, MOST_PER_FIELD);
  });
  const ranked = orderBy(found, 'fit', 'desc');
  const least = Math.min(CHANCE_FIT, (ranked[0]?.fit ?? 0) * FAR_BEHIND);
  return { found: ranked.filter(({ fit }) => fit >= least), whole, takenOver };
}

/** Takes turns between the closest fits and the largest shares, so that neither crowds the other out. */
function best(found: Rough[], count: number): Rough[] {
  const largest = orderBy(found, ({ share }) => Math.min(share, 0.8, 1.2 / share), 'desc');
  const turns = found.flatMap((one, i) => [one, largest[i] ?? one]);
  return [...new Set(turns)].slice(0, count);
}

export async function findCandidates(
  comparison: Comparison,
  fields: Field[],
): Promise<Candidate[]> {
  if (fields.length === 0) return [];
  const isAmple = contrastOf(comparison.whole[0]).actual.docs > AMPLE;
  const quantity = { ...comparison.quantity, ...(isAmple && { levels: undefined }) };
  const rough = { ...comparison, quantity };
  const singles = await survey(rough, fields);
  const divisible = singles.found.filter(
    ({ part, terms }) =>
      part.usual.docs > 0 && !terms.some(({ field }) => singles.takenOver.has(field)),
  );
  const distinct = uniqBy(divisible, ({ part }) => `${part.actual.docs} ${part.usual.docs}`);
  const parents = best(distinct, MOST_PARENTS);
  const narrow = fields.filter(({ name, isWide }) => !isWide && !singles.takenOver.has(name));
  const drilled = await Promise.all(
    parents.map((parent) => {
      const others = narrow.filter(({ name }) => name !== parent.terms[0]?.field);
      return others.length > 0 ? survey(rough, others, parent, singles.whole) : undefined;
    }),
  );
  const pairs = drilled.flatMap((within, i) =>
    (within?.found ?? [])
      .filter(({ fit }) => fit > (parents[i]?.fit ?? 0) * 1.02)
      .slice(0, PAIRS_PER_PARENT),
  );
  const halves = pairs.flatMap((pair) => pair.terms.map((one) => ({ ...pair, terms: [one] })));
  const isHalf = (one: Rough) => halves.some(({ terms }) => keyOf(terms) === keyOf(one.terms));
  const chosen = [
    ...best(singles.found, MOST_SINGLES),
    ...parents,
    ...singles.found.filter(isHalf),
    ...halves,
    ...pairs,
  ];
  const rank = ({ terms }: Candidate) => fields.findIndex(({ name }) => name === terms[0]?.field);
  return orderBy(
    uniqBy(chosen, ({ terms }) => keyOf(terms)),
    rank,
  );
}
