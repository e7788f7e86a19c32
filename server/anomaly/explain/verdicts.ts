import groupBy from 'lodash/groupBy';
import orderBy from 'lodash/orderBy';
import sumBy from 'lodash/sumBy';
import { CLEAR } from './baselines';
import { keyOf } from './candidates';
import type { Candidate } from './candidates';
import { isOwnPast } from './comparison';
import type { Comparison } from './comparison';
import { changeOf, effectOf, growthBeside, hasTakenOver } from './effects';
import { bulkOf, clarityOf, evidenceFor, isSparse } from './evidence';
import { MOVES } from './scores';
import type { Test } from './scores';
import { combined, contrastOf, minus, plus } from './tally';
import type { Profile } from './tally';

/** Which of the measured candidates stand out, and which of those explain the change best. */

/** The part of the change that the values of one field must explain together, and each alone. */
const LEAST_SHARE = 0.2;
const LEAST_MEMBER_SHARE = 0.08;
/** Peers differ among themselves in ways that no ordinary stretch shows. */
const LEAST_SHARE_AMONG_PEERS = 0.5;
/** Over all comparisons, the chance of passing the test of evidence. Few of those also explain much. */
const FALSE_ALARMS = 0.2;
/** The documents that a seldom seen value must add, as `bulkOf` gives them: bursts add fewer. */
const LEAST_BULK = 3;
/** Each further term must earn its place by a better fit. */
const COST_OF_A_TERM = 0.95;
/** A pair must be told from the rest of each of its values by this much evidence. Numbers are judged
 * more warily to begin with. */
const PAIR_EVIDENCE = { number: 3, level: 5 };

export type Measured = Candidate & { profile: Profile };

export class Judge {
  readonly change: number;
  readonly clarity: number;

  constructor(
    private readonly comparison: Pick<Comparison, 'arithmetic' | 'scale' | 'whole' | 'basis'>,
  ) {
    const { arithmetic, whole, scale } = comparison;
    this.change = changeOf(arithmetic, contrastOf(whole[0]), scale);
    this.clarity = isOwnPast(comparison) ? clarityOf(arithmetic, whole, scale) : Infinity;
  }

  /** `whole` is what is left of the series, and shares are of the change of all of it. */
  effect(part: Profile, whole: Profile) {
    const { arithmetic, scale, whole: all } = this.comparison;
    const within = contrastOf(whole[0]);
    const own = contrastOf(part[0]);
    const effect = effectOf(arithmetic, own, within, scale);
    // Where the others' number was halved as its own rose, or the reverse, it is more swap than cause.
    const others = 2 * growthBeside(own, within, scale) ** Math.sign(effect.lift);
    const maySwap = isOwnPast(this.comparison) && effect.tests[0] === 'number';
    const fit = effect.fit * (maySwap ? Math.min(others, 1) ** 2 : 1);
    const left =
      arithmetic === 'mean' ? within.actual.weight / contrastOf(all[0]).actual.weight : 1;
    const shareOf = (change: number) => (change * left) / this.change;
    // Nothing can explain much more than is left to explain.
    const most = 2 * shareOf(changeOf(arithmetic, within, scale));
    return {
      ...effect,
      fit,
      share: shareOf(effect.change),
      excess: Math.min(shareOf(effect.excess), most),
    };
  }

  /** A series that has not clearly moved asks more of a cause. */
  private needed({ rivals }: Candidate): number {
    return Math.log(rivals / FALSE_ALARMS) + Math.max(CLEAR - this.clarity, 0);
  }

  standsOut(one: Measured, whole: Profile): boolean {
    const part = one.profile;
    const { excess, tests } = this.effect(part, whole);
    const passes = (test: Test) =>
      evidenceFor(test, part, whole) >= this.needed(one) &&
      !this.wasSoBefore(test, part, whole) &&
      !(test === 'number' && this.mayBeBurst(one));
    return excess >= LEAST_MEMBER_SHARE && tests.some(passes);
  }

  /** Among many values, some always come from nowhere with a burst of documents. */
  private mayBeBurst({ isOneOfMany, profile }: Measured): boolean {
    const { whole, scale } = this.comparison;
    return (
      isOneOfMany &&
      isOwnPast(this.comparison) &&
      isSparse(profile) &&
      bulkOf(profile, whole, scale) < LEAST_BULK
    );
  }

  /** A value that was as unusual while the series was still right, such as today's release. */
  private wasSoBefore(test: Test, part: Profile, whole: Profile): boolean {
    const { arithmetic } = this.comparison;
    const [now, before] = [0, 1].map((i) => {
      const scale = 1 / ((whole[i]?.length ?? 0) - 1);
      const series = contrastOf(this.comparison.whole[i]);
      const size = arithmetic === 'total' ? series.usual.docs * scale : 1;
      return {
        series: changeOf(arithmetic, series, scale) / size,
        part: MOVES[test](contrastOf(part[i]), contrastOf(whole[i])),
      };
    });
    if (!now || !before || whole.length < 2) return false;
    const isAll = hasTakenOver(contrastOf(part[0]), contrastOf(whole[0]), this.comparison.scale);
    return (isAll || before.series / now.series < 0.35) && before.part / now.part > 0.7;
  }

  /** Whether neither value moved much without the other. */
  private needsBoth({ terms, profile }: Measured, all: Measured[]): boolean {
    return terms.every((half) => {
      const parent = all.find((one) => keyOf(one.terms) === keyOf([half]))?.profile;
      if (!parent) return false;
      const { excess, tests } = this.effect(profile, parent);
      return (
        excess > 0 &&
        tests.some((test) => evidenceFor(test, profile, parent) >= PAIR_EVIDENCE[test])
      );
    });
  }

  /** The values of one field, or of one pair of fields, that together fit the change best. */
  choose(all: Measured[], whole: Profile, barred: string[] = []) {
    const fit = (profile: Profile) => this.effect(profile, whole).fit;
    const eligible = all.filter(
      (one) =>
        this.effect(one.profile, whole).share >= LEAST_MEMBER_SHARE &&
        !one.terms.some(({ field }) => barred.includes(field)) &&
        (one.terms.length === 1 || this.needsBoth(one, all)),
    );
    const families = groupBy(eligible, ({ terms }) =>
      JSON.stringify(terms.map(({ field }) => field).sort()),
    );
    const options = Object.values(families).flatMap((family) => {
      const ranked = orderBy(family, ({ profile }) => fit(profile), 'desc');
      return ranked.map((_, i) => {
        const members = ranked.slice(0, i + 1);
        const profile = members.map((one) => one.profile).reduce((a, b) => combined(plus, a, b));
        const cost = COST_OF_A_TERM ** sumBy(members, ({ terms }) => terms.length);
        return { members, profile, score: fit(profile) * cost * (members[0]?.merit ?? 1) };
      });
    });
    const least = isOwnPast(this.comparison) ? LEAST_SHARE : LEAST_SHARE_AMONG_PEERS;
    return orderBy(options, 'score', 'desc').find(({ members, profile }) => {
      const { excess } = this.effect(profile, whole);
      return (
        excess >= least &&
        members.every((one) =>
          // Chance has more ways to make a set than one value.
          this.standsOut(
            { ...one, rivals: one.rivals * members.length ** 2 },
            beside(one.profile, profile, whole),
          ),
        )
      );
    });
  }
}

/** The whole without the other members of a set, which would hide how far this one moved. */
export const beside = (member: Profile, set: Profile, whole: Profile) =>
  combined(plus, member, combined(minus, whole, set));
