import type { TimeSpan } from '../../../common/anomaly/explorer';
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

interface Fetch extends TimeSpan {
  chunk: Promise<Chunk>;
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

  /** Chunks without gaps between them. Up to two are fetched while one is being used. */
  async *read(source: Source, reading: Reading): AsyncGenerator<Chunk> {
    const { from, to, shouldStop } = reading;
    if (from !== undefined && from >= to) return;
    let current: Fetch | undefined = from
      ? this.fetch(source, reading, from)
      : await this.seek(source, reading, from);
    let ahead: Fetch | undefined;
    while (current) {
      const chunk: Chunk = await current.chunk;
      const isEmpty = isEmptyChunk(chunk);
      const goesOn = chunk.until < to && !shouldStop?.();
      // Only while reads reach their planned ends is it known where the one after next begins.
      const isPredictable = goesOn && !isEmpty && chunk.until === current.to;
      current = ahead?.from === chunk.until ? ahead : undefined;
      if (goesOn) {
        current ??= isEmpty
          ? await this.seek(source, reading, chunk.until)
          : this.fetch(source, reading, chunk.until);
      }
      ahead =
        isPredictable && current && current.to < to
          ? this.fetch(source, reading, current.to)
          : undefined;
      yield chunk;
    }
  }

  /** Fetches from the next document on. */
  private async seek(source: Source, reading: Reading, from = -Infinity): Promise<Fetch> {
    const { to } = reading;
    const first = await source.firstTime({ from: from === -Infinity ? undefined : from, to });
    if (first !== undefined) {
      return this.fetch(source, reading, Math.max(floorTo(first, this.extractor.grid), from));
    }
    return {
      from,
      to,
      chunk: Promise.resolve({ until: to, rows: [], summaries: [], headroom: 1 }),
    };
  }

  private fetch(source: Source, reading: Reading, from: number): Fetch {
    const { pageSize = (wanted) => wanted } = reading;
    const to = Math.min(this.chunkEnd(from), reading.to);
    const chunk = this.extractor.read(source, { from, to }, pageSize).then((read) => {
      // A read that was cut short by the end of the data says nothing about its density.
      if (read.until < reading.to && !isEmptyChunk(read)) {
        this.span = Math.ceil((read.until - from) * Math.min(read.headroom, MAX_GROWTH));
      }
      return read;
    });
    // The failure surfaces when the chunk's turn comes, if it ever does.
    chunk.catch(() => undefined);
    return { from, to, chunk };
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
