import orderBy from 'lodash/orderBy';
import uniqBy from 'lodash/uniqBy';
import type { CauseKind, CauseTerm } from '../../../common/anomaly/explanation';
import type { Entity } from '../../../common/anomaly/explorer';
import { anyOf } from '../../cluster/query';
import { allOf } from '../../cluster/search';
import { noneOf } from '../results/reader/clauses';
import { keyOf } from './candidates';
import type { Candidate } from './candidates';
import { EVERYTHING, measure, withTerms } from './comparison';
import type { Comparison } from './comparison';
import { combined, contrastOf, docsIn, minus } from './tally';
import type { Contrast, Profile } from './tally';
import { beside } from './verdicts';
import type { Judge, Measured } from './verdicts';

/** Takes the best cause, leaves its documents out, and looks again at what remains. */

const MOST_ROUNDS = 4;
const MOST_ALSO = 6;
/** Two values say the same thing where they differ in no more than this part of their documents. */
const SAME = 0.02;

export interface Found {
  terms: CauseTerm[];
  kind: CauseKind;
  share: number;
  part: Contrast;
  also: Entity[];
}

interface Round {
  whole: Profile;
  all: Measured[];
}

type Choice = NonNullable<ReturnType<Judge['choose']>>;

/** Each candidate as it was, and what is left of it without the chosen documents. */
const remaindersOf = (before: Round, after: Round) =>
  before.all.map((was, i) => ({ was, left: after.all[i]?.profile ?? [] }));

/** Beside the choice, a wider value's other documents must have moved this part as far. */
const ALIKE = 0.6;

/**
 * A value whose other documents moved too, and which holds the choice, or holds most of it and explains
 * about as much: the choice was a part of it, or only came at the same time.
 */
function findWider(judge: Judge, choice: Choice, before: Round, after: Round) {
  const chosen = judge.effect(choice.profile, before.whole);
  const wider = remaindersOf(before, after).filter(({ was, left }) => {
    const { kind, lift } = judge.effect(left, after.whole);
    const own = judge.effect(was.profile, before.whole);
    const held = (docsIn(was.profile) - docsIn(left)) / docsIn(choice.profile);
    const holds = held >= 1 - SAME && lift / chosen.lift >= ALIKE;
    const rivals = held >= 0.5 && own.share >= 0.8 * chosen.share && lift / own.lift >= ALIKE;
    return (
      (holds || rivals) &&
      kind === chosen.kind &&
      judge.standsOut({ ...was, profile: left }, after.whole)
    );
  });
  const [best] = orderBy(wider, ({ left }) => judge.effect(left, after.whole).fit, 'desc');
  return best && { ...choice, members: [best.was], profile: best.was.profile };
}

/** The best value alone, where a set counted documents twice: their field, like tags, holds several. */
function findOverlap(choice: Choice, before: Round, after: Round) {
  const [best] = choice.members;
  const overlaps = docsIn(before.whole) - docsIn(after.whole) < (1 - SAME) * docsIn(choice.profile);
  return best && overlaps ? { ...choice, members: [best], profile: best.profile } : undefined;
}

function isSame(a: Profile, b: Profile): boolean {
  const [one, other] = [contrastOf(a[0]), contrastOf(b[0])];
  return (['actual', 'usual'] as const).every(
    (side) => Math.abs(one[side].docs - other[side].docs) <= SAME * one[side].docs,
  );
}

/** Merges into the choice the values that said the same, and have nothing left to say. */
function describe(judge: Judge, choice: Choice, before: Round, after: Round, first: Round) {
  const others = remaindersOf(before, after).filter(({ was }) => !choice.members.includes(was));
  const { share } = judge.effect(choice.profile, before.whole);
  const echoes = others.filter(({ was, left }) => {
    const lost =
      judge.effect(was.profile, before.whole).share - judge.effect(left, after.whole).share;
    return was.terms.length === 1 && lost >= 0.9 * share && judge.standsOut(was, before.whole);
  });
  const also = orderBy(echoes, ({ was }) => judge.effect(was.profile, before.whole).fit, 'desc');
  return choice.members.map((member): Found => {
    const twins = others
      .filter(({ was, left }) => docsIn(left) <= SAME * docsIn(was.profile))
      .filter(({ was }) => was.terms.length === member.terms.length)
      .filter(({ was }) => isSame(member.profile, was.profile))
      .flatMap(({ was }) => was.terms.map((one) => ({ ...one, redundant: true as const })));
    const terms = uniqBy<CauseTerm>([...member.terms, ...twins], (one) => keyOf([one]));
    const effect = judge.effect(
      member.profile,
      beside(member.profile, choice.profile, before.whole),
    );
    return {
      terms,
      kind: effect.kind,
      share: Math.min(effect.share, 1),
      part: contrastOf(first.all[before.all.indexOf(member)]?.profile[0]),
      also: also
        .flatMap(({ was }) => was.terms)
        .filter(({ field }) => !terms.some((one) => one.field === field))
        .slice(0, MOST_ALSO),
    };
  });
}

/** Values of the `barred` fields may go with a cause, but are none. */
export async function findCauses(
  comparison: Comparison,
  judge: Judge,
  candidates: Candidate[],
  barred: string[],
): Promise<Found[]> {
  if (candidates.length === 0) return [];
  const filters = candidates.map(({ terms }) => withTerms(terms));
  const taken: object[] = [];
  /** The members' documents are fewer to read than all the others. */
  async function without(members: Candidate[], { whole, all }: Round): Promise<Round> {
    const theirs = allOf(anyOf(...members.map(({ terms }) => withTerms(terms))), noneOf(...taken));
    const [gone = [], ...lost] = await measure(comparison, [EVERYTHING, ...filters], theirs);
    return {
      whole: combined(minus, whole, gone),
      all: all.map((one, i) => ({ ...one, profile: combined(minus, one.profile, lost[i] ?? []) })),
    };
  }
  const found: Found[] = [];
  const profiles = await measure(comparison, filters, anyOf(...filters));
  const first = {
    whole: comparison.whole,
    all: candidates.map((one, i) => ({ ...one, profile: profiles[i] ?? [] })),
  };
  for (let round = 0, before = first; round < MOST_ROUNDS; round++) {
    let choice = judge.choose(before.all, before.whole, barred);
    if (!choice) break;
    let after = await without(choice.members, before);
    const better = findOverlap(choice, before, after) ?? findWider(judge, choice, before, after);
    if (better) [choice, after] = [better, await without(better.members, before)];
    found.push(...describe(judge, choice, before, after, first));
    taken.push(...choice.members.map(({ terms }) => withTerms(terms)));
    before = after;
  }
  return orderBy(found, 'share', 'desc');
}
