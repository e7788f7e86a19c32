import type { JsonObject } from '../../../common/json';
import { timeFieldOf } from '../../../common/rollup/job_config';
import type { RollupShape } from '../../../common/rollup/job_config';
import type { Cluster } from '../../cluster/cluster';
import { search } from '../../cluster/search';
import type { FieldTraits } from '../job_state';
import { documentsOf } from '../queries';
import { RowLayout } from './row_layout';
import type { CompositeBucket } from './row_layout';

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

export interface PageRequest {
  from: number;
  until: number;
  size: number;
  after?: JsonObject;
}

type Answer = Record<string, { value: number; doc_count: number } | undefined> & {
  rows?: { buckets: CompositeBucket[] };
};

/** Computes a job's rows from its source, a page at a time. */
export class RowReader {
  private layout: RowLayout;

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

  async read({ from, until, size, after }: PageRequest): Promise<RowPage> {
    const { job, layout } = this;
    const { took, aggregations: answer = {} } = await search<never, Answer>(
      this.cluster,
      job.index_pattern,
      {
        size: 0,
        track_total_hits: false,
        timeout: job.timeout,
        query: documentsOf(job, from, until),
        aggs: { rows: layout.aggregation(size, after), ...this.arrayProbes() },
      },
      { request_cache: false },
    );
    const all = answer.rows?.buckets ?? [];
    if (this.learnOfArrays(answer, all)) {
      return { ...(await this.read({ from, until, size })), restarted: true };
    }
    const last = all.at(-1)?.key;
    return {
      // A document with several times also has buckets outside the range, which are not whole.
      buckets: all.filter(({ key }) => key.t >= from && key.t < until),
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

  private plainGroups() {
    return this.traits ? this.layout.groups.filter(({ isSet }) => !isSet) : [];
  }

  /** Counted in the same search as the rows, so that no document can slip in between. */
  private arrayProbes(): JsonObject {
    if (!this.traits) return {};
    const probes = this.plainGroups().flatMap(({ name, field }) => [
      [`${name}_values`, { value_count: { field } }],
      [`${name}_missing`, { missing: { field } }],
    ]);
    return {
      documents: { filter: { match_all: {} } },
      times: { value_count: { field: timeFieldOf(this.job) } },
      ...Object.fromEntries(probes),
    };
  }

  /** True if the layout had to change. */
  private learnOfArrays(answer: Answer, buckets: CompositeBucket[]): boolean {
    if (!this.traits) return false;
    const documents = answer.documents?.doc_count ?? 0;
    if ((answer.times?.value ?? 0) > documents) {
      this.traits = { ...this.traits, repeated_times: true };
    }
    const found = this.plainGroups().filter(({ name }) => {
      const holders = documents - (answer[`${name}_missing`]?.doc_count ?? 0);
      const hasArrays = (answer[`${name}_values`]?.value ?? 0) > holders;
      // JSON cannot carry -0.0 back to the cluster, and set keys make it 0.
      return hasArrays || buckets.some(({ key }) => Object.is(key[name], -0));
    });
    if (found.length === 0) return false;
    const set_fields = [
      ...new Set([...this.traits.set_fields, ...found.map(({ field }) => field)]),
    ];
    this.traits = { ...this.traits, set_fields };
    this.layout = new RowLayout(this.job, set_fields);
    return true;
  }
}
