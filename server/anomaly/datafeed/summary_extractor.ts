import sumBy from 'lodash/sumBy';
import type { DatafeedConfig } from '../../../common/anomaly/datafeed_config';
import { hasType, KEYWORD_TYPES, NUMERIC_TYPES } from '../../../common/sources';
import { totalHits } from '../../cluster/search';
import type { Summary, SummaryPlan } from '../detection';
import type { TimeSpan } from '../jobs/job_types';
import { floorTo } from '../../../common/anomaly/explorer_grid';
import type { Chunk, Extractor, PageSize } from './extractor';
import type { Source } from './source';
import { hasDocValues } from './source_fields';
import type { SourceFields } from './source_fields';

/** An answer of this many groups is parsed well within a slice of the event loop. */
const GROUPS_PER_PAGE = 5000;
/** Keeps one search far from the request's time limit. */
const DOCUMENTS_PER_SEARCH = 10_000_000;
/** Room for the data to thicken before a page overflows. */
const TARGET_FILL = 0.8;

/** Types whose aggregation keys read exactly like their values. */
const KEY_TYPES = [...KEYWORD_TYPES, 'long', 'integer', 'short', 'byte', 'boolean', 'ip', 'date'];

type Key = Record<string, unknown> & { time: number };
type Group = { key: Key; doc_count: number } & Record<`m${number}`, Summary['metrics'][number]>;

interface Answer {
  groups?: { buckets: Group[]; after_key?: Key };
}

export function canSummarize(plan: SummaryPlan, datafeed: DatafeedConfig, fields: SourceFields) {
  const isColumnOf = (types: string[]) => (name: string) => {
    const field = fields.get(name);
    const isScripted = Object.hasOwn(datafeed.script_fields ?? {}, name);
    return !isScripted && hasDocValues(field) && field.types.length === 1 && hasType(field, types);
  };
  return (
    plan.groupBy.every(isColumnOf(KEY_TYPES)) &&
    plan.metrics.map(({ field }) => field).every(isColumnOf(NUMERIC_TYPES))
  );
}

/** Lets the cluster sum up each bucket, for as long as that provably equals reading documents. */
export class SummaryExtractor implements Extractor {
  readonly needsWholeIntervals = false;
  private needsDocuments = false;

  constructor(
    private readonly plan: SummaryPlan,
    private readonly bucketSpan: number,
    private readonly documents: Extractor,
  ) {}

  get kind() {
    return this.needsDocuments ? this.documents.kind : 'automatic_aggregation';
  }

  get grid() {
    return this.needsDocuments ? this.documents.grid : this.bucketSpan;
  }

  async read(source: Source, span: TimeSpan, pageSize: PageSize): Promise<Chunk> {
    if (this.needsDocuments) return this.documents.read(source, span, pageSize);
    const size = pageSize(GROUPS_PER_PAGE);
    const { groups, until, total } = await this.readWholeBuckets(source, span, size);
    // A document with several values lands in several groups, and would be counted in each.
    this.needsDocuments = sumBy(groups, 'doc_count') !== total;
    if (this.needsDocuments) return this.read(source, span, pageSize);
    const summaries = groups.map((group) => this.toSummary(group, span.from));
    await this.addExactTimes(source, summaries, until);
    const headroom = Math.min((TARGET_FILL * size) / groups.length, DOCUMENTS_PER_SEARCH / total);
    return { until, rows: [], summaries, headroom };
  }

  private async readWholeBuckets(source: Source, { from, to }: TimeSpan, size: number) {
    let page = await this.readPage(source, { from, to }, size);
    let { groups } = page;
    const lastBucket = groups[size - 1]?.key.time;
    if (lastBucket === undefined) return { groups, until: to, total: page.total };
    const fillsPageAlone = groups[0]?.key.time === lastBucket;
    const until = Math.min(fillsPageAlone ? lastBucket + this.bucketSpan : lastBucket, to);
    while (fillsPageAlone && page.groups.length === size) {
      page = await this.readPage(source, { from, to: until }, size, page.after);
      groups.push(...page.groups);
    }
    groups = groups.filter(({ key }) => key.time < until);
    return { groups, until, total: until > from ? await source.count({ from, to: until }) : NaN };
  }

  private async readPage(source: Source, span: TimeSpan, size: number, after?: Key) {
    const { groupBy, metrics } = this.plan;
    const histogram = { field: source.timeField, fixed_interval: `${this.bucketSpan}ms` };
    const sources = [
      { time: { date_histogram: histogram } },
      ...groupBy.map((field, i) => ({ [`k${i}`]: { terms: { field, missing_bucket: true } } })),
    ];
    const aggs = Object.fromEntries(metrics.map(({ field }, i) => [`m${i}`, { stats: { field } }]));
    const response = await source.search<Answer>(span, {
      track_total_hits: true,
      aggs: { groups: { composite: { size, sources, after }, aggs } },
    });
    const { buckets = [], after_key } = response.aggregations?.groups ?? {};
    return { groups: buckets, after: after_key, total: totalHits(response) };
  }

  private toSummary(group: Group, from: number): Summary {
    return {
      time: Math.max(group.key.time, from),
      rowCount: group.doc_count,
      keys: this.plan.groupBy.map((_, i) => group.key[`k${i}`]),
      metrics: this.plan.metrics.map((_, i) => group[`m${i}`] ?? {}),
    };
  }

  /** The data counts name the first and last document. Two small searches beat two per group. */
  private async addExactTimes(source: Source, summaries: Summary[], until: number) {
    const [first, last] = [summaries[0], summaries.at(-1)];
    if (!first || !last) return;
    const restOfBucket = ({ time }: Summary) => ({
      from: time,
      to: Math.min(floorTo(time, this.bucketSpan) + this.bucketSpan, until),
    });
    const [earliest = first.time, latest = last.time] = await Promise.all([
      source.firstTime(restOfBucket(first)),
      source.lastTime(restOfBucket(last)),
    ]);
    for (const summary of summaries) summary.time = Math.max(summary.time, earliest);
    first.earliest = earliest;
    last.time = latest;
  }
}
