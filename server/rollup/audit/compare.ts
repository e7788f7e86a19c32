import sumBy from 'lodash/sumBy';
import uniqBy from 'lodash/uniqBy';
import { DateTime } from 'luxon';
import { toZone } from '../../../common/date_interval';
import type { RollupConfig } from '../../../common/rollup/job_config';
import { isSketch, METRIC } from '../../../common/rollup/metrics';
import type { SummaryValue } from '../../../common/rollup/metrics';
import { percentilesOf } from '../../../common/rollup/sketches/quantiles';
import type { BucketDifference } from '../../../common/rollup/types';
import type { Cluster } from '../../cluster/cluster';
import { search } from '../../cluster/search';
import { readFields } from '../../sources';
import { bucketOptions } from '../indexer/boundaries';
import { readMetrics } from '../indexer/metric_readers';
import type { ColumnReader, MetricReaders } from '../indexer/metric_readers';
import type { CompositeBucket } from '../indexer/row_layout';
import { documentsOf, rowsOf, SOURCE_MAY_BE_GONE } from '../storage/queries';
import { timestampField } from '../storage/queries';

/** Buckets times columns, in one page of either side. */
const PAGE_WEIGHT = 10_000;
/** A whole bucket's sketch is far larger than that of one of its rows. */
const SKETCH_WEIGHT = 40;
const SHOWN_PERCENTS = [50, 90, 99, 100, 0, 75, 25, 10];
const DOUBLE_TOLERANCE = 1e-13;
const FLOAT_TOLERANCE = 2 ** -23;

/** One bucket in which the source or the rollup has data. */
export interface ComparedBucket {
  key: number;
  /** The next bucket with data, or the end of the range. */
  until: number;
  rows: number;
  hasSource: boolean;
  difference?: BucketDifference;
}

/** Two unequal values of a column as numbers. Of percentiles, one in which they differ. */
function show({ field, summary }: ColumnReader, raw: SummaryValue, rolled: SummaryValue) {
  const { name: metric } = summary;
  if (metric !== 'percentiles') {
    const { result } = METRIC[metric];
    return { field, metric, raw: result([raw]), rolled: result([rolled]) };
  }
  const [a = [], b = []] = [raw, rolled].map((sketch) =>
    percentilesOf(sketch as string | null, SHOWN_PERCENTS),
  );
  const at = Math.max(
    0,
    a.findIndex((value, i) => value !== b[i]),
  );
  return { field, metric, percent: SHOWN_PERCENTS[at], raw: a[at] ?? null, rolled: b[at] ?? null };
}

/** Compares a job's rows with its source, bucket by bucket, in constant memory. */
export class Comparison {
  private readonly raw: MetricReaders;
  private readonly rolled: MetricReaders;
  private readonly size: number;
  private singlePrecision = new Set<string>();

  constructor(
    private readonly cluster: Cluster,
    private readonly job: RollupConfig,
  ) {
    this.raw = readMetrics(job);
    this.rolled = readMetrics(job, true);
    const weight = sumBy(this.raw.columns, ({ summary }) =>
      isSketch(summary) ? SKETCH_WEIGHT : 1,
    );
    this.size = Math.ceil(PAGE_WEIGHT / (2 + weight));
  }

  /** Both ends must be bucket boundaries. */
  async *pages(start: number | undefined, end: number): AsyncGenerator<ComparedBucket[]> {
    const mapped = [...(await readFields(this.cluster, this.job.rollup_index)).values()];
    const floats = mapped.filter(({ types }) => types.includes('float'));
    this.singlePrecision = new Set(floats.map(({ name }) => name));
    for (let from = start; from === undefined || from < end;) {
      const rolled = await this.readRolled(from, end);
      const raw = await this.readRaw(from, rolled.until);
      const keys = [...new Set([...rolled.buckets.keys(), ...raw.buckets.keys()])]
        .filter((key) => key >= (from ?? key) && key < raw.until)
        .sort((a, b) => a - b);
      yield keys.map((key, i) => ({
        key,
        until: keys[i + 1] ?? raw.until,
        rows: this.rolled.countSources(rolled.buckets.get(key)),
        hasSource: raw.buckets.has(key),
        difference: this.differ(key, raw.buckets.get(key), rolled.buckets.get(key)),
      }));
      from = raw.until;
    }
  }

  private readRolled(from: number | undefined, until: number) {
    const { job } = this;
    const { aggs } = this.rolled;
    const source = { terms: { field: timestampField(job) } };
    return this.read(job.rollup_index, rowsOf(job, from, until), source, [from, until], aggs);
  }

  private readRaw(from: number | undefined, until: number) {
    const { job } = this;
    const { aggs } = this.raw;
    const source = { date_histogram: bucketOptions(job) };
    return this.read(job.index_pattern, documentsOf(job, from, until), source, [from, until], aggs);
  }

  /** A page of buckets, and the time up to which it is whole. */
  private async read(
    index: string,
    query: object,
    source: object,
    [from, until]: [number | undefined, number],
    aggs: object,
  ) {
    const composite = { size: this.size + 1, sources: [{ t: source }] };
    const { aggregations } = await search<never, { page?: { buckets: CompositeBucket[] } }>(
      this.cluster,
      index,
      { size: 0, track_total_hits: false, query, aggs: { page: { composite, aggs } } },
      SOURCE_MAY_BE_GONE,
    );
    const buckets = aggregations?.page?.buckets ?? [];
    const cut = Number(buckets[this.size]?.key.t ?? until);
    return {
      buckets: new Map(buckets.map((bucket) => [Number(bucket.key.t), bucket])),
      until: from !== undefined && cut <= from ? until : Math.min(cut, until),
    };
  }

  private differ(key: number, raw?: CompositeBucket, rolled?: CompositeBucket) {
    const metrics = this.raw.columns.flatMap((column, i) => {
      const [a, b] = [column.read(raw), this.rolled.columns[i]?.read(rolled) ?? null];
      if (typeof a !== 'number' || typeof b !== 'number')
        return a === b ? [] : [show(column, a, b)];
      // Sums that were added in another order, or stored as floats, differ in their last digits.
      const tolerance = this.singlePrecision.has(column.name) ? FLOAT_TOLERANCE : DOUBLE_TOLERANCE;
      const scale = column.errorScale?.(raw) ?? Math.abs(a);
      return Math.abs(a - b) <= scale * tolerance ? [] : [show(column, a, b)];
    });
    const [raw_count, rolled_count] = [this.raw.count(raw), this.rolled.count(rolled)];
    if (raw_count === rolled_count && metrics.length === 0) return undefined;
    const moreOrLess = raw_count > rolled_count ? 'late_data' : 'raw_deleted';
    const zone = toZone(this.job.groups.date_histogram.time_zone);
    return {
      key,
      key_as_string: DateTime.fromMillis(key, { zone }).toISO() ?? String(key),
      kind: raw_count === rolled_count ? 'changed' : moreOrLess,
      raw_count,
      rolled_count,
      metrics: uniqBy(metrics, ({ field, metric }) => `${metric} ${field}`),
    } satisfies BucketDifference;
  }
}
