import max from 'lodash/max';
import type { JsonObject } from '../../../common/json';
import type { RollupShape } from '../../../common/rollup/job_config';
import type { Cluster } from '../../cluster/cluster';
import { hasTimedOut } from '../../cluster/search';
import type { Stride } from '../state/checkpoint';
import { documentsOf, findFirstDocument } from '../storage/queries';
import { Boundaries } from './boundaries';
import type { RowPage, RowReader } from './row_reader';

/** Slices aim a little under a page, since one that overflows is read twice. */
const PAGE_FILL = 0.9;
const MAX_GROWTH = 16;
const TARGET_SEARCH_MS = 2000;

/** Everything before `from` is read, and in the bucket there, every key up to `after`. */
export interface Cursor {
  from?: number;
  after?: JsonObject;
}

export interface Slice {
  page?: RowPage;
  reached: Cursor;
  next: Cursor | undefined;
}

/**
 * Reads a source in slices of time that each fill about one page. Paging one composite
 * aggregation over the whole range instead would scan what is left of it for every page.
 */
export class Slicer {
  private readonly boundaries: Boundaries;
  private hasRead = false;

  constructor(
    private readonly cluster: Cluster,
    private readonly job: RollupShape,
    private readonly reader: RowReader,
    private readonly limits: { from?: number; until: number; pageSize: number },
    private readonly stride: Stride = { width: 0 },
  ) {
    this.boundaries = new Boundaries(cluster, job);
  }

  async read(cursor: Cursor): Promise<Slice> {
    const seeks = (!this.hasRead || this.stride.width === 0) && !cursor.after;
    this.hasRead = true;
    const from = seeks ? await this.seek(max([cursor.from, this.limits.from])) : cursor.from;
    if (from === undefined || from >= this.limits.until)
      return { reached: cursor, next: undefined };
    const { page, until } = await this.readFrom(from, cursor.after);
    const coveredUntil = page.after ? page.after.t + this.boundaries.bucketMillis : until;
    this.adaptWidth(page, coveredUntil - from);
    if (page.after) {
      const reached = { from: Math.max(from, page.after.t), after: page.after };
      return { page, reached, next: reached };
    }
    // Stopping at the last row, not at the slice's end, leaves what arrives after it to be read.
    const last = page.buckets.at(-1)?.key.t ?? (seeks || cursor.after ? from : undefined);
    const reached = last === undefined ? cursor : { from: await this.boundaries.after(last) };
    return { page, reached, next: until < this.limits.until ? reached : undefined };
  }

  /** The start of the next bucket that has documents. */
  private async seek(from: number | undefined): Promise<number | undefined> {
    const remaining = documentsOf(this.job, from, this.limits.until);
    const time = await findFirstDocument(this.cluster, this.job, remaining);
    return time === undefined
      ? undefined
      : Math.max(await this.boundaries.floor(time), from ?? -Infinity);
  }

  private async readFrom(
    from: number,
    after?: JsonObject,
  ): Promise<{ page: RowPage; until: number }> {
    const width = Math.min(this.stride.width, this.limits.until - from);
    const until = Math.min(await this.boundaries.after(from, width), this.limits.until);
    try {
      const page = await this.reader.read({ from, until, size: this.limits.pageSize, after });
      return { page, until };
    } catch (error) {
      if (!hasTimedOut(error) || width <= this.boundaries.bucketMillis) throw error;
      // A slice that grew over thin data may have run into thick data.
      this.stride.width = 0;
      return this.readFrom(from, after);
    }
  }

  private adaptWidth({ buckets, tookMs }: RowPage, covered: number): void {
    const toFillPage = (this.limits.pageSize * PAGE_FILL) / buckets.length;
    const growth = Math.min(MAX_GROWTH, toFillPage, TARGET_SEARCH_MS / tookMs);
    this.stride.width = buckets.length === 0 ? 0 : Math.max(1, covered * growth);
  }
}
