import type { MemoryBudget } from '../memory_budget';
import { byKey } from '../sliced';
import { detach } from '../values';
import type { Finding, Pass } from './analyser';
import { Roster, plainState } from './roster';

/** A bucket this unlikely should come once in a thousand. */
const WARNING = 1e-3;
/** The share of buckets that may reach it before the models are thought too sure of themselves. */
const TOLERATED_SHARE = 0.01;
/** Anything less likely than this is a real event, which says nothing about the models. */
const BEYOND_NOISE = 1e-12;
/** In powers of ten. */
const STEP = 0.25;

const worseOf = (a: Finding, b: Finding) =>
  (a.probability - b.probability || byKey(a, b)) < 0 ? a : b;

/**
 * One series has too little history to know its far tail, but many series together show when
 * their probabilities are too small. While modest anomalies keep turning up in different series,
 * this counts each comparison as several: at most as many as there are series, so one is exact.
 */
export class Caution {
  readonly roster;

  constructor(budget: MemoryBudget) {
    this.roster = new Roster(
      plainState(100, () => ({ level: 0, lastKey: '' })),
      budget,
    );
  }

  /** Gives the number of comparisons that the pass's findings are to be judged by. */
  weigh({ comparisons, findings, isFinal, age }: Pass): number {
    if (comparisons <= 1) return comparisons;
    const state = isFinal ? this.roster.visit([], age)?.state : this.roster.find([]);
    if (!state) return comparisons;
    const weighed = comparisons * Math.min(10 ** state.level, comparisons);
    if (!isFinal) return weighed;

    const worst = findings.length > 0 ? findings.reduce(worseOf) : undefined;
    const probability = (worst?.probability ?? 1) * weighed;
    if (
      worst &&
      probability < WARNING &&
      probability > BEYOND_NOISE &&
      worst.key !== state.lastKey
    ) {
      state.level = Math.min(state.level + STEP, Math.log10(comparisons));
      state.lastKey = detach(worst.key);
    } else state.level = Math.max(state.level - STEP * TOLERATED_SHARE, 0);
    return weighed;
  }
}
