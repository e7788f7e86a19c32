import type { DatafeedConfig } from '../../../common/anomaly/datafeed_config';
import { inputFieldsOf } from '../../../common/anomaly/job_config';
import type { JobConfig } from '../../../common/anomaly/job_config';
import { parseDuration } from '../../../common/duration';
import { planSummaries } from '../detection';
import { ceilTo, floorTo } from '../../../common/anomaly/explorer_grid';
import { AggregationExtractor } from './aggregation_extractor';
import { aggregationPlanOf } from './datafeed_rules';
import { DocumentExtractor } from './document_extractor';
import { isEmptyChunk } from './extractor';
import type { Chunk, Extractor, PageSize } from './extractor';
import type { Source } from './source';
import { readSourceFields } from './source_fields';
import { canSummarize, SummaryExtractor } from './summary_extractor';

const FIRST_CHUNK_BUCKETS = 24;
const MAX_GROWTH = 16;

async function chooseExtractor(job: JobConfig, source: Source): Promise<Extractor> {
  const { datafeed } = source;
  const analysis = job.analysis_config;
  const own = aggregationPlanOf(job, datafeed);
  if (own) return new AggregationExtractor(own, inputFieldsOf(analysis));
  const fields = await readSourceFields(source);
  const documents = new DocumentExtractor(analysis, datafeed, fields);
  const plan = datafeed.auto_aggregate === false ? undefined : planSummaries(job);
  if (!plan || !canSummarize(plan, datafeed, fields)) return documents;
  return new SummaryExtractor(plan, parseDuration(analysis.bucket_span), documents);
}

interface Reading {
  /** Absent to begin at the first document. */
  from: number | undefined;
  to: number;
  pageSize?: PageSize;
  /** Asked before each read but the first. */
  shouldStop?(): boolean;
}

/** Reads a source in chunks of a comfortable size, and leaps over stretches without data. */
export class FeedReader {
  private span: number;

  private constructor(
    private readonly extractor: Extractor,
    private readonly chunking: DatafeedConfig['chunking_config'],
    bucketSpan: number,
  ) {
    this.span = FIRST_CHUNK_BUCKETS * (extractor.needsWholeIntervals ? extractor.grid : bucketSpan);
  }

  static async create(job: JobConfig, source: Source): Promise<FeedReader> {
    const extractor = await chooseExtractor(job, source);
    const bucketSpan = parseDuration(job.analysis_config.bucket_span);
    return new FeedReader(extractor, source.datafeed.chunking_config, bucketSpan);
  }

  get kind() {
    return this.extractor.kind;
  }

  /** The latest time, no later than `time`, at which a reading can end. */
  alignEnd(time: number): number {
    return this.extractor.needsWholeIntervals ? floorTo(time, this.extractor.grid) : time;
  }

  /** Chunks without gaps between them. Each is fetched while the one before is being used. */
  async *read(source: Source, reading: Reading): AsyncGenerator<Chunk> {
    const { from, to, shouldStop } = reading;
    if (from !== undefined && from >= to) return;
    let pending: Promise<Chunk> | undefined = this.readChunk(source, reading, from, !from);
    while (pending) {
      const chunk: Chunk = await pending;
      const goesOn = chunk.until < to && !shouldStop?.();
      pending = goesOn
        ? this.readChunk(source, reading, chunk.until, isEmptyChunk(chunk))
        : undefined;
      // The failure surfaces at the next turn, unless the caller has left by then.
      pending?.catch(() => undefined);
      yield chunk;
    }
  }

  private async readChunk(
    source: Source,
    { to, pageSize = (wanted) => wanted }: Reading,
    position: number | undefined,
    seeks: boolean,
  ): Promise<Chunk> {
    const first = seeks ? await source.firstTime({ from: position, to }) : position;
    if (first === undefined) return { until: to, rows: [], summaries: [], headroom: Infinity };
    const from = Math.max(floorTo(first, this.extractor.grid), position ?? -Infinity);
    const end = this.chunkEnd(from);
    const chunk = await this.extractor.read(source, { from, to: Math.min(end, to) }, pageSize);
    // A read that was cut short by the end of the data says nothing about its density.
    if (chunk.until < to && !isEmptyChunk(chunk)) {
      this.span = Math.ceil((chunk.until - from) * Math.min(chunk.headroom, MAX_GROWTH));
    }
    return chunk;
  }

  private chunkEnd(from: number): number {
    const { mode, time_span } = this.chunking;
    if (mode === 'off') return Infinity;
    const { grid, fixedSpan } = this.extractor;
    const fixed = time_span ? ceilTo(parseDuration(time_span), grid) : fixedSpan;
    if (fixed) return floorTo(from, fixed) + fixed;
    return ceilTo(from + Math.max(this.span, 1), grid);
  }
}
