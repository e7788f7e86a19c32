import { FUNCTIONS, type Measure } from '../../../common/anomaly/functions';
import { splitFieldsOf } from '../../../common/anomaly/job_config';
import type { EngineJob, Statistic, SummaryPlan } from './types';

/** A measure that is absent needs the rows themselves, or the cluster would approximate it. */
const STATISTICS: Partial<Record<Measure, Statistic[]>> = {
  count: [],
  rare: [],
  freq_rare: [],
  distinct_count: [],
  info_content: [],
  mean: ['count', 'sum'],
  sum: ['count', 'sum'],
  min: ['count', 'min'],
  max: ['count', 'max'],
  metric: ['count', 'sum', 'min', 'max'],
};

/**
 * How to aggregate for the job, or undefined if it needs raw rows. A row with several values in a
 * `groupBy` field lands in several groups: if the groups hold more rows than the source, feed that
 * stretch raw.
 */
export function planSummaries({
  analysis_config: analysis,
}: Pick<EngineJob, 'analysis_config'>): SummaryPlan | undefined {
  if (analysis.categorization_field_name || analysis.summary_count_field_name) return undefined;
  const groupBy = new Set([...analysis.detectors.flatMap(splitFieldsOf), ...analysis.influencers]);
  const metrics = new Map<string, Set<Statistic>>();
  for (const { function: name, field_name: field } of analysis.detectors) {
    const statistics = STATISTICS[FUNCTIONS[name].measure];
    if (!statistics) return undefined;
    if (field === undefined) continue;
    if (statistics.length === 0) groupBy.add(field);
    else metrics.set(field, new Set([...(metrics.get(field) ?? []), ...statistics]));
  }
  return {
    groupBy: [...groupBy],
    metrics: [...metrics].map(([field, statistics]) => ({ field, statistics: [...statistics] })),
  };
}
