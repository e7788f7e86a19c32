import chunk from 'lodash/chunk';
import { stringifyJson } from '../../../common/json';
import type { JsonObject } from '../../../common/json';
import type { Cluster } from '../../cluster/cluster';
import { Pacer } from '../../pacer';
import { readingDoubles, unmarkExcept } from './doubles';
import { Fences, isBeyond } from './fences';
import type { FenceMemory } from './fences';
import { fits } from './groups';
import type { Group, Key, KeyPart } from './groups';
import { filtersForKeys } from './key_filters';
import type { Plan, Row } from './plan';
import { searchSource } from './search_source';

export interface RowPage {
  rows: Row[];
  /** Where the next page starts, which may be the beginning. Undefined on the last page. */
  next: { after?: Key } | undefined;
}

interface Composite {
  buckets: JsonObject[];
  after_key?: Record<string, KeyPart>;
}

interface SearchCosts {
  search_total: number;
  search_time_in_ms: number;
  processing_total: number;
  processing_time_in_ms: number;
}

interface SourceOptions {
  scope?: object[];
  /** Added to in place. */
  costs?: SearchCosts;
  memory?: FenceMemory;
  /** Stops each search after so many documents of each shard. */
  limit?: number;
}

/**
 * Matches everything without saying so. Given no filter at all, a composite aggregation walks
 * its leading field term by term, which is several times slower.
 */
const EVERYTHING = { bool: { must_not: { term: { _ignored: '' } } } };

const holdsUntyped = (key: string) => key === '_source' || key.startsWith('scripted_metric#');

export const keyText = (key: Key) => stringifyJson(key);

/** Computes rows from the source documents that pass the transform's query and `scope`. */
export class RowSource {
  private readonly scope: object[];
  private readonly costs?: SearchCosts;
  private readonly limit?: number;
  private readonly fences: Fences;

  constructor(
    private readonly cluster: Cluster,
    readonly plan: Plan,
    private readonly size: number,
    { scope = [], costs, memory = {}, limit }: SourceOptions = {},
  ) {
    this.scope = scope;
    this.costs = costs;
    this.limit = limit;
    this.fences = memory.fences ??= new Fences(plan.groups[0] as Group);
  }

  /** The first rows, from a single search. */
  async firstRows(): Promise<Row[]> {
    return this.toRows((await this.composite([], undefined)).buckets);
  }

  /** The next rows in key order. A page may be empty without being the last. */
  async pageAfter(after: Key | undefined): Promise<RowPage> {
    const { buckets, next } = await this.fencedPage(after, true);
    return { rows: await this.toRows(buckets), next };
  }

  /** Every row, a page at a time. */
  async *pages(): AsyncGenerator<Row[]> {
    // A pass of its own needs fences of its own.
    const pass = new RowSource(this.cluster, this.plan, this.size, { scope: this.scope });
    for (let next: RowPage['next'] = {}; next;) {
      const page: RowPage = await pass.pageAfter(next.after);
      yield page.rows;
      next = page.next;
    }
  }

  /** Like `pageAfter`, without computing the rows. */
  async keysAfter(after: Key | undefined) {
    const { buckets, next } = await this.fencedPage(after, false);
    return { keys: buckets.map((bucket) => this.keyOf(bucket.key)), next };
  }

  /** The rows of these keys, each computed whole. `after`, if known, precedes them all. */
  async rowsOf(keys: Key[], after?: Key): Promise<Row[]> {
    return this.toRows(await this.bucketsOf(keys, [], after, true));
  }

  /** Which of these keys, as `keyText`, have a document that matches `filters`. */
  async keysWith(filters: object[], keys: Key[]): Promise<Set<string>> {
    const buckets = await this.bucketsOf(keys, filters, undefined, false);
    return new Set(buckets.map((bucket) => keyText(this.keyOf(bucket.key))));
  }

  /** Which of these keys, as `keyText`, have documents and pass any `bucket_selector`. */
  async keysGivingRows(keys: Key[]): Promise<Set<string>> {
    const buckets = await this.bucketsOf(keys, [], undefined, this.plan.selects);
    return new Set(buckets.map((bucket) => keyText(this.keyOf(bucket.key))));
  }

