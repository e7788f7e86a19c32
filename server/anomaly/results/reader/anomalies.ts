import type { estypes } from '@elastic/elasticsearch';
import uniqBy from 'lodash/uniqBy';
import type * as z from 'zod';
import type { Anomaly, AnomalyPage, Scope, TimeSpan } from '../../../../common/anomaly/explorer';
import type { recordsRequestSchema } from '../../../../common/anomaly/explorer_requests';
import { seriesKeyOf } from '../../../../common/anomaly/explorer_records';
import { CATEGORY_FIELD } from '../../../../common/anomaly/job_config';
import type { AnomalyRecord, CategoryDefinition } from '../../../../common/anomaly/results';
import { notFound } from '../../../../common/errors';
import { allOf } from '../../../cluster/search';
import { anyOf } from '../../../cluster/query';
import { atLeast, noneOf, ofType, recordsInScope, recordsOfSeries, term } from './clauses';
import type { Clause } from './clauses';
import { sourceOf, toScored } from './documents';
import { pageOf, thenBy } from './listings';
import { findSeries } from './readable_jobs';
import { maxOf, SCORE_FLOORS, sortBy } from './results_search';
import type { Metric, ResultsSearch } from './results_search';

/** Records as the pages show them. */

export type RecordHit = estypes.SearchHit<AnomalyRecord>;

export const WORST_FIRST = [sortBy('record_score', true), sortBy('timestamp', true)];

function categoryIdOf(record: AnomalyRecord): number | undefined {
  const entity = seriesKeyOf(record).entities.find(({ field }) => field === CATEGORY_FIELD);
  return entity && /^\d+$/.test(entity.value) ? Number(entity.value) : undefined;
}

export async function findCategories(results: ResultsSearch, ids: Array<[string, number]>) {
  const wanted = uniqBy(ids, String);
  if (wanted.length === 0) return new Map<string, CategoryDefinition>();
  const ofEachJob = results.jobs.flatMap(({ id }) => {
    const category_id = wanted.filter(([job]) => job === id).map(([, category]) => category);
    return category_id.length > 0 ? allOf(term('job_id', id), { terms: { category_id } }) : [];
  });
  const { hits } = await results.find<CategoryDefinition>([anyOf(...ofEachJob)], {
    size: wanted.length,
  });
  return new Map(
    hits.hits.map(sourceOf).map((found) => [String([found.job_id, found.category_id]), found]),
  );
}

/** Gives what a reader needs beside one of these records: its category, and its job's zone. */
export async function findContext(results: ResultsSearch, records: AnomalyRecord[]) {
  const keyOf = (record: AnomalyRecord): Array<[string, number]> => {
    const id = categoryIdOf(record);
    return id === undefined ? [] : [[record.job_id, id]];
  };
  const categories = await findCategories(results, records.flatMap(keyOf));
  return (record: AnomalyRecord) => {
    const found = categories.get(String(keyOf(record)));
    // A split field may be called `category`, and its copy must not pass for a definition.
    const category = found && { terms: found.terms, regex: found.regex, examples: found.examples };
    const job = results.jobs.find(({ id }) => id === record.job_id);
    return { category, time_zone: job?.config.custom_settings?.time_zone };
  };
}

export async function toAnomalies(results: ResultsSearch, hits: RecordHit[]): Promise<Anomaly[]> {
  const records = hits.map((hit) => ({ ...toScored(sourceOf(hit)), id: `${hit._id}` }));
  const contextOf = await findContext(results, records);
  return records.map((record) => ({ ...record, ...contextOf(record) }));
}

/** A page of records, from above the first of the floors that leaves enough to fill it. */
async function findRecords(
  results: ResultsSearch,
  clauses: Clause[],
  page: { size: number; sort: object[] },
  floors: number[],
) {
  let hits: RecordHit[] = [];
  for (const floor of floors) {
    const above = [...clauses, atLeast('record_score', floor)];
    hits = (await results.find<AnomalyRecord>(above, page)).hits.hits;
    if (hits.length === page.size) break;
  }
  return hits;
}

export async function getAnomalies(
  results: ResultsSearch,
  request: z.output<typeof recordsRequestSchema>,
): Promise<AnomalyPage> {
  const { series, sort, desc, offset, size } = request;
  const ofSeries = series && recordsOfSeries(findSeries(results.jobs, series).detector, series);
  const clauses = [...recordsInScope(request), ofSeries];
  const page = { ...pageOf({ from: offset, size }), sort: thenBy(sortBy(sort, desc)) };
  const floors = sort === 'record_score' && desc ? SCORE_FLOORS : [0];
  const [count, hits] = await Promise.all([
    results.count(clauses),
    findRecords(results, clauses, page, floors),
  ]);
  return { count, anomalies: await toAnomalies(results, hits) };
}

export async function getAnomaly(results: ResultsSearch, { id }: { id: string }): Promise<Anomaly> {
  const clauses = [ofType('record'), { ids: { values: [id] } }];
  const { hits } = await results.find<AnomalyRecord>(clauses, { size: 1 });
  const [anomaly] = await toAnomalies(results, hits.hits);
  if (!anomaly)
    throw notFound(`The job has no anomaly [${id}]. It may have been deleted or re-analysed.`);
  return anomaly;
}

const CANDIDATES = 50;

/** The worst anomaly of each of the worst series. One noisy series cannot crowd out the rest. */
export async function findWorstSeries(results: ResultsSearch, records: Clause[], size: number) {
  const nameOf = (hit: RecordHit) => JSON.stringify(seriesKeyOf(sourceOf(hit)));
  let found: RecordHit[] = [];
  for (let round = 0; round < size && found.length < size; round++) {
    const seen: Clause = noneOf(
      ...found.map((hit) => {
        const key = seriesKeyOf(sourceOf(hit));
        return recordsOfSeries(findSeries(results.jobs, key).detector, key);
      }),
    );
    const page = { size: CANDIDATES, sort: WORST_FIRST };
    const hits = await findRecords(results, [...records, seen], page, SCORE_FLOORS);
    found = uniqBy([...found, ...hits], nameOf);
    if (hits.length < CANDIDATES) break;
  }
  return toAnomalies(results, found.slice(0, size));
}

export const getWorstSeries = async (results: ResultsSearch, scope: Scope & { size: number }) => ({
  anomalies: await findWorstSeries(results, recordsInScope(scope), scope.size),
});

/** From the start of the first bucket to the end of the last. Null if there are none. */
export async function getResultSpan(results: ResultsSearch): Promise<TimeSpan | null> {
  const answer = await results.aggregate<{ first: Metric; last: Metric }>([ofType('bucket')], {
    first: { min: { field: 'timestamp' } },
    last: maxOf('timestamp'),
  });
  const [from, last] = [answer?.first.value, answer?.last.value];
  return from == null || last == null ? null : { from, to: last + results.bucketSpan };
}
