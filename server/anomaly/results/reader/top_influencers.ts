import { uniq } from 'lodash';
import type { Scope, TopInfluencers } from '../../../../common/anomaly/explorer';
import { maxOf } from './results_search';
import type { Metric, ResultsSearch } from './results_search';
import { allowedValues, groupByValue, readGroups, scoreSource } from './scored_values';
import type { GroupAnswer } from './scored_values';

const VALUES_PER_FIELD = 10;

export async function getTopInfluencers(
  results: ResultsSearch,
  scope: Scope,
): Promise<TopInfluencers> {
  const source = scoreSource(scope, 'influencer');
  const names = uniq(results.jobs.flatMap(({ config }) => config.analysis_config.influencers));
  if (names.length === 0) return { basis: source.basis, fields: [] };
  const aggs = { score: maxOf(source.scoreField), total: { sum: { field: source.scoreField } } };
  const groupings = names.map((field) =>
    groupByValue(source, { field, size: VALUES_PER_FIELD, ...allowedValues(scope, field), aggs }),
  );
  // Aggregations are named by position, as a field's name may hold characters that theirs cannot.
  const answer = await results.aggregate<
    Record<number, GroupAnswer<{ score: Metric; total: Metric }>>
  >(source.clauses, { ...groupings });
  const fields = names.map((field, position) => ({
    field,
    values: readGroups(answer?.[position])
      .filter(({ score }) => score.value)
      .map(({ value, score, total }) => ({
        value,
        max_score: score.value ?? 0,
        total_score: total.value ?? 0,
      })),
  }));
  return { basis: source.basis, fields };
}
