import { inputFieldsOf } from '../../../common/anomaly/job_config';
import { badRequest } from '../../../common/errors';
import { isJsonObject } from '../../../common/json';
import { timeParser } from '../../../common/upload/times';
import { Pacer } from '../../pacer';
import type { RequestContext } from '../../request_context';
import { bucketSpanOf } from '../datafeed/datafeed_rules';
import type { TimedRow } from '../datafeed/extractor';
import type { PostedData } from '../datafeed/posted_data';
import type { FlushOptions } from '../job_driver';
import type { Analysis } from '../model/analysis';
import { dataCountsOf } from '../stats';
import { beginAnalysis, holdJob, moveTo, requireState, requireStoppedDatafeed } from './held_job';
import type { StoredJob } from './job_types';

const MAX_BUCKETS_PER_REQUEST = 200_000;

/** One wrong time would otherwise have the job write empty buckets for centuries. */
function requireNear(job: StoredJob, from: number | undefined, to: number): void {
  if (from === undefined || (to - from) / bucketSpanOf(job) <= MAX_BUCKETS_PER_REQUEST) return;
  const [first, last] = [from, to].map((time) => new Date(time).toISOString());
  throw badRequest(
    `One request may finalise 200,000 buckets, and there are more from ${first} to ${last}. Check the times, or pass over the gap with a flush's skip_time`,
  );
}

const nextBucketOf = ({ engine }: Analysis) => engine.closedUntil ?? engine.firstOpenBucket;

export function flushJob(context: RequestContext, id: string, options: FlushOptions) {
  const { calc_interim, start = -Infinity, end = Infinity, advance_time, skip_time } = options;
  if (!calc_interim && (options.start ?? options.end) !== undefined) {
    throw badRequest('[start] and [end] need [calc_interim]');
  }
  return holdJob(context, id, async (held, scope) => {
    requireState(held.job, 'opened', 'flush');
    if ((advance_time ?? skip_time) !== undefined)
      requireStoppedDatafeed(held.job, 'move the time on');
    const analysis = await beginAnalysis(context, scope, held.job.checkpoint);
    if (skip_time !== undefined) await analysis.skipTo(skip_time);
    if (advance_time !== undefined) requireNear(scope.job, nextBucketOf(analysis), advance_time);
    await analysis.closeBuckets(advance_time);
    const span = bucketSpanOf(scope.job);
    if (calc_interim) await analysis.writeInterim((time) => time + span > start && time < end);
    const checkpoint = await analysis.save();
    if (analysis.hasChanged) await moveTo(held, scope, checkpoint);
    return { flushed: true, last_finalized_bucket_end: analysis.engine.closedUntil };
  });
}

/** The value at a dotted name, however the document divides it between keys and nesting. */
function valueAt(value: unknown, name: string): unknown {
  if (Array.isArray(value)) return value.flatMap((item) => valueAt(item, name) ?? []);
  if (!isJsonObject(value)) return undefined;
  if (Object.hasOwn(value, name)) return value[name];
  return Object.keys(value)
    .filter((key) => name.startsWith(`${key}.`))
    .map((key) => valueAt(value[key], name.slice(key.length + 1)))
    .find((found) => found !== undefined);
}

async function toRows({ analysis_config, data_description }: StoredJob, documents: object[]) {
  const names = inputFieldsOf(analysis_config);
  const parseTime = timeParser(data_description.time_format);
  const pacer = new Pacer();
  const rows: TimedRow[] = [];
  for (const document of documents) {
    const time = parseTime(valueAt(document, data_description.time_field));
    rows.push({ time, row: names.map((name) => valueAt(document, name)) });
    if (pacer.isDue()) await pacer.pause();
  }
  return rows;
}

/** Analyses posted documents in the order given. A request that is refused changes nothing. */
export function postData(context: RequestContext, id: string, { documents, bytes }: PostedData) {
  return holdJob(context, id, async (held, scope) => {
    requireState(held.job, 'opened', 'post data');
    requireStoppedDatafeed(held.job, 'post data');
    const rows = await toRows(scope.job, documents);
    const latest = rows.reduce((most, { time }) => (time > most ? time : most), -Infinity);
    const before = dataCountsOf(held.job);
    const analysis = await beginAnalysis(context, scope, held.job.checkpoint);
    const first = rows.find(({ time }) => !Number.isNaN(time))?.time;
    requireNear(scope.job, nextBucketOf(analysis) ?? first, latest);
    for (const row of rows) {
      await analysis.feed({ rows: [row], summaries: [], until: row.time + 1 || undefined });
      await analysis.closeBuckets(analysis.engine.watermark);
    }
    await moveTo(held, scope, {
      ...(await analysis.save()),
      input_bytes: before.input_bytes + bytes,
    });
    // As in Elasticsearch, the answer counts this request alone.
    const entries = Object.entries(dataCountsOf(held.job)).map(([name, value]) => [
      name,
      /_(count|bytes)$/.test(name)
        ? Number(value) - Number(before[name as keyof typeof before])
        : value,
    ]);
    return Object.fromEntries(entries) as typeof before;
  });
}
