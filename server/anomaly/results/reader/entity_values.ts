import uniqBy from 'lodash/uniqBy';
import type * as z from 'zod';
import type { EntityValues, SeriesKey } from '../../../../common/anomaly/explorer';
import type { entityValuesRequestSchema } from '../../../../common/anomaly/explorer_requests';
import { CATEGORY_FIELD } from '../../../../common/anomaly/job_config';
import { badRequest, TidemarkError } from '../../../../common/errors';
import { findCategories } from './anomalies';
import { ofSeries, ofType, recordsOfSeries, roleOf } from './clauses';
import { findSeries } from './readable_jobs';
import { maxOf } from './results_search';
import type { Buckets, Metric, ResultsSearch } from './results_search';
import { readGroups } from './scored_values';
import type { GroupAnswer } from './scored_values';
import { containing, JobSource } from './source_query';

const MAX_VALUES = 100;

/** Only suggestions, so a source that cannot give them is passed over, and a large one sampled. */
async function sourceValues(results: ResultsSearch, key: SeriesKey, field: string, text: string) {
  const { job, detector } = findSeries(results.jobs, key);
  try {
    const source = await JobSource.open(results, job);
    const own = await source.ofSeries(detector, key.entities);
    const values = source.valuesOf(field);
    const matching =
      'field' in values && source.isKeyword(field)
        ? own.narrowed(containing(values.field, text))
        : own;
    const { aggregations } = await matching.search<{
      found: Buckets<unknown, { key_as_string?: string }>;
    }>(
      {},
      { terminate_after: 500_000, aggs: { found: { terms: { ...values, size: MAX_VALUES } } } },
    );
    return (aggregations?.found.buckets ?? [])
      .map((bucket) => bucket.key_as_string ?? String(bucket.key))
      .filter((value) => value.toLowerCase().includes(text.toLowerCase()));
  } catch (error) {
    if (error instanceof TidemarkError) return [];
    throw error;
  }
}

async function withExamples(results: ResultsSearch, jobId: string, values: EntityValues) {
  const ids = values.map(({ value }) => Number(value)).filter(Number.isSafeInteger);
  const categories = await findCategories(
    results,
    ids.map((id) => [jobId, id]),
  );
  return values.map((one) => ({
    ...one,
    example: categories.get(String([jobId, one.value]))?.examples[0],
  }));
}

/** The values of a split field among the series that agree with the other entities. */
export async function getEntityValues(
  results: ResultsSearch,
  { field, search, ...request }: z.output<typeof entityValuesRequestSchema>,
): Promise<EntityValues> {
  const key = { ...request, entities: request.entities.filter((other) => other.field !== field) };
  const { detector } = findSeries(results.jobs, key);
  const role = roleOf(detector, field);
  if (!role) throw badRequest(`[field]: the detector is not split by [${field}]`);

  const inCauses = role === 'by' && detector.over_field_name !== undefined;
  const valueField = `${role}_field_value`;
  const score = { score: maxOf('record_score') };
  const valuesOf = (name: string, order: object, aggs?: object) => ({
    filter: containing(name, search),
    aggs: { values: { terms: { field: name, size: MAX_VALUES, order }, aggs } },
  });
  const ofCauses = () => {
    const records = { records: { reverse_nested: {}, aggs: score } };
    const named = valuesOf(`causes.${valueField}`, { 'records>score': 'desc' }, records);
    return { nested: { path: 'causes' }, aggs: { named } };
  };
  type Answer = { found: GroupAnswer<{ score?: Metric }> };
  const [scored, plotted, fromSource] = await Promise.all([
    results.aggregate<Answer>([recordsOfSeries(detector, key)], {
      found: inCauses ? ofCauses() : valuesOf(valueField, { score: 'desc' }, score),
    }),
    results.aggregate<Answer>([ofType('model_plot'), ...ofSeries(detector, key.entities)], {
      found: valuesOf(valueField, { _key: 'asc' }),
    }),
    // A series that has never been unusual is known only to the source.
    sourceValues(results, key, field, search),
  ]);
  const values = [
    ...[...readGroups(scored?.found), ...readGroups(plotted?.found)].map((group) => ({
      value: group.value,
      max_score: group.score?.value ?? 0,
    })),
    ...fromSource.map((value) => ({ value, max_score: 0 })),
  ];
  const listed = uniqBy(values, 'value').slice(0, MAX_VALUES);
  return field === CATEGORY_FIELD ? withExamples(results, key.job_id, listed) : listed;
}
