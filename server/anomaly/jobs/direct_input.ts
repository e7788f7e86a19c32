import mapValues from 'lodash/mapValues';
import { inputFieldsOf } from '../../../common/anomaly/job_config';
import { badRequest } from '../../../common/errors';
import { valueAt } from '../../../common/json';
import { timeParser } from '../../../common/upload/times';
import { Pacer } from '../../pacer';
import { bucketSpanOf } from '../datafeed/datafeed_rules';
import type { TimedRow } from '../datafeed/extractor';
import type { PostedData } from '../datafeed/posted_data';
import type { Analysis } from '../model/analysis';
import { Snapshots } from '../model/snapshots';
import type { Checkpoint, StoredJob } from '../state/job_types';
import type { FlushOptions } from '../state/options';
import { dataCountsOf } from '../stats/built_in_stats';
import { beginAnalysis, requireState, requireStoppedDatafeed } from './held_job';
import type { Held } from './held_job';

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

async function moveTo(held: Held, checkpoint: Checkpoint): Promise<void> {
  const before = held.record.checkpoint.position;
  await held.save({ checkpoint });
  // Failing now would have the data posted twice. Closing the job deletes what stays behind.
  await new Snapshots(held).release(before, checkpoint.position).catch(() => undefined);
}

export async function flushJob(held: Held, options: FlushOptions) {
  const { calc_interim, start = -Infinity, end = Infinity, advance_time, skip_time } = options;
  if (!calc_interim && (options.start ?? options.end) !== undefined) {
    throw badRequest('[start] and [end] need [calc_interim]');
  }
  requireState(held, 'opened', 'flush');
  if ((advance_time ?? skip_time) !== undefined) requireStoppedDatafeed(held, 'move the time on');
  const analysis = await beginAnalysis(held);
  if (skip_time !== undefined) await analysis.skipTo(skip_time);
  if (advance_time !== undefined) requireNear(held.job, nextBucketOf(analysis), advance_time);
  await analysis.closeBuckets(advance_time);
  const span = bucketSpanOf(held.job);
  if (calc_interim) await analysis.writeInterim((time) => time + span > start && time < end);
  const checkpoint = await analysis.save();
  if (analysis.hasChanged) await moveTo(held, checkpoint);
  return { flushed: true, last_finalized_bucket_end: analysis.engine.closedUntil };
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
export async function postData(held: Held, { documents, bytes }: PostedData) {
  requireState(held, 'opened', 'post data');
  requireStoppedDatafeed(held, 'post data');
  const rows = await toRows(held.job, documents);
  const latest = rows.reduce((most, { time }) => (time > most ? time : most), -Infinity);
  const before = dataCountsOf(held.record);
  const analysis = await beginAnalysis(held);
  const first = rows.find(({ time }) => !Number.isNaN(time))?.time;
  requireNear(held.job, nextBucketOf(analysis) ?? first, latest);
  for (const row of rows) {
    await analysis.feed({ rows: [row], summaries: [], until: row.time + 1 || undefined });
    await analysis.closeBuckets(analysis.engine.watermark);
  }
  await moveTo(held, { ...(await analysis.save()), input_bytes: before.input_bytes + bytes });
  // As in Elasticsearch, the answer counts this request alone.
  return mapValues(dataCountsOf(held.record), (value, name: keyof typeof before) =>
    /_(count|bytes)$/.test(name) ? Number(value) - Number(before[name]) : value,
  );
}
