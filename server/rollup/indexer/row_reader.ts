import sumBy from 'lodash/sumBy';
import union from 'lodash/union';
import type { JsonObject } from '../../../common/json';
import type { RollupShape } from '../../../common/rollup/job_config';
import type { Cluster } from '../../cluster/cluster';
import { search, totalHits } from '../../cluster/search';
import type { FieldTraits } from '../state/checkpoint';
import { documentsOf, sourceTimeField } from '../storage/queries';
import { arrayProbe } from './array_probe';
import { RowLayout } from './row_layout';
import type { CompositeBucket, Group } from './row_layout';

/** Keeps the parsing of one page well under what the event loop may be held for. */
const PAGE_WEIGHT = 24_000;
const MAX_OWN_PAGE_SIZE = 10_000;

export interface RowPage {
  buckets: CompositeBucket[];
  layout: RowLayout;
  /** Where the range goes on. Undefined on its last page. */
  after?: CompositeBucket['key'];
  tookMs: number;
  /** The range began again, because its documents turned out to hold arrays. */
  restarted: boolean;
}

interface PageRequest {
  from: number;
  until: number;
  size: number;
  after?: JsonObject;
}

type Answer = { rows?: { buckets: CompositeBucket[] }; times?: { value: number } };

/**
 * JSON cannot carry -0.0 back to the cluster, nor a step that starts at "-Infinity". Grouping by
 * sets of values makes them 0 and the least double.
 */
const hasUnwritableKey = ({ name, kind }: Group, buckets: CompositeBucket[]) =>
  buckets.some(
    ({ key }) =>
      Object.is(key[name], -0) || (kind === 'histogram' && typeof key[name] === 'string'),
  );

/** Computes a job's rows from its source, a page at a time. */
export class RowReader {
  private layout: RowLayout;
  /** On while pages cannot show by their own counts that no document is in two rows. */
  private probes = false;

  /** Without `traits`, a document with an array gives a row per value, as in a native job. */
  constructor(
    private readonly cluster: Cluster,
    private readonly job: RollupShape & { id: string; timeout?: string },
    public traits?: FieldTraits,
  ) {
    this.layout = new RowLayout(job, traits?.set_fields);
  }

  /** The largest page worth asking for. */
  get pageSize(): number {
    return Math.min(MAX_OWN_PAGE_SIZE, Math.ceil(PAGE_WEIGHT / this.layout.weight));
  }

  async read(request: PageRequest): Promise<RowPage> {
    const { from, until, size, after } = request;
    const { job, layout, traits } = this;
    const plain = layout.groups.filter(({ isSet }) => !isSet);
    const wantsProbe = traits && (this.probes || after);
    // In the same search as the rows, so that no document can slip in between.
    const probed = plain.map(({ sourceField }) => sourceField);
    const probe = wantsProbe && arrayProbe(sourceTimeField(job), probed);
    const response = await search<never, Answer>(
      this.cluster,
      job.index_pattern,
      {
        size: 0,
        track_total_hits: traits !== undefined,
        timeout: job.timeout,
        query: documentsOf(job, from, until),
        aggs: {
          rows: layout.aggregation(size, after),
          times: traits && { value_count: { field: sourceTimeField(job) } },
          ...(probe && probe.aggs),
        },
      },
      { request_cache: false },
    );
    const { took, aggregations = {} } = response;
    const all = aggregations.rows?.buckets ?? [];
    // A document with several times also has buckets outside the range, which are not whole.
    const buckets = all.filter(({ key }) => key.t >= from && key.t < until);
    if (traits) {
      const documents = totalHits(response);
      this.probes = all.length === size || sumBy(all, 'doc_count') !== documents;
      if (this.probes && !probe) return this.read(request);
      const repeated_times = traits.repeated_times || (aggregations.times?.value ?? 0) > documents;
      const arrays = probe ? probe.read(aggregations) : [];
      const found = plain
        .filter((group) => arrays.includes(group.sourceField) || hasUnwritableKey(group, all))
        .map(({ field }) => field);
      const last_values = traits.last_values?.map(([field, before]): [string, number | null] => {
        const time = layout.lastWithValue(field, buckets);
        return [field, time !== undefined && time > (before ?? -Infinity) ? time : before];
      });
      this.traits = { set_fields: union(traits.set_fields, found), repeated_times, last_values };
      if (found.length > 0) {
        this.layout = new RowLayout(job, this.traits.set_fields);
        return { ...(await this.read({ from, until, size })), restarted: true };
      }
    }
    const last = all.at(-1)?.key;
    return {
      buckets,
      layout,
      after: last && all.length === size && last.t < until ? last : undefined,
      tookMs: took,
      restarted: false,
    };
  }

  /** Every page of a range. Consumers must expect the rows of a restarted range again. */
  async *readAll(from: number, until: number, size = this.pageSize): AsyncGenerator<RowPage> {
    let after: JsonObject | undefined;
    do {
      const page: RowPage = await this.read({ from, until, size, after });
      yield page;
      after = page.after;
    } while (after);
  }
}
