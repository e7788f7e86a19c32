import type { DatafeedConfig } from '../../../common/anomaly/datafeed_config';
import type { JobConfig } from '../../../common/anomaly/job_config';
import type { JsonObject } from '../../../common/json';
import type { Cluster, QueryParams } from '../../cluster/cluster';
import { allOf, scrollHits, search, timeRange, totalHits } from '../../cluster/search';

/** From `from` up to but excluding `to`. An absent end is open. */
export interface Range {
  from?: number;
  to?: number;
}

/** The documents that a datafeed selects. */
export class Source {
  searches = 0;
  searchMs = 0;

  constructor(
    readonly cluster: Cluster,
    readonly datafeed: DatafeedConfig,
    readonly timeField: string,
  ) {}

  get indicesOptions(): QueryParams {
    const { expand_wildcards, ...flags } = this.datafeed.indices_options ?? {};
    return { ...flags, expand_wildcards: expand_wildcards && [expand_wildcards].flat().join(',') };
  }

  /** The same source, narrowed to the documents that also match `clause`. */
  narrowed(clause: object): Source {
    const query = allOf(this.datafeed.query, clause);
    return new Source(this.cluster, { ...this.datafeed, query }, this.timeField);
  }

  async search<Aggregations = JsonObject>(range: Range, body: object) {
    const startedAt = performance.now();
    const response = await search<JsonObject, Aggregations>(
      this.cluster,
      this.datafeed.indices,
      { size: 0, track_total_hits: false, ...this.select(range), ...body },
      this.indicesOptions,
    );
    this.searches++;
    this.searchMs += performance.now() - startedAt;
    return response;
  }

  scroll(range: Range, body: object & { size: number }) {
    const request = { ...this.select(range), ...body };
    return scrollHits(this.cluster, this.datafeed.indices, request, this.indicesOptions);
  }

  async count(range: Range): Promise<number> {
    return totalHits(await this.search(range, { track_total_hits: true }));
  }

  /** Sorts by time, and gives each hit's time in milliseconds whatever the field's resolution. */
  byTime(order: 'asc' | 'desc'): object {
    return { [this.timeField]: { order, numeric_type: 'date', unmapped_type: 'date' } };
  }

  firstTime(range: Range): Promise<number | undefined> {
    return this.edgeTime(range, 'asc');
  }

  lastTime(range: Range): Promise<number | undefined> {
    return this.edgeTime(range, 'desc');
  }

  private async edgeTime(range: Range, order: 'asc' | 'desc') {
    const body = { size: 1, sort: [this.byTime(order)], stored_fields: '_none_' };
    const [hit] = (await this.search(range, body)).hits.hits;
    return hit && Number(hit.sort?.[0]);
  }

  private select({ from, to }: Range) {
    const { query, runtime_mappings } = this.datafeed;
    const isOpen = from === undefined && to === undefined;
    const timed = isOpen
      ? { exists: { field: this.timeField } }
      : timeRange(this.timeField, from, to);
    return { query: allOf(query, timed), runtime_mappings };
  }
}

export const sourceOf = (cluster: Cluster, job: JobConfig, datafeed: DatafeedConfig) =>
  new Source(cluster, datafeed, job.data_description.time_field);
