import omit from 'lodash/omit';
import type { TimeSpan } from '../../../common/anomaly/explorer';
import type { JsonObject } from '../../../common/json';
import { Pacer } from '../../pacer';
import { floorTo } from '../../../common/anomaly/explorer_grid';
import type { AggregationPlan } from './aggregation_plan';
import { AggregationRows } from './aggregation_rows';
import { compositeSources, flatten, isMultiBucket, toRequest } from './aggregation_tree';
import type { AggregationNode } from './aggregation_tree';
import type { Chunk, Extractor, PageSize, TimedRow } from './extractor';
import type { Source } from './source';

const BUCKETS_PER_ANSWER = 5000;
const MAX_INTERVALS = 1000;
const FIXED_INTERVALS = 100;
const DEFAULT_COMPOSITE_SIZE = 1000;

/** Reads a datafeed's own aggregations. */
export class AggregationExtractor implements Extractor {
  readonly kind = 'aggregations';
  readonly needsWholeIntervals = true;
  readonly grid: number;
  readonly fixedSpan?: number;

  constructor(
    private readonly plan: AggregationPlan,
    private readonly fields: string[],
  ) {
    this.grid = plan.interval;
    // Which terms make the top of a split above the histogram depends on the range.
    const isAbove = (node: AggregationNode) => flatten(node.children).includes(plan.timeline);
    if (flatten([plan.root]).filter(isMultiBucket).some(isAbove)) {
      this.fixedSpan = FIXED_INTERVALS * plan.interval;
    }
  }

  async read(source: Source, { from, to }: TimeSpan, pageSize: PageSize): Promise<Chunk> {
    const { root, interval, lookBehind } = this.plan;
    const start = floorTo(from, interval);
    const until = Math.min(to, start + this.intervalsPerRead(pageSize) * interval);
    // A derivative needs the interval before, or each read would begin with a hole.
    const span = { from: lookBehind > 0 ? start - lookBehind * interval : from, to: until };
    const reader = new AggregationRows(this.plan, this.fields);
    const pacer = new Pacer(source.cluster.signal);
    const rows: TimedRow[] = [];
    let after: unknown;
    do {
      const aggs = toRequest([root], (node) => this.optionsOf(node, span, pageSize, after));
      const { aggregations = {} } = await source.search(span, { aggs });
      for (const row of reader.read(aggregations)) {
        if (row.time >= from && row.time < until) rows.push(row);
        if (pacer.isDue()) await pacer.pause();
      }
      after = (aggregations[root.name] as JsonObject | undefined)?.after_key;
    } while (after);
    return {
      until,
      rows: rows.sort((a, b) => a.time - b.time),
      summaries: [],
      headroom: BUCKETS_PER_ANSWER / reader.bucketCount,
      droppedTerms: [...reader.droppedTerms],
    };
  }

  /** Ten halvings take a read from the most intervals down to one. */
  private intervalsPerRead(pageSize: PageSize): number {
    return Math.ceil(pageSize(10 * MAX_INTERVALS) / 10);
  }

  private optionsOf(node: AggregationNode, span: TimeSpan, pageSize: PageSize, after: unknown) {
    if (node !== this.plan.timeline) return node.options;
    if (node.type === 'composite') {
      const sources = compositeSources(node).map((source, i) =>
        toRequest([source], () => (i === 0 ? this.withInterval(source) : source.options)),
      );
      const size = pageSize(Number(node.options.size ?? DEFAULT_COMPOSITE_SIZE));
      return { ...node.options, sources, size, after };
    }
    const options = omit(this.withInterval(node), 'format', 'extended_bounds');
    if (this.plan.lookBehind === 0) return options;
    return { ...options, extended_bounds: { min: span.from, max: span.to - 1 } };
  }

  /** Clusters no longer take the `interval` that older datafeeds were written with. */
  private withInterval({ type, options }: AggregationNode): JsonObject {
    if (type !== 'date_histogram') return options;
    const rest = omit(options, 'interval', 'calendar_interval');
    return { ...rest, fixed_interval: `${this.plan.interval}ms` };
  }
}
