import sum from 'lodash/sum';
import type { TransformConfig } from '../../../common/transform/config';
import type { Cluster } from '../../cluster/cluster';
import { anyOf } from '../../cluster/query';
import { timeRange } from '../../cluster/search';
import { lacks } from '../rows/key_filters';
import { searchSource } from '../rows/search_source';
import { audit, compact, divideHistory } from './ledger';
import type { Ledger, Window } from './ledger';

/** The documents whose entities a checkpoint recomputes. */
export interface Changed {
  windows: Window[];
  undated: boolean;
}

export interface Survey {
  ledger: Ledger;
  /** Undefined if there is nothing to do. */
  changed?: Changed;
  late: number;
  gone: number;
}

interface Bucket {
  key: string;
  doc_count: number;
  earliest?: { value: number | null };
}

interface Census {
  windows: Window[];
  /** Documents from this time on are ahead. */
  bound: number;
  /** Documents before this time are not read. */
  since: number | undefined;
  findsEarliest?: boolean;
}

export function changedFilter(field: string, { windows, undated }: Changed): object {
  const ranges = windows.map(({ from, to }) => timeRange(field, from, to));
  return anyOf(...ranges, ...(undated ? [lacks(field)] : []));
}

/** Finds out what has changed in the source of a continuous transform. */
export class ChangeDetector {
  private readonly field: string;
  private readonly looksBack: boolean;

  /** `from` is where the transform was told to start. */
  constructor(
    private readonly cluster: Cluster,
    private readonly config: TransformConfig,
    private readonly from: number | undefined,
  ) {
    this.field = config.sync?.time.field ?? '';
    this.looksBack = config.settings?.detect_late_data !== false;
  }

  /** Opens the ledger for a checkpoint that reads everything before `to`. */
  async open(to: number): Promise<{ ledger: Ledger; documents: number }> {
    const { from, looksBack } = this;
    const windows = looksBack ? divideHistory({ from, to }) : [{ from, to }];
    const { counts, undated, ahead } = await this.count({
      windows,
      bound: to,
      since: from,
      findsEarliest: true,
    });
    const spans = looksBack ? windows.map((one, i) => ({ ...one, count: counts[i] ?? 0 })) : [];
    return { ledger: { spans, undated, ahead }, documents: sum(counts) + undated };
  }

  /**
   * What has happened since the checkpoint that ended at `bound`. On an idle source this is one
   * request, the same each time, which the cluster answers from its cache.
   */
  async survey(ledger: Ledger, bound: number, to: number): Promise<Survey> {
    const since = this.looksBack ? this.from : bound;
    const now = await this.count({ windows: ledger.spans, bound, since });
    const { spans, grown, late, gone } = audit(ledger.spans, now.counts);
    const moreUndated = Math.max(0, now.undated - ledger.undated);
    const audited = { spans, undated: now.undated, ahead: ledger.ahead };
    const findings = { late: late + moreUndated, gone };
    const isDue = now.ahead.count !== ledger.ahead.count || (ledger.ahead.earliest ?? to) < to;
    if (findings.late === 0 && !isDue) return { ledger: audited, ...findings };

    const fresh = { from: bound, to };
    const { counts, ahead } = await this.count({
      windows: [fresh],
      bound: to,
      since: bound,
      findsEarliest: true,
    });
    const count = sum(counts);
    if (findings.late + count === 0) return { ledger: { ...audited, ahead }, ...findings };
    const extended = this.looksBack ? compact([...spans, { ...fresh, count }]) : [];
    return {
      ledger: { ...audited, ahead, spans: extended },
      changed: { windows: [...grown, fresh], undated: moreUndated > 0 },
      ...findings,
    };
  }

  /** The ledger without the documents that have gone, for a repair that is about to allow for them. */
  async forgetGone(ledger: Ledger): Promise<Ledger> {
    const bound = ledger.spans.at(-1)?.to;
    if (bound === undefined) return ledger;
    const { counts, undated } = await this.count({
      windows: ledger.spans,
      bound,
      since: this.from,
    });
    const lowered = ledger.spans.map((span, i) => Math.min(span.count, counts[i] ?? 0));
    const { spans } = audit(ledger.spans, lowered);
    return { ...ledger, spans, undated: Math.min(ledger.undated, undated) };
  }

  private async count({ windows, bound, since, findsEarliest }: Census) {
    const { field } = this;
    const ranges = [
      ...windows.map(({ from, to }, i) => ({ key: String(i), from, to })),
      { key: 'ahead', from: bound },
    ];
    const earliest = { filter: timeRange(field, bound), aggs: { earliest: { min: { field } } } };
    const answer = await searchSource<{
      spans: { buckets: Bucket[] };
      ahead?: Bucket;
      undated?: Bucket;
    }>(this.cluster, this.config, since === undefined ? [] : [timeRange(field, since)], {
      track_total_hits: false,
      aggs: {
        spans: { range: { field, ranges } },
        ahead: findsEarliest ? earliest : undefined,
        // Not what the spans leave of the hits: a span counts a document `_doc_count` times.
        undated: since === undefined ? { filter: lacks(field) } : undefined,
      },
    });
    const found = new Map(answer.aggregations?.spans.buckets.map((b) => [b.key, b.doc_count]));
    const counts = windows.map((_, i) => found.get(String(i)) ?? 0);
    const ahead = {
      count: found.get('ahead') ?? 0,
      earliest: answer.aggregations?.ahead?.earliest?.value ?? undefined,
    };
    return { counts, ahead, undated: answer.aggregations?.undated?.doc_count ?? 0 };
  }
}
