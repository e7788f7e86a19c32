import chunk from 'lodash/chunk';
import sumBy from 'lodash/sumBy';
import type { TimeSpan } from '../../../common/rollup/types';
import { settleAll } from '../../../common/settle';
import { bulkWrite } from '../../cluster/bulk';
import { refresh } from '../../cluster/indices';
import { copyPages } from '../../jobs/copy_pages';
import { traitsOf } from '../state/checkpoint';
import type { RollupCheckpoint, RollupStep } from '../state/checkpoint';
import type { CompositeBucket, RowLayout } from './row_layout';
import { RowReader } from './row_reader';
import { Slicer } from './slicer';
import type { Cursor, Slice } from './slicer';

type Run = NonNullable<RollupCheckpoint['run']>;

/** A shard indexes each bulk request on one thread, and writing takes longer than reading. */
const WRITERS = 2;
const ROWS_PER_WRITE = 2000;

/** Every writer settles first, so that none is still under way when a failure ends the step. */
async function inParallelParts<T>(items: T[], write: (part: T[]) => Promise<void>): Promise<void> {
  const count = WRITERS * Math.ceil(items.length / (WRITERS * ROWS_PER_WRITE));
  const parts =
    items.length <= ROWS_PER_WRITE ? [items] : chunk(items, Math.ceil(items.length / count));
  const writers = Array.from({ length: WRITERS }, async () => {
    for (let part = parts.shift(); part; part = parts.shift()) await write(part);
  });
  await settleAll(writers);
}

/** Carries a run on until it is finished or the step's time is up. */
export async function rollUp(
  { cluster, definition: job, deadline, pageSize, carried }: RollupStep,
  checkpoint: RollupCheckpoint,
  run: Run,
  readable: Partial<TimeSpan>,
): Promise<RollupCheckpoint> {
  const reader = new RowReader(cluster, job, traitsOf(job, checkpoint));
  const size = pageSize(Math.max(job.page_size, reader.pageSize));
  const until = Math.min(run.limit, readable.until ?? Infinity);
  const limits = { from: readable.from, until, pageSize: size };
  const slicer = new Slicer(cluster, job, reader, limits, carried);
  const stats = { ...checkpoint.stats };
  let { rolled_from, position } = checkpoint;
  let cursor: Cursor = { from: checkpoint.rolled_until, after: run.after };
  let processingMs = 0;

  async function writeRows(buckets: CompositeBucket[], layout: RowLayout) {
    const began = performance.now();
    const operations = buckets.map((bucket) => {
      const document = layout.toRow(bucket);
      return { id: layout.idOf(document), document };
    });
    processingMs += performance.now() - began;
    await bulkWrite(cluster, job.rollup_index, operations);
  }

  async function write({ page, reached }: Slice) {
    const [first, last] = [page?.buckets[0], page?.buckets.at(-1)];
    if (page && first && last) {
      const began = Date.now();
      await inParallelParts(page.buckets, (part) => writeRows(part, page.layout));
      stats.documents_processed += sumBy(page.buckets, page.layout.metrics.count);
      stats.index_time_in_ms += Date.now() - began;
      stats.index_total++;
      stats.rollups_indexed += page.buckets.length;
      rolled_from ??= first.key.t;
      position = page.layout.toPosition(last.key);
    }
    stats.search_time_in_ms += page?.tookMs ?? 0;
    stats.search_total++;
    stats.pages_processed++;
    stats.processing_total++;
    cursor = reached;
  }

  const fetch = (from: Cursor = {}) => slicer.read(from);
  const left = await copyPages({ from: cursor, deadline, fetch, write });
  // Searches trust the checkpoint, so the rows before it must be visible first.
  if (stats.index_total > checkpoint.stats.index_total) await refresh(cluster, job.rollup_index);
  stats.processing_time_in_ms += Math.round(processingMs);
  return {
    ...checkpoint,
    ...reader.traits,
    rolled_from,
    rolled_until: cursor.from,
    position,
    run: left && { ...run, from: run.from ?? rolled_from, after: left.after },
    stats,
  };
}
