import { anyOf } from '../../cluster/query';
import { allOf } from '../../cluster/search';
import { noneOf } from '../results/reader/clauses';
import type { Quantity } from './quantity';
import { meanOf, varianceOf } from './tally';
import type { Tally } from './tally';

/** Two queries that share no document. Without `extremes`, `lottery` draws from all of them. */
export interface Sample {
  lottery: object;
  /** The few documents that may make most of a sum, and that a lottery would miss. */
  extremes?: object;
}

/** About `wanted` of some documents, chosen by the cluster. Undefined where they are no more. */
export function sampleOf({ extent }: Quantity, all: Tally, wanted: number): Sample | undefined {
  if (all.docs <= wanted) return undefined;
  const min_score = 1 - wanted / all.docs;
  const lottery = { function_score: { random_score: {}, boost_mode: 'replace', min_score } };
  // By Chebyshev's inequality, at most a quarter of `wanted` lie this far from the mean.
  const reach = 2 * Math.sqrt((varianceOf(all) * all.docs) / wanted);
  if (!extent || !(reach > 0)) return { lottery };
  const [lt, gt] = [meanOf(all) - reach, meanOf(all) + reach];
  // The cluster refuses a bound that the field's type cannot hold.
  const beyond = [...(lt > extent.least ? [{ lt }] : []), ...(gt < extent.most ? [{ gt }] : [])];
  if (beyond.length === 0) return { lottery };
  const extremes = anyOf(...beyond.map((range) => ({ range: { [extent.field]: range } })));
  return { lottery: allOf(lottery, noneOf(extremes)), extremes };
}
