import { DateTime } from 'luxon';
import { toZone } from '../../../common/date_interval';
import type { JsonObject } from '../../../common/json';
import { metricsByField } from '../../../common/rollup/job_config';
import type { Metric, RollupConfig } from '../../../common/rollup/job_config';
import { rowField } from '../../../common/rollup/row_fields';
import type { BucketDifference } from '../../../common/rollup/types';
import type { Cluster } from '../../cluster/cluster';
import { listFields } from '../../cluster/indices';
import { search } from '../../cluster/search';
import { bucketOptions } from '../indexer/boundaries';
import type { CompositeBucket, Stats } from '../indexer/row_layout';
import { countField, documentsOf, rowsOf, SOURCE_MAY_BE_GONE, timestampField } from '../queries';

/** Buckets times measures, in one page of either side. */
const PAGE_WEIGHT = 10_000;
const DOUBLE_TOLERANCE = 1e-13;
const FLOAT_TOLERANCE = 2 ** -23;

/** A stored number that can be recomputed. */
export interface Measure {
  field: string;
  metric: Exclude<Metric, 'avg'>;
  stored: string;
}

export function measuresOf(job: RollupConfig): Measure[] {
  return [...metricsByField(job)].flatMap(([field, kept]) => {
    const byMetric = new Map<Measure['metric'], string>();
    if (kept.includes('avg')) {
      byMetric.set('sum', rowField.metric(field, 'avg'));
      byMetric.set('value_count', rowField.averageCount(field));
    }
    for (const metric of kept) {
      if (metric !== 'avg') byMetric.set(metric, rowField.metric(field, metric));
    }
    return [...byMetric].map(([metric, stored]) => ({ field, metric, stored }));
  });
}

/** One bucket in which the source or the rollup has data. */
export interface ComparedBucket {
  key: number;
  /** The next bucket with data, or the end of the range. */
  until: number;
  rows: number;
  difference?: BucketDifference;
}

const valueOf = (bucket: JsonObject | undefined, name: string) =>
  (bucket?.[name] as { value: number | null } | undefined)?.value ?? null;

const NO_VALUES: Stats = { count: 0, min: null, max: null, sum: 0 };

/** Compares a job's rows with its source, bucket by bucket, in constant memory. */
export class Comparison {
  private readonly measures: Measure[];
  private readonly fields: string[];
  private readonly size: number;
  private singlePrecision = new Set<string>();

  constructor(
    private readonly cluster: Cluster,
    private readonly job: RollupConfig,
  ) {
    this.measures = measuresOf(job);
    this.fields = [...metricsByField(job).keys()];
    this.size = Math.ceil(PAGE_WEIGHT / (2 + this.measures.length));
  }

  /** Both ends must be bucket boundaries. */
  async *pages(start: number | undefined, end: number): AsyncGenerator<ComparedBucket[]> {
    const mapped = [...(await listFields(this.cluster, this.job.rollup_index)).values()];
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
        rows: valueOf(rolled.buckets.get(key), 'rows') ?? 0,
        difference: this.differ(key, raw.buckets.get(key), rolled.buckets.get(key)),
      }));
      from = raw.until;
    }
  }

  private readRolled(from: number | undefined, until: number) {
    const { job } = this;
    const aggs = this.measures.map(({ metric, stored }, i) => [
      `m${i}`,
      { [metric === 'value_count' ? 'sum' : metric]: { field: stored } },
    ]);
    const source = { terms: { field: timestampField(job) } };
    return this.read(job.rollup_index, rowsOf(job, from, until), source, [from, until], {
      documents: { sum: { field: countField(job) } },
      rows: { value_count: { field: countField(job) } },
      ...Object.fromEntries(aggs),
    });
  }

  private readRaw(from: number | undefined, until: number) {
    const { job } = this;
    const aggs = Object.fromEntries(this.fields.map((field, i) => [`f${i}`, { stats: { field } }]));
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
    const metrics = this.measures.flatMap((measure, i) => {
      const { field, metric } = measure;
      const stats = (raw?.[`f${this.fields.indexOf(field)}`] as Stats | undefined) ?? NO_VALUES;
      const rawValue = stats[metric === 'value_count' ? 'count' : metric];
      const value =
        valueOf(rolled, `m${i}`) ?? NO_VALUES[metric === 'value_count' ? 'count' : metric];
      if (this.agree(measure, stats, rawValue, value)) return [];
      return [{ field, metric, raw: rawValue, rolled: value }];
    });
    const [raw_count, rolled_count] = [raw?.doc_count ?? 0, valueOf(rolled, 'documents') ?? 0];
    if (raw_count === rolled_count && metrics.length === 0) return undefined;
    const moreOrLess = raw_count > rolled_count ? 'late_data' : 'raw_deleted';
    const zone = toZone(this.job.groups.date_histogram.time_zone);
    return {
      key,
      key_as_string: DateTime.fromMillis(key, { zone }).toISO() ?? String(key),
      kind: raw_count === rolled_count ? 'changed' : moreOrLess,
      raw_count,
      rolled_count,
      metrics,
    } satisfies BucketDifference;
  }

  /** Sums that were added in another order, or stored as floats, differ in their last digits. */
  private agree({ metric, stored }: Measure, stats: Stats, a: number | null, b: number | null) {
    if (a === null || b === null) return a === b;
    const largest = Math.max(Math.abs(stats.min ?? 0), Math.abs(stats.max ?? 0));
    const scale = metric === 'sum' ? largest * stats.count : Math.abs(a);
    const tolerance = this.singlePrecision.has(stored) ? FLOAT_TOLERANCE : DOUBLE_TOLERANCE;
    return Math.abs(a - b) <= scale * tolerance;
  }
}
