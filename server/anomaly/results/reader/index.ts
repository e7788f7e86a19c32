import { resolveJob, resolveJobs } from '../../job_lookup';
import type { RequestContext } from '../../../request_context';
import { toReadableJob } from './readable_jobs';
import { ResultsSearch } from './results_search';

export { getAnomalies, getAnomaly, getResultSpan, getWorstSeries } from './anomalies';
export { getEntityValues } from './entity_values';
export { getLanes } from './lanes';
export { getBuckets, getCategories, getInfluencers, getRecords } from './listings';
export { getOverallBuckets } from './overall_buckets';
export { toExplorerJob } from './readable_jobs';
export { getRecentAnomalies } from './recent_anomalies';
export { previewRule } from './rule_preview';
export { getSeries } from './series';
export { getSourceDocuments } from './source_documents';
export { getTopInfluencers } from './top_influencers';

/** The only ways to results: both pass through the lookup that checks what the caller may see. */

export async function resultsOfJob(context: RequestContext, id: string) {
  return new ResultsSearch(context.cluster, [toReadableJob(await resolveJob(context, id))]);
}

export async function resultsOfJobs(context: RequestContext, names: string[], allowNoMatch = true) {
  const jobs = await resolveJobs(context, names.join(','), { allowNoMatch });
  return new ResultsSearch(context.cluster, jobs.map(toReadableJob));
}
