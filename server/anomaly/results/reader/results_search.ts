import uniq from 'lodash/uniq';
import { SEVERITY_THRESHOLDS } from '../../../../common/anomaly/severity';
import type { JsonObject } from '../../../../common/json';
import type { Cluster } from '../../../cluster/cluster';
import { allOf, scrollHits, search, totalHits } from '../../../cluster/search';
import type { SearchResponse } from '../../../cluster/search';
import { STORAGE_FIELDS } from '../results_index';
import type { Clause } from './clauses';
import { histogramOn } from './point_grid';
import type { PointGrid } from './point_grid';
import type { ReadableJob } from './readable_jobs';

/** A job has no results index until it first writes. */
const LENIENT = { ignore_unavailable: true, allow_no_indices: true };

const NOTHING = { took: 0, timed_out: false, _shards: { total: 0, successful: 0, failed: 0 } };

/**
 * A search for the worst few tries these in turn. Critical results are rare, so they are quick to
 * find, and where results are many they are enough.
 */
export const SCORE_FLOORS = [SEVERITY_THRESHOLDS.critical, 0];

export interface Metric {
  value: number | null;
}

export interface Buckets<Key, Inner = unknown> {
  buckets: Array<{ key: Key; doc_count: number } & Inner>;
}

export const maxOf = (field: string) => ({ max: { field } });

/** Sorts even where no document has had the field yet. */
export const sortBy = (field: string, desc: boolean) => ({
  [field]: { order: desc ? 'desc' : 'asc', unmapped_type: 'double' },
});

/** The results of some jobs, whoever runs them, read as the caller. */
export class ResultsSearch {
  constructor(
    readonly cluster: Cluster,
    readonly jobs: ReadableJob[],
  ) {}

  /** The longest bucket span of the jobs. */
  get bucketSpan(): number {
    return this.jobs.reduce((longest, job) => Math.max(longest, job.bucketSpan), 1000);
  }

  async find<Document, Aggregations = never>(
    clauses: Clause[],
    body: object,
  ): Promise<SearchResponse<Document, Aggregations>> {
    if (this.jobs.length === 0) return { ...NOTHING, hits: { hits: [] } };
    const request = { track_total_hits: false, ...this.request(clauses, body) };
    return search<Document, Aggregations>(this.cluster, this.indices, request, LENIENT);
  }

  /** Undefined where there are no results indices. */
  async aggregate<Aggregations>(clauses: Clause[], aggs: object) {
    return (await this.find<never, Aggregations>(clauses, { size: 0, aggs })).aggregations;
  }

  /** The aggregations at each point of the grid that has results. */
  async perPoint<Inner>(clauses: Clause[], grid: PointGrid, aggs: object) {
    const points = { ...histogramOn('timestamp', grid), aggs };
    const answer = await this.aggregate<{ points: Buckets<number, Inner> }>(clauses, { points });
    return answer?.points.buckets ?? [];
  }

  async count(clauses: Clause[]): Promise<number> {
    return totalHits(await this.find(clauses, { size: 0, track_total_hits: true }));
  }

  /** Stops counting once there are more. */
  async hasAtMost(clauses: Clause[], most: number): Promise<boolean> {
    return totalHits(await this.find(clauses, { size: 0, track_total_hits: most + 1 })) <= most;
  }

  scroll<Document>(clauses: Clause[], body: JsonObject & { size: number }) {
    const request = this.request(clauses, body);
    return scrollHits<Document>(this.cluster, this.indices, request, LENIENT);
  }

  private get indices(): string[] {
    return uniq(this.jobs.map(({ resultsIndex }) => resultsIndex));
  }

  private request<Body>(clauses: Clause[], body: Body) {
    const query = allOf({ terms: { job_id: this.jobs.map(({ id }) => id) } }, ...clauses);
    return { _source: { excludes: STORAGE_FIELDS }, ...body, query };
  }
}
