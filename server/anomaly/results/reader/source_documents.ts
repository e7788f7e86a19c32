import type { SeriesKey, SourceDocuments, TimeSpan } from '../../../../common/anomaly/explorer';
import { totalHits } from '../../../cluster/search';
import { findSeries } from './readable_jobs';
import type { ResultsSearch } from './results_search';
import { JobSource } from './source_query';

const MAX_DOCUMENTS = 200;

/** The first documents of a series in a stretch of time. */
export async function getSourceDocuments(
  results: ResultsSearch,
  { from, to, ...key }: SeriesKey & TimeSpan,
): Promise<SourceDocuments> {
  const { job, detector } = findSeries(results.jobs, key);
  const source = await JobSource.open(results, job);
  const own = await source.ofSeries(detector, key.entities);
  const response = await own.search(
    { from, to },
    { size: MAX_DOCUMENTS, track_total_hits: true, sort: [own.byTime('asc')] },
  );
  return {
    indices: own.datafeed.indices,
    time_field: own.timeField,
    query: own.datafeed.query,
    runtime_mappings: own.datafeed.runtime_mappings,
    from,
    to,
    unfiltered_fields: key.entities
      .map(({ field }) => field)
      .filter((name) => !source.canFilterBy(name)),
    count: totalHits(response),
    documents: response.hits.hits.map(({ sort, _source = {} }) => ({
      time: Number(sort?.[0]),
      source: _source,
    })),
  };
}