  /** False for a key that other groups made, under an earlier transform with the same id. */
  couldHold(key: Key): boolean {
    const { groups } = this.plan;
    return key.length === groups.length && groups.every((group, i) => fits(group, key[i] ?? null));
  }

  private async fencedPage(after: Key | undefined, whole: boolean) {
    const { fences, size } = this;
    const sample = async (aggregation: object, filters: object[]) =>
      (await this.aggregate(this.cluster, aggregation, filters)).buckets.map(
        ({ key }) => key as KeyPart,
      );
    // Changed keys mostly fit in one page, which is not worth a sample.
    const fence = whole || after ? await fences.next(after, size, sample) : undefined;
    const { buckets, next } = await this.composite(fences.filters(after?.[0], fence), after, whole);
    const keyAt = (i: number) => (buckets.length > 0 ? this.keyOf(buckets.at(i)?.key) : undefined);
    // A document with several values also gives keys beyond the fence, but only part of their rows.
    while (isBeyond(keyAt(-1)?.[0], fence)) buckets.pop();
    const reachedFence = next === undefined || isBeyond(next[0], fence);
    const [first, last] = [keyAt(0), keyAt(-1)];
    fences.record(
      { first: first?.[0], last: last?.[0], count: buckets.length, reachedFence },
      size,
    );
    if (!reachedFence) return { buckets, next: { after: next } };
    return { buckets, next: fence === undefined ? undefined : { after: last ?? after } };
  }

  private async bucketsOf(keys: Key[], more: object[], from: Key | undefined, whole: boolean) {
    const found: JsonObject[] = [];
    for (const some of chunk(keys, this.size)) {
      const wanted = new Set(some.map(keyText));
      const filters = [...more, ...filtersForKeys(this.plan.groups, some)];
      let after = from;
      do {
        const page = await this.composite(filters, after, whole);
        // The filters let other keys through, whose buckets may lack documents.
        found.push(...page.buckets.filter(({ key }) => wanted.delete(keyText(this.keyOf(key)))));
        after = page.next;
      } while (after && wanted.size > 0);
    }
    return found;
  }

  private async composite(filters: object[], after: Key | undefined, whole = true) {
    const { groups, aggregations, selects, hasUntypedValues } = this.plan;
    const composite = {
      size: this.size,
      sources: groups.map(({ type, options }, i) => ({ [`g${i}`]: { [type]: options } })),
      after: after && Object.fromEntries(after.map((part, i) => [`g${i}`, part])),
    };
    const marks = whole && hasUntypedValues;
    const answer = await this.aggregate(
      marks ? readingDoubles(this.cluster) : this.cluster,
      { composite, aggs: whole ? aggregations : undefined },
      filters.length > 0 ? filters : [EVERYTHING],
    );
    const { buckets, after_key } = marks
      ? (unmarkExcept(answer, holdsUntyped) as Composite)
      : answer;
    const mayGoOn = buckets.length === this.size || (whole && selects);
    return { buckets, next: after_key && mayGoOn ? this.keyOf(after_key) : undefined };
  }

  private async aggregate(cluster: Cluster, aggregation: object, filters: object[]) {
    const { took, aggregations = {} } = await searchSource(
      cluster,
      this.plan.config,
      [...this.scope, ...filters],
      { track_total_hits: false, terminate_after: this.limit, aggs: { rows: aggregation } },
      // Pages are asked for once, and would only push other answers out of the cache.
      { typed_keys: true, request_cache: false },
    );
    if (this.costs) {
      this.costs.search_total += 1;
      this.costs.search_time_in_ms += took;
    }
    return (Object.values(aggregations)[0] ?? { buckets: [] }) as Composite;
  }

  private keyOf(key: unknown): Key {
    return this.plan.groups.map((_, i) => (key as Record<string, KeyPart>)[`g${i}`] ?? null);
  }

  private async toRows(buckets: JsonObject[]): Promise<Row[]> {
    const pacer = new Pacer(this.cluster.signal);
    const startedAt = Date.now();
    const rows: Row[] = [];
    for (const bucket of buckets) {
      rows.push(this.plan.toRow(this.keyOf(bucket.key), bucket));
      if (pacer.isDue()) await pacer.pause();
    }
    if (this.costs) {
      this.costs.processing_total += 1;
      this.costs.processing_time_in_ms += Date.now() - startedAt;
    }
    return rows;
  }
}
