import uniq from 'lodash/uniq';
import type { Scope, TopInfluencers } from '../../../../common/anomaly/explorer';
import type { ResultsSearch } from './results_search';
import { rankValues, scoreSource } from './scored_values';

const VALUES_PER_FIELD = 10;

export async function getTopInfluencers(
  results: ResultsSearch,
  scope: Scope,
): Promise<TopInfluencers> {
  const source = scoreSource(scope, 'influencer');
  const names = uniq(results.jobs.flatMap(({ config }) => config.analysis_config.influencers));
  const ranked = await rankValues(results, source, scope, names, VALUES_PER_FIELD);
  const fields = [...ranked].map(([field, values]) => ({
    field,
    values: values.filter(({ max_score }) => max_score > 0),
  }));
  return { basis: source.basis, fields };
}
