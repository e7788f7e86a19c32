import groupBy from 'lodash/groupBy';
import { RESULT_WINDOW } from '../../../../common/anomaly/explorer';
import type {
  AnomalyBucket,
  AnomalyInfluencer,
  AnomalyRecord,
  CategoryDefinition,
} from '../../../../common/anomaly/results';
import { badRequest, notFound } from '../../../../common/errors';
import { ignoreMissing } from '../../../cluster/errors';
import { totalHits } from '../../../cluster/search';
import { readFields } from '../../../sources';
import { IS_FINAL } from '../job_documents';
import { atLeast, during, ofType, term } from './clauses';
import type { Clause } from './clauses';
import { IS_CATEGORY, sourceOf, toBucket, toCategory, toScored } from './documents';
import type {
  BucketOptions,
  CategoryOptions,
  InfluencerOptions,
  ListOptions,
  PageOptions,
  RecordOptions,
} from './options';
import { sortBy } from './results_search';
import type { ResultsSearch } from './results_search';

/** Elasticsearch's routes that list buckets, records, influencers and categories. */

const MAX_EXPANDED_RECORDS = 100_000;

/** Settle ties the same way on every page. */
const RECORD_ORDER = [
  sortBy('record_score', true),
  sortBy('timestamp', false),
  sortBy('detector_index', false),
  ...['partition', 'over', 'by'].map((role) => sortBy(`${role}_field_value`, false)),
];
const INFLUENCER_ORDER = [
  sortBy('influencer_score', true),
  sortBy('timestamp', false),
  sortBy('influencer_field_name', false),
  sortBy('influencer_field_value', false),
];

export const thenBy = (first: object, rest: object[] = RECORD_ORDER) => [
  first,
  ...rest.filter((order) => !(Object.keys(order).join() in first)),
];

export function pageOf({ from, size, page }: PageOptions) {
  const window = { from: from ?? page?.from ?? 0, size: size ?? page?.size ?? 100 };
  if (window.from + window.size > RESULT_WINDOW) {
    throw badRequest(
      `The sum of [from] and [size] cannot be higher than ${RESULT_WINDOW}: narrow the results with [start] and [end]`,
    );
  }
  return window;
}

async function list<Document>(
  results: ResultsSearch,
  clauses: Clause[],
  options: PageOptions,
  sort: object[],
) {
  const body = { ...pageOf(options), sort, track_total_hits: true };
  const response = await results.find<Document>(clauses, body);
  return { count: totalHits(response), documents: response.hits.hits.map(sourceOf) };
}

export const finalOnly = ({ exclude_interim }: ListOptions): Clause =>
  exclude_interim ? IS_FINAL : undefined;

const inWindow = (options: ListOptions): Clause[] => [
  during({ from: options.start, to: options.end }),
  finalOnly(options),
];

/** A misspelt field would otherwise leave the order as it was, without a word. */
async function orderOf(results: ResultsSearch, { sort }: ListOptions, usual: string) {
  if (sort === undefined || sort === usual) return usual;
  const indices = results.jobs.map(({ resultsIndex }) => resultsIndex);
  const fields = await readFields(results.cluster, indices).catch(ignoreMissing);
  if (fields?.size && !fields.get(sort)?.aggregatable) {
    throw badRequest(`[sort]: results have no field [${sort}] that they can be sorted by`);
  }
  return sort;
}

export async function getRecords(results: ResultsSearch, options: RecordOptions) {
  const { count, documents } = await list<AnomalyRecord>(
    results,
    [ofType('record'), ...inWindow(options), atLeast('record_score', options.record_score)],
    options,
    thenBy(sortBy(await orderOf(results, options, 'record_score'), options.desc ?? true)),
  );
  return { count, records: documents.map(toScored) };
}

export async function getInfluencers(results: ResultsSearch, options: InfluencerOptions) {
  const minimum = atLeast('influencer_score', options.influencer_score);
  const field = await orderOf(results, options, 'influencer_score');
  const { count, documents } = await list<AnomalyInfluencer>(
    results,
    [ofType('influencer'), ...inWindow(options), minimum],
    options,
    thenBy(sortBy(field, options.desc ?? true), INFLUENCER_ORDER),
  );
  return { count, influencers: documents.map(toScored) };
}

async function expand(results: ResultsSearch, buckets: AnomalyBucket[], options: BucketOptions) {
  const times = { terms: { timestamp: buckets.map(({ timestamp }) => String(timestamp)) } };
  const records: AnomalyRecord[] = [];
  const clauses = [ofType('record'), times, finalOnly(options)];
  for await (const hits of results.scroll<AnomalyRecord>(clauses, {
    size: 2000,
    sort: RECORD_ORDER,
  })) {
    records.push(...hits.map(sourceOf).map(toScored));
    if (records.length > MAX_EXPANDED_RECORDS) {
      throw badRequest(
        `These buckets hold more than ${MAX_EXPANDED_RECORDS} records: ask for fewer with [size], or leave out [expand]`,
      );
    }
  }
  const byTime = groupBy(records, 'timestamp');
  return buckets.map((bucket) => {
    const own = byTime[bucket.timestamp];
    return own ? { ...bucket, records: own } : bucket;
  });
}

function refuseBeside<Options>(options: Options, name: string, others: Array<keyof Options>) {
  const clash = others.find((other) => options[other] !== undefined);
  if (clash) throw badRequest(`[${name}] cannot be used together with [${String(clash)}]`);
}

export async function getBuckets(results: ResultsSearch, options: BucketOptions) {
  const { timestamp, desc = false } = options;
  const isSingle = timestamp !== undefined;
  if (isSingle) {
    refuseBeside(options, 'timestamp', ['start', 'end', 'anomaly_score', 'page', 'from', 'size']);
  }
  const field = await orderOf(results, options, 'timestamp');
  const { count, documents } = await list<AnomalyBucket>(
    results,
    [
      ofType('bucket'),
      ...inWindow(isSingle ? { ...options, start: timestamp, end: timestamp + 1 } : options),
      atLeast('anomaly_score', options.anomaly_score),
    ],
    options,
    thenBy(sortBy(field, desc), [sortBy('timestamp', desc)]),
  );
  if (isSingle && count === 0) throw notFound(`No bucket starts at [${timestamp}]`);
  const buckets = documents.map(toBucket);
  const expands = options.expand && buckets.length > 0;
  return { count, buckets: expands ? await expand(results, buckets, options) : buckets };
}

export async function getCategories(results: ResultsSearch, options: CategoryOptions) {
  const { category_id: id, partition_field_value: partition } = options;
  if (id !== undefined) refuseBeside(options, 'category_id', ['page', 'from', 'size']);
  const { count, documents } = await list<CategoryDefinition>(
    results,
    [
      id === undefined ? IS_CATEGORY : term('category_id', id),
      partition === undefined ? undefined : term('partition_field_value', partition),
    ],
    options,
    [sortBy('category_id', false)],
  );
  return { count, categories: documents.map(toCategory) };
}
