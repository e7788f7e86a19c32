import { SEVERITY_THRESHOLDS } from '../../../../common/anomaly/severity';
import { WEEK } from '../../../../common/duration';
import { allOf } from '../../../cluster/search';
import { findWorstSeries } from './anomalies';
import { anyOf } from '../../../cluster/query';
import { atLeast, during, ofType, term } from './clauses';
import { maxOf } from './results_search';
import type { Buckets, Metric, ResultsSearch } from './results_search';

/** Each job adds clauses to a query, of which the cluster allows only so many. */
const MAX_JOBS = 250;

/** The worst anomalies in each job's latest week of results, so that jobs over old data show too. */
export async function getRecentAnomalies(results: ResultsSearch, { size }: { size: number }) {
  const jobs = {
    terms: { field: 'job_id', size: MAX_JOBS, order: { last: 'desc' } },
    aggs: { last: maxOf('timestamp') },
  };
  const answer = await results.aggregate<{ jobs: Buckets<string, { last: Metric }> }>(
    [ofType('bucket')],
    { jobs },
  );
  const weeks = (answer?.jobs.buckets ?? []).map(({ key, last }) =>
    allOf(term('job_id', key), during({ from: (last.value ?? 0) - WEEK })),
  );
  if (weeks.length === 0) return { anomalies: [] };
  const notable = atLeast('record_score', SEVERITY_THRESHOLDS.warning);
  return {
    anomalies: await findWorstSeries(results, [ofType('record'), notable, anyOf(...weeks)], size),
  };
}
