import { deserialize, serialize } from 'node:v8';
import chunk from 'lodash/chunk';
import mapValues from 'lodash/mapValues';
import { hasCounters } from '../../../common/anomaly/analysis_config';
import { inputFieldsOf } from '../../../common/anomaly/job_config';
import { badRequest } from '../../../common/errors';
import { valueAt } from '../../../common/json';
import { timeParser } from '../../../common/upload/times';
import { Pacer } from '../../pacer';
import { bucketSpanOf } from '../datafeed/datafeed_rules';
import type { TimedRow } from '../datafeed/extractor';
import type { PostedData } from '../datafeed/posted_data';
import type { Analysis } from '../model/analysis';
import { modelTask, runModelTask } from '../model/model_task';
import type { ModelInput } from '../model/model_task';
import type { StoredJob } from '../state/job_types';
import type { FlushOptions } from '../state/options';
import { dataCountsOf } from '../stats/built_in_stats';
import {
  beginAnalysis,
  modelInputOf,
  moveTo,
  requireState,
  requireStoppedDatafeed,
} from './held_job';
import type { Held } from './held_job';

const MAX_BUCKETS_PER_REQUEST = 200_000;
const ROWS_PER_PIECE = 200;

/** One wrong time would otherwise have the job write empty buckets for centuries. */
function requireNear(job: StoredJob, from: number | undefined, to: number): void {
  if (from === undefined || (to - from) / bucketSpanOf(job) <= MAX_BUCKETS_PER_REQUEST) return;
  const [first, last] = [from, to].map((time) => new Date(time).toISOString());
  throw badRequest(
    `One request may finalise 200,000 buckets, and there are more from ${first} to ${last}. Check the times, or pass over the gap with a flush's skip_time`,
  );
}

const nextBucketOf = ({ engine }: Analysis) => engine.closedUntil ?? engine.firstOpenBucket;

export const flushTask = modelTask('flush', async (scope, input: ModelInput & FlushOptions) => {
  const { calc_interim, start = -Infinity, end = Infinity, advance_time, skip_time } = input;
  const analysis = await beginAnalysis(scope, input);
  if (skip_time !== undefined) await analysis.skipTo(skip_time);
  if (advance_time !== undefined) requireNear(scope.job, nextBucketOf(analysis), advance_time);
  await analysis.closeBuckets(advance_time);
  const span = bucketSpanOf(scope.job);
  if (calc_interim) await analysis.writeInterim((time) => time + span > start && time < end);
  return analysis.save('closed buckets');
});

export async function flushJob(held: Held, options: FlushOptions) {
  const { calc_interim, advance_time, skip_time } = options;
  if (!calc_interim && (options.start ?? options.end) !== undefined) {
    throw badRequest('[start] and [end] need [calc_interim]');
  }
  requireState(held, 'opened', 'flush');
  if ((advance_time ?? skip_time) !== undefined) requireStoppedDatafeed(held, 'move the time on');
  let { checkpoint } = held.record;
  if (calc_interim || (advance_time ?? skip_time) !== undefined) {
    checkpoint = await runModelTask(held, flushTask, { ...options, ...modelInputOf(held) });
    if (checkpoint.generation > held.record.checkpoint.generation)
      await moveTo(held, { checkpoint });
  }
  return { flushed: true, last_finalized_bucket_end: checkpoint.position.closed_until };
}

/** In pieces, since handing a thread many objects at once would hold the event loop. */
async function serializeRows(
  { analysis_config, data_description }: StoredJob,
  documents: object[],
) {
  const names = inputFieldsOf(analysis_config);
  const parseTime = timeParser(data_description.time_format);
  const pacer = new Pacer();
  const pieces: Uint8Array[] = [];
  for (const piece of chunk(documents, ROWS_PER_PIECE)) {
    const rows = piece.map((document): TimedRow => ({
      time: parseTime(valueAt(document, data_description.time_field)),
      row: names.map((name) => valueAt(document, name)),
    }));
    pieces.push(serialize(rows));
    if (pacer.isDue()) await pacer.pause();
  }
  return pieces;
}

export const postDataTask = modelTask(
  'post data',
  async (scope, input: ModelInput & { pieces: Uint8Array[] }) => {
    const rows = input.pieces.flatMap((piece) => deserialize(piece) as TimedRow[]);
    const latest = rows.reduce((most, { time }) => (time > most ? time : most), -Infinity);
    const analysis = await beginAnalysis(scope, input);
    for (const row of rows) {
      await analysis.feed({ rows: [row], summaries: [], until: row.time + 1 || undefined });
      // Until a bucket has closed, any row can move the first one back. Nothing is written by then.
      const { input: gathered, watermark } = analysis.engine;
      requireNear(scope.job, gathered.nextToClose, Math.max(latest, watermark));
      await analysis.closeBuckets(watermark);
    }
    return analysis.save('open buckets');
  },
);

/** Analyses posted documents in the order given. A request that is refused changes nothing. */
export async function postData(held: Held, { documents, bytes }: PostedData) {
  requireState(held, 'opened', 'post data');
  requireStoppedDatafeed(held, 'post data');
  if (hasCounters(held.job.analysis_config)) {
    throw badRequest('A job with [analysis_config.counters] takes its data only from a datafeed');
  }
  const pieces = await serializeRows(held.job, documents);
  const before = dataCountsOf(held.record);
  const saved = await runModelTask(held, postDataTask, { ...modelInputOf(held), pieces });
  await moveTo(held, { checkpoint: { ...saved, input_bytes: before.input_bytes + bytes } });
  // As in Elasticsearch, the answer counts this request alone.
  return mapValues(dataCountsOf(held.record), (value, name: keyof typeof before) =>
    /_(count|bytes)$/.test(name) ? Number(value) - Number(before[name]) : value,
  );
}
