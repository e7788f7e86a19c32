import type { Metric } from '../results/reader/results_search';
import { EVERYTHING, narrowed, searchSide } from './comparison';
import type { Side } from './comparison';
import type { Field, Values } from './fields';
import type { Quantity } from './quantity';
import { sampleOf } from './sampling';
import { EMPTY, levelOf, levelVarianceOf, meanOf, plus, tallyOf, varianceOf } from './tally';
import type { Tally } from './tally';

/** Rough tallies of the values of many fields. */

/** Documents times fields that one search reads. Beyond it, documents are sampled. */
const READ_BUDGET = 500_000;
/** The values that one search lists, well within the cluster's limit of buckets. */
const LIST_BUDGET = 15_000;

type Summed = { doc_count: number; sum?: Metric; levels?: Metric };
type Survey = Summed & Record<`${'most' | 'largest'}${number}`, Values<Summed> | undefined>;

function aggsOf({ values, levels }: Quantity, fields: Field[], order: 'asc' | 'desc') {
  const size = Math.min(Math.floor(LIST_BUDGET / fields.length), 500);
  const sums = { sum: values && { sum: values }, levels: levels && { sum: levels } };
  const aggs: Record<string, object | undefined> = { ...sums };
  fields.forEach(({ name: field, isWide }, i) => {
    aggs[`most${i}`] = { terms: { field, size }, aggs: sums };
    if (!values || !isWide) return;
    aggs[`largest${i}`] = { terms: { field, size: 20, order: { sum: order } }, aggs: sums };
  });
  return { all: { filter: EVERYTHING, aggs } };
}

/** A list has no spreads, so each value gets the `variance` of all. */
function readerOf(factor: number, variance: number) {
  return ({ doc_count, sum, levels = sum }: Summed): Tally => {
    const count = doc_count * factor;
    const [total = 0, level = 0] = [sum, levels].map((one) => (one?.value ?? doc_count) * factor);
    const levelSquares = level ** 2 / (count || 1) + variance * count;
    return { ...tallyOf(count, count, total, 0), levels: level, levelSquares };
  };
}

function talliesOf(survey: Survey | undefined, i: number, read: (one: Summed) => Tally) {
  const listed = [survey?.[`most${i}`], survey?.[`largest${i}`]].flatMap(
    (one) => one?.buckets ?? [],
  );
  return new Map(listed.map((one) => [one.key_as_string ?? String(one.key), read(one)]));
}

/**
 * Each field's commonest values and, where those are not all, the ones with the extreme sums.
 * `known` is the tally of all the side's documents.
 */
export async function listValues(
  quantity: Quantity,
  side: Side,
  known: Tally,
  fields: Field[],
  order: 'asc' | 'desc',
) {
  const aggs = aggsOf(quantity, fields, order);
  const sample = sampleOf(quantity, known, READ_BUDGET / fields.length);
  const ask = async (clause?: object) =>
    (await searchSide<{ all: Survey }>(narrowed(side, clause), { aggs })).aggregations?.all;
  const [drawn, extremes] = await Promise.all([
    ask(sample?.lottery),
    sample?.extremes && ask(sample.extremes),
  ]);
  const factor = sample ? (known.docs - (extremes?.doc_count ?? 0)) / (drawn?.doc_count || 1) : 1;
  const [read, readExtreme] = [
    readerOf(factor, (quantity.levels ? levelVarianceOf : varianceOf)(known)),
    readerOf(1, 0),
  ];
  const common = read(drawn ?? { doc_count: 0 });
  const byField = fields.map((_, i) => {
    const { buckets = [], sum_other_doc_count: others = 0 } = drawn?.[`most${i}`] ?? {};
    // A value that missed the list is taken for an ordinary one that only just did.
    const rarest = others > 0 ? (buckets.at(-1)?.doc_count ?? 1) - 1 : 0;
    const unlisted = read({
      doc_count: rarest,
      sum: { value: rarest * (meanOf(common) || 0) },
      levels: { value: rarest * (levelOf(common) || 0) },
    });
    const tallies = talliesOf(drawn, i, read);
    for (const [value, tally] of talliesOf(extremes, i, readExtreme)) {
      tallies.set(value, plus(tally, tallies.get(value) ?? unlisted));
    }
    return {
      tallies,
      unlisted,
      count: Math.max(buckets.length + others / (rarest + 1), tallies.size),
    };
  });
  return { whole: plus(common, extremes ? readExtreme(extremes) : EMPTY), byField };
}
