import intersection from 'lodash/intersection';
import maxBy from 'lodash/maxBy';
import * as z from 'zod';
import type { TimeSpan } from '../../../common/anomaly/explorer';
import type { BacktestResponse } from '../../../common/anomaly/drafts';
import { ceilTo } from '../../../common/anomaly/explorer_grid';
import { parseBytes } from '../../../common/bytes';
import { isoTime, MINUTE, parseDuration, SECOND, tryParseDuration } from '../../../common/duration';
import { badRequest } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import { durationSchema, validate } from '../../../common/schema';
import { Pacer } from '../../pacer';
import type { TaskContext } from '../../threads/task';
import { bucketSpanOf } from '../datafeed/datafeed_rules';
import { FeedReader } from '../datafeed/feed_reader';
import type { Source } from '../datafeed/source';
import { SourceWatch } from '../datafeed/source_watch';
import { createEngine } from '../detection';
import type { BucketResults, Engine } from '../detection';
import { sizeWarnings } from '../stats/health';
import { readLiveSettings, requireFilters } from '../lists/live_settings';
import { feedPaced } from '../model/paced';
import { BacktestResults } from './backtest_results';
import {
  busiestValues,
  countValues,
  findDataSpan,
  openDraft,
  openSource,
  seriesFieldsOf,
} from './draft';
import type { Draft } from './draft';

const MAX_BUCKETS = 20_000;
/** Series times buckets. */
const MAX_VALUES = 300_000;
const MAX_MEMORY = '256mb';
const MAX_CATEGORIES = 1000;

const limitsSchema = z.object({
  max_records: z.int().min(1).max(10_000).default(1000),
  max_series: z.int().min(0).max(50).default(6),
  timeout: durationSchema
    .refine((text) => (tryParseDuration(text) ?? 0) <= 2 * MINUTE, 'must be at most 2m')
    .default('30s'),
});

/** Notes each way in which the backtest falls short of the job itself. */
type Omissions = string[];

function chooseSpan({ job, end }: Draft, data: TimeSpan, omissions: Omissions): TimeSpan {
  const longest = MAX_BUCKETS * bucketSpanOf(job);
  const wanted = Math.min(end ?? data.to, Date.now());
  if (wanted - data.from <= longest) return { from: data.from, to: wanted };
  const from = Math.max(ceilTo(data.to - longest, bucketSpanOf(job)), data.from);
  omissions.push(
    `A backtest covers at most 20,000 buckets, so only ${isoTime(from)} to ${isoTime(data.to)} was analysed.`,
  );
  return { from, to: data.to };
}

/** Keeps whole series, so that each one shown is exactly what the job would make of it. */
async function narrowSplit({ job }: Draft, source: Source, span: TimeSpan, omissions: Omissions) {
  const { detectors } = job.analysis_config;
  const shared = intersection(...detectors.map(seriesFieldsOf));
  const [field, count = 0] = maxBy([...(await countValues(source, span, shared))], 1) ?? [];
  const buckets = (span.to - span.from) / bucketSpanOf(job);
  const room = Math.min(Math.max(Math.floor(MAX_VALUES / buckets / detectors.length), 1), 10_000);
  if (field === undefined || count <= room) return source;
  const values = await busiestValues(source, span, field, room);
  omissions.push(
    `Only the ${values.length} busiest of about ${count} values of [${field}] were analysed.`,
  );
  return source.narrowed({ terms: { [field]: values } });
}

function backtestJob({ job }: Draft, wantsBounds: boolean) {
  const { model_memory_limit: limit } = job.analysis_limits;
  const model_memory_limit = parseBytes(limit) < parseBytes(MAX_MEMORY) ? limit : MAX_MEMORY;
  return {
    ...job,
    analysis_limits: { ...job.analysis_limits, model_memory_limit },
    model_plot_config: { enabled: wantsBounds, annotations_enabled: false },
  };
}

interface Run {
  engine: Engine;
  reader: FeedReader;
  source: Source;
  watch: SourceWatch;
  results: BacktestResults;
  isLate(): boolean;
  useMemory(bytes: number): Promise<void>;
}

/** Returns how far it got. */
async function analyse(
  { engine, reader, source, watch, results, isLate, useMemory }: Run,
  span: TimeSpan,
) {
  const pacer = new Pacer(source.cluster.signal);
  const collect = async (work: Iterable<BucketResults | undefined>) => {
    for (const bucket of work) {
      if (bucket) results.add(bucket);
      if (bucket && isLate()) return false;
      if (bucket || pacer.isDue()) await useMemory(engine.memoryBytes);
      if (pacer.isDue()) await pacer.pause();
    }
    return true;
  };
  for await (const chunk of reader.read(source, span)) {
    watch.see(chunk);
    await feedPaced(engine, chunk, pacer);
    const isWhole = await collect(engine.advance(chunk.until));
    if (!isWhole || (isLate() && chunk.until < span.to)) return engine.closedUntil ?? span.from;
  }
  await collect(engine.interim());
  return span.to;
}

/** Runs an unsaved job over past data with the built-in engine, and stores nothing. */
export async function backtest(body: JsonObject, context: TaskContext): Promise<BacktestResponse> {
  const startedAt = Date.now();
  const { max_records, max_series, timeout, ...rest } = body;
  const limits = validate(limitsSchema, { max_records, max_series, timeout });
  const draft = await openDraft(context.cluster, rest);
  const { job } = draft;
  const [whole, live] = await Promise.all([
    openSource(context.cluster, draft),
    readLiveSettings(context, job),
    requireFilters(context, job),
  ]);
  const engine = createEngine(backtestJob(draft, limits.max_series > 0), live);
  const data = await findDataSpan(whole, draft);
  if (!data) throw badRequest('No document in the time range matches the datafeed');

  const omissions: Omissions = [];
  const span = chooseSpan(draft, data, omissions);
  const [source, reader] = await Promise.all([
    narrowSplit(draft, whole, span, omissions),
    FeedReader.create(job, whole),
  ]);
  const results = new BacktestResults(
    job,
    limits,
    Math.ceil((span.to - span.from) / bucketSpanOf(job)),
  );
  const watch = new SourceWatch(job);
  const giveUpAt = startedAt + parseDuration(limits.timeout);
  const end = await analyse(
    {
      engine,
      reader,
      source,
      watch,
      results,
      isLate: () => Date.now() >= giveUpAt,
      useMemory: context.useMemory,
    },
    span,
  );
  if (end < span.to)
    omissions.push(
      `Time ran out after ${limits.timeout}, so nothing after ${isoTime(end)} was analysed.`,
    );
  const size = engine.modelSizeStats();
  if (size.memory_status === 'hard_limit')
    omissions.push('Memory ran out, so some series were not analysed.');
  const issues = [
    ...watch.emptyFields(),
    ...sizeWarnings({ categorization_status: size.categorization_status }),
  ];
  return {
    start: span.from,
    end,
    bucket_span: bucketSpanOf(job) / SECOND,
    processed_record_count: engine.dataCounts().processed_record_count,
    ...(await results.summarize()),
    categories: engine.categories().slice(0, MAX_CATEGORIES),
    sampled: omissions.length > 0,
    warnings: [
      ...omissions,
      ...(data.strays ? [`${data.strays} They were passed over.`] : []),
      ...reader.doubts,
      ...issues.map(({ issue, details }) => `${issue}. ${details}`),
    ],
    took: Date.now() - startedAt,
  };
}
