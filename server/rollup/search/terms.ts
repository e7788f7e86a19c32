import sumBy from 'lodash/sumBy';
import type { JsonObject } from '../../../common/json';
import { isSketched, METRIC } from '../../../common/rollup/metrics';
import { JOB_ID_FIELD, rowField } from '../../../common/rollup/row_fields';
import { KEYWORD_TYPES } from '../../../common/sources';
import { anyOf } from '../../cluster/query';
import { allOf } from '../../cluster/search';
import { noneOf } from '../storage/queries';
import type { Columns, Contents, Figure, Translated } from './columns';
import { orderedBy } from './request';
import type { Aggregation, Order, TermsAggregation } from './request';
import type { Scope } from './scope';
import type { Target } from './target';

/** Where the cluster cannot apply `min_doc_count`, this many terms are sifted here. */
const SIFTED_TERMS = 10_000;
const BY_COUNT: Order[] = [{ by: '_count', direction: 'desc' }];

/** The search that a terms aggregation is part of. */
interface Translation {
  columns: Columns;
  scope: Scope;
  target: Target;
  options: { shardSize: number | undefined; leaders?: Map<string, Set<unknown>> };
  leaders: Map<string, Set<unknown>>;
  approximate: Set<string>;
  isSingleShard: boolean;
  contents(aggregation: TermsAggregation): Contents;
}

interface TermsAnswer {
  doc_count_error_upper_bound: number;
  sum_other_doc_count: number;
  buckets: JsonObject[];
}

function valueTypeOf(target: Target, field: string) {
  const types = [...target.typesOf(rowField.group(field, 'terms')), ...target.typesOf(field)];
  if (types.every((type) => KEYWORD_TYPES.includes(type))) return 'string';
  return types.some((type) => /float|double/.test(type)) ? 'double' : 'long';
}

/** Which values the aggregation reads, and its type under `typed_keys`. */
function termValues({ columns, scope, target }: Translation, { field }: TermsAggregation) {
  const valueType = valueTypeOf(target, field);
  const values = {
    ...columns.valuesOf(rowField.group(field, 'terms'), field),
    value_type: scope.hasRaw ? valueType : undefined,
  };
  return { values, type: `${valueType[0]}terms` };
}

/** The source documents in all of the aggregation's terms, including those that it cuts off. */
function documentsInAllTerms({ id, field, options }: TermsAggregation, count: Figure): Figure {
  const names = [rowField.group(field, 'terms'), field];
  const matches = (terms: string | unknown[]) =>
    anyOf(
      ...names.map((name) => ({ [Array.isArray(terms) ? 'terms' : 'regexp']: { [name]: terms } })),
    );
  // In the rollup index, the source field's name is an object, which every row has.
  const hasValue = anyOf(
    { exists: { field: names[0] } },
    allOf({ exists: { field } }, noneOf({ exists: { field: JOB_ID_FIELD } })),
  );
  const filter = allOf(
    options.missing === undefined ? hasValue : undefined,
    options.include === undefined ? undefined : matches(options.include),
    options.exclude === undefined ? undefined : noneOf(matches(options.exclude)),
  );
  const name = `${id}all`;
  return {
    aggs: { [name]: { filter, aggs: count.aggs } },
    read: (parent) => count.read(parent[name] as JsonObject),
  };
}

function toClusterOrder({ columns }: Translation, order: Order[]) {
  const aggs: JsonObject = {};
  const criteria = order.flatMap(({ by, direction }, i) => {
    if (by === '_key' || (by === '_count' && !columns.countFields)) return [{ [by]: direction }];
    const { key, hasValues } = columns.sortKeys(by) ?? {};
    aggs[`o${i}`] = key;
    if (!hasValues) return [{ [`o${i}`]: direction }];
    aggs[`h${i}`] = hasValues;
    return [{ [`h${i}`]: 'desc' }, { [`o${i}`]: direction }];
  });
  return { criteria, aggs };
}

const isBySketch = ({ order }: TermsAggregation) =>
  order.some(({ by }) => typeof by === 'object' && isSketched(by.metric));

/**
 * The part of a tree that ranks the terms which are ordered by a sketch and hold further buckets.
 * It is searched first, so that those buckets are filled for the leading terms alone.
 */
export function rankingsIn(aggregations: Aggregation[]): Aggregation[] {
  return aggregations.flatMap((one) => {
    const inner = rankingsIn(one.children);
    const holdsBuckets = one.children.some(({ type }) => type !== 'metric');
    if (inner.length === 0 && !(one.type === 'terms' && isBySketch(one) && holdsBuckets)) return [];
    return [{ ...one, children: [...new Set([...inner, ...orderedBy(one)])] }];
  });
}

