import type { TimeSpan } from '../../../common/anomaly/explorer';
import type { DelayedDataReport } from '../../../common/anomaly/api';
import type { JobConfig } from '../../../common/anomaly/job_config';
import { inputFieldsOf } from '../../../common/anomaly/job_config';
import type { AnomalyBucket } from '../../../common/anomaly/results';
import { DATE_TYPES, hasType } from '../../../common/sources';
import { allOf, scrollHits } from '../../cluster/search';
import { bucketSpanOf } from '../datafeed/datafeed_rules';
import { FeedReader } from '../datafeed/feed_reader';
import { findRollups } from '../datafeed/rollups';
import type { Source } from '../datafeed/source';
import { isDownsampled, readJobFields, readSourceFields } from '../datafeed/source_fields';
import { between, IS_FINAL, ofType } from '../results/job_documents';
import { floorTo } from '../../../common/anomaly/explorer_grid';

export type BucketCount = DelayedDataReport['buckets'][number];

/** Where ingest pipelines note when a document arrived. */
const ARRIVAL_FIELD = 'event.ingested';

/** What the job's own aggregations yield, which is less than the source holds if they filter. */
async function countRows(job: JobConfig, source: Source, span: TimeSpan) {
  const analysis = job.analysis_config;
  const column = inputFieldsOf(analysis).indexOf(analysis.summary_count_field_name ?? '');
  const counts = new Map<number, number>();
  for await (const { rows } of (await FeedReader.create(job, source)).read(source, span)) {
    for (const { time, row } of rows) {
      const start = floorTo(time, bucketSpanOf(job));
      counts.set(start, (counts.get(start) ?? 0) + (Math.max(Number(row[column]), 0) || 0));
    }
  }
  return counts;
}

async function countEvents(job: JobConfig, source: Source, span: TimeSpan) {
  if (job.analysis_config.summary_count_field_name) return countRows(job, source, span);
  const fields = await readJobFields(job, source);
  // A bucket's doc_count would weigh each document by its _doc_count, which a job does not.
  const events = isDownsampled(source, fields)
    ? undefined
    : { value_count: { field: source.timeField } };
  const counts = await source.countByBucket(span, bucketSpanOf(job), events);
  for (const rollup of (await findRollups(job, source, fields)).usable) {
    for (const [start, count] of await rollup.countByBucket(source, span, bucketSpanOf(job))) {
      counts.set(start, Math.max(count, counts.get(start) ?? 0));
    }
  }
  return counts;
}

/** Each finalised bucket in the span, with the events that it saw and those in the source now. */
export async function compareCounts(
  job: JobConfig & { job_id: string },
  source: Source,
  resultsIndex: string,
  span: TimeSpan,
): Promise<BucketCount[]> {
  if (span.from >= span.to) return [];
  const from = floorTo(span.from, bucketSpanOf(job));
  const ofJob = { term: { job_id: job.job_id } };
  const body = {
    query: allOf(ofJob, ofType('bucket'), IS_FINAL, between(from, span.to)),
    _source: ['timestamp', 'event_count'],
    sort: ['timestamp'],
    size: 2500,
  };
  const counts = await countEvents(job, source, span);
  const buckets: BucketCount[] = [];
  for await (const hits of scrollHits<AnomalyBucket>(source.cluster, resultsIndex, body)) {
    for (const { timestamp, event_count } of hits.flatMap((hit) => hit._source ?? [])) {
      buckets.push({ timestamp, event_count, source_count: counts.get(timestamp) ?? 0 });
    }
  }
  return buckets;
}

/** Weighted counts are rounded in places, so less than one event is no difference. */
export const missingIn = ({ event_count, source_count }: BucketCount) =>
  Math.max(Math.floor(source_count - event_count), 0);

/** The longest that any document in the span took to arrive, if the documents say. */
export async function longestArrival(source: Source, span: TimeSpan): Promise<number | undefined> {
  const arrival = (await readSourceFields(source)).get(ARRIVAL_FIELD);
  if (!arrival?.aggregatable || !hasType(arrival, DATE_TYPES)) return undefined;
  const script = {
    source: `doc[params.arrival].value.toInstant().toEpochMilli()
      - doc[params.time].value.toInstant().toEpochMilli()`,
    params: { arrival: ARRIVAL_FIELD, time: source.timeField },
  };
  const { aggregations } = await source
    .narrowed({ exists: { field: ARRIVAL_FIELD } })
    .search<{ longest?: { value: number | null } }>(span, {
      aggs: { longest: { max: { script } } },
    });
  return aggregations?.longest?.value ?? undefined;
}
