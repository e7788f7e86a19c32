import { hasCounters } from '../../common/anomaly/analysis_config';
import { HOUR, isoTime, parseDuration } from '../../common/duration';
import { createEngine, rowFieldsOf, type Engine, type Row } from '../../server/anomaly/detection';
import { HeldCounters } from './detect_counters';
import { DataEdges } from './detect_edges';
import type { DetectJob } from './detect_job';
import type { Output } from './detect_output';
import type { JobRows } from './detect_rows';
import { visitByTime } from './detect_sort';

/** A longer run of empty buckets comes from a wrong time, and would take too long to print. */
const MAX_GAP_BUCKETS = 100_000;
/** A column of wrong times has many long gaps: after this many empty buckets, few are let pass. */
const MAX_EMPTY_BUCKETS = 1_000_000;
const SHORT_GAP_BUCKETS = 100;

/** One attempt at running a job over a file. */
export class Run {
  readonly engine: Engine;
  readonly fields: string[];
  private readonly counters: HeldCounters | undefined;
  private readonly span: number;
  private readonly edges: DataEdges;
  private emptyBuckets = 0;
  private skipped: { gaps: number; from: number; to: number } | undefined;

  constructor(
    private readonly settings: DetectJob,
    private readonly results: Output,
  ) {
    this.engine = createEngine(settings.job, settings);
    const analysis = settings.job.analysis_config;
    this.fields = rowFieldsOf(analysis);
    this.counters = hasCounters(analysis) ? new HeldCounters(analysis) : undefined;
    this.span = parseDuration(analysis.bucket_span);
    this.edges = new DataEdges(this.span);
  }

  /** Closes buckets while it reads. Gives false if a row comes for one that is closed. */
  async readInOrder(rows: JobRows): Promise<boolean> {
    const { span } = this;
    const latency = parseDuration(this.settings.job.analysis_config.latency ?? '0s');
    const lag = Math.max(latency, span, Math.min(HOUR / 4, 60 * span));
    let nextClosing = -Infinity;
    const isInOrder = await rows.forEach((time, values) => {
      if (time >= nextClosing) {
        this.advance(time - lag);
        nextClosing = time + span;
      }
      return this.add(time, values);
    });
    if (isInOrder) this.advance(Infinity);
    return isInOrder;
  }

  async readInAnyOrder(rows: JobRows): Promise<void> {
    await visitByTime(rows, this.fields.length, {
      reach: (time) => this.advance(time),
      add: (time, values) => this.add(time, values),
    });
    this.advance(Infinity);
  }

  private add(time: number, values: Row): boolean {
    this.edges.see(time);
    this.counters?.add(time, values);
    return this.engine.add(time, values);
  }

  /** Closes the buckets with rows that end by `time`, and the gaps before them. */
  private advance(time: number): void {
    const { engine, span } = this;
    for (let next; (next = engine.firstOpenBucket) !== undefined && next + span <= time;) {
      const isFirst = this.crossGap(engine.closedUntil ?? next, next);
      const isPartial = this.edges.close(next, isFirst, time === Infinity);
      this.counters?.release(next, engine);
      for (const results of engine.advance(next + span, isPartial ? next : undefined)) {
        if (results) this.results.add(results);
      }
    }
  }

  /** True if the gap is passed over, so that the data begins anew. */
  private crossGap(from: number, to: number): boolean {
    const buckets = (to - from) / this.span;
    if (buckets <= (this.emptyBuckets < MAX_EMPTY_BUCKETS ? MAX_GAP_BUCKETS : SHORT_GAP_BUCKETS)) {
      this.emptyBuckets += buckets;
      return false;
    }
    this.engine.skipTo(to);
    (this.skipped ??= { gaps: 0, from, to }).gaps++;
    return true;
  }

  output(): Iterable<string> {
    return this.results.text(this.engine.categories());
  }

  notices(): string[] {
    const notices = this.counters?.rates.doubts() ?? [];
    if (this.skipped) {
      const { gaps, from, to } = this.skipped;
      const others = gaps > 1 ? `, nor for ${gaps - 1} more long gaps` : '';
      notices.push(
        `No row falls between ${isoTime(from)} and ${isoTime(to)}, so no buckets are printed for that time${others}: check the times on either side.`,
      );
    }
    const stats = this.engine.modelSizeStats();
    if (stats.bucket_allocation_failures_count > 0) {
      const limit = this.settings.job.analysis_limits.model_memory_limit;
      notices.push(
        `The job reached its model_memory_limit of ${limit} (hard_limit), so some series were not analysed: raise analysis_limits.model_memory_limit.`,
      );
    }
    if (stats.categorization_status === 'warn') {
      notices.push(
        `${stats.categorized_doc_count} messages fell into ${stats.total_category_count} categories: the field may not suit categorization.`,
      );
    }
    return notices;
  }

  close(): void {
    this.results.close?.();
  }
}