/** The cluster cannot sort by a sketch, so it gives the commonest terms and they are sorted here. */
function translateBySketch(translation: Translation, aggregation: TermsAggregation): Translated {
  const { id, name, options } = aggregation;
  const { size, min_doc_count, shard_size: _, ...filters } = options;
  const { values, type } = termValues(translation, aggregation);
  const contents = translation.contents(aggregation);
  const leaders = [...(translation.options.leaders?.get(id) ?? [])];
  const only = leaders.length > 0 && { include: leaders, exclude: undefined };
  const shard_size = Math.max(2 * SIFTED_TERMS, translation.options.shardSize ?? 0);
  const terms = {
    ...filters,
    ...values,
    ...only,
    min_doc_count,
    size: Math.max(size, SIFTED_TERMS),
    shard_size,
  };
  const shown = translation.leaders.get(id) ?? new Set();
  translation.leaders.set(id, shown);
  return {
    type,
    aggs: {
      [id]: { terms, aggs: contents.aggs },
      [`${id}all`]: { terms: { ...filters, ...values, size: 1 } },
    },
    read(parent) {
      const [answer, all] = [parent[id], parent[`${id}all`]] as [TermsAnswer, TermsAnswer];
      const top = contents.sort(contents.count(answer.buckets)).slice(0, size);
      for (const { bucket } of top) shown.add(bucket.key);
      const isExact = answer.buckets.length < terms.size || answer.sum_other_doc_count === 0;
      if (!isExact) translation.approximate.add(name);
      const total = all.sum_other_doc_count + sumBy(all.buckets, 'doc_count');
      return {
        doc_count_error_upper_bound: isExact ? 0 : -1,
        sum_other_doc_count: total - sumBy(top, 'count'),
        buckets: top.map(contents.render),
      };
    },
  };
}

/**
 * The cluster picks the top terms by the true counts and metrics of their source documents. It
 * is asked for more where that choice needs a second look here.
 */
export function translateTerms(translation: Translation, given: TermsAggregation): Translated {
  if (isBySketch(given)) return translateBySketch(translation, given);
  const { columns } = translation;
  const aggregation = { ...given, order: given.order.length > 0 ? given.order : BY_COUNT };
  const { id, name, order } = aggregation;
  const { size, min_doc_count: minimum = 1, shard_size = 0, ...options } = aggregation.options;
  const contents = translation.contents(aggregation);
  const countsRows = columns.countFields !== undefined;
  const sifts = countsRows && minimum > 1;
  // The cluster's weighted averages are right but for their last digit, which decides ties.
  const byAverage = order.some(
    ({ by }) => typeof by === 'object' && METRIC[by.metric].ranking === 'mean',
  );
  const asked = Math.max(size, sifts ? SIFTED_TERMS : 0, byAverage ? size * 2 + 10 : 0);
  const shardSize = Math.max(shard_size, translation.options.shardSize ?? 0);
  const { values, type } = termValues(translation, aggregation);
  const sorting = toClusterOrder(translation, order);
  const all = countsRows ? documentsInAllTerms(aggregation, columns.count()) : undefined;
  const terms = {
    ...options,
    ...values,
    size: asked,
    shard_size: shardSize > 0 ? Math.max(shardSize, asked) : undefined,
    min_doc_count: countsRows ? 1 : minimum,
    order: sorting.criteria,
  };
  return {
    type,
    aggs: { [id]: { terms, aggs: { ...contents.aggs, ...sorting.aggs } }, ...all?.aggs },
    read(parent) {
      const answer = parent[id] as TermsAnswer;
      const fetched = contents.count(answer.buckets);
      const eligible = fetched.filter(({ count }) => count >= minimum);
      const sorted = byAverage ? contents.sort(eligible) : eligible;
      const unfetched =
        all && answer.sum_other_doc_count > 0
          ? Math.max(answer.sum_other_doc_count, (all.read(parent) ?? 0) - sumBy(fetched, 'count'))
          : answer.sum_other_doc_count;
      const isShort = sifts && unfetched > 0 && sorted.length < size;
      const isExact =
        !isShort && (translation.isSingleShard || answer.doc_count_error_upper_bound === 0);
      if (!isExact) translation.approximate.add(name);
      return {
        doc_count_error_upper_bound: isExact ? 0 : -1,
        sum_other_doc_count: unfetched + sumBy(sorted.slice(size), 'count'),
        buckets: sorted.slice(0, size).map(contents.render),
      };
    },
  };
}
