import type * as z from 'zod';
import type { RulePreview } from '../../../../common/anomaly/explorer';
import type { rulePreviewRequestSchema } from '../../../../common/anomaly/explorer_requests';
import type { AnomalyRecord } from '../../../../common/anomaly/results';
import { compileRules, hidesRecord } from '../../../../common/anomaly/rules';
import { severityOf } from '../../../../common/anomaly/severity';
import { badRequest } from '../../../../common/errors';

import { toAnomalies, WORST_FIRST } from './anomalies';
import type { RecordHit } from './anomalies';
import { recordsOfSeries } from './clauses';
import { sourceOf } from './documents';
import { findSeries } from './readable_jobs';
import type { ResultsSearch } from './results_search';

const MAX_TESTED = 50_000;
const MAX_LISTED = 100;

const RULE_FIELDS = ['actual', 'typical', '*_field_name', '*_field_value'];

/** Runs a rule over a detector's past records, with the very matcher that the job would use. */
export async function previewRule(
  results: ResultsSearch,
  { job_id, detector_index, rule, filters }: z.output<typeof rulePreviewRequestSchema>,
): Promise<RulePreview> {
  for (const { filter_id } of Object.values(rule.scope ?? {})) {
    if (!filters.some((filter) => filter.filter_id === filter_id)) {
      throw badRequest(`[filters] lacks the items of [${filter_id}], which the rule names`);
    }
  }
  const key = { job_id, detector_index, entities: [] };
  const records = [recordsOfSeries(findSeries(results.jobs, key).detector, key)];
  const total = await results.count(records);
  const matches = compileRules([rule], filters, 'skip_result');
  const _source = [
    'timestamp',
    'record_score',
    ...RULE_FIELDS,
    ...RULE_FIELDS.map((name) => `causes.${name}`),
  ];
  const hidden: RecordHit[] = [];
  let tested = 0;
  for await (const hits of results.scroll<AnomalyRecord>(records, {
    size: 2500,
    sort: WORST_FIRST,
    _source,
  })) {
    hidden.push(...hits.filter((hit) => hidesRecord(matches, sourceOf(hit))));
    tested += hits.length;
    if (tested >= MAX_TESTED) break;
  }
  const { hits } = await results.find<AnomalyRecord>(
    [{ ids: { values: hidden.slice(0, MAX_LISTED).map(({ _id }) => _id) } }],
    { size: MAX_LISTED, sort: WORST_FIRST },
  );
  const anomalies = await toAnomalies(results, hits.hits);
  const critical = hidden.filter((hit) => severityOf(sourceOf(hit).record_score) === 'critical');
  return { total, tested, hidden: hidden.length, hidden_critical: critical.length, anomalies };
}
