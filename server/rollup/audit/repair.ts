import isEqual from 'lodash/isEqual';
import type { JsonObject } from '../../../common/json';
import { sketchesOf } from '../../../common/rollup/job_config';
import type { RollupConfig } from '../../../common/rollup/job_config';
import { jobColumns } from '../../../common/rollup/row_fields';
import type { RepairOutcome, TimeSpan } from '../../../common/rollup/types';
import { bulkWrite } from '../../cluster/bulk';
import type { Cluster } from '../../cluster/cluster';
import { refresh } from '../../cluster/indices';
import { scrollHits } from '../../cluster/search';
import type { Deadline } from '../../jobs/job_kind';
import { Pacer } from '../../pacer';
import { Boundaries } from '../indexer/boundaries';
import { RowLayout } from '../indexer/row_layout';
import { RowReader } from '../indexer/row_reader';
import { traitsOf } from '../state/checkpoint';
import type { RollupCheckpoint } from '../state/checkpoint';
import { logRepair, spanning } from '../state/repair_log';
import {
  countDocuments,
  countField,
  countRolled,
  documentsOf,
  findFirstDocument,
  rowsOf,
} from '../storage/queries';
import { SOURCE_MAY_BE_GONE } from '../storage/queries';
import { Comparison } from './compare';
import type { ComparedBucket } from './compare';
import type { AuditSpan } from './range';
import { planRepair } from './row_repair';
import type { BucketRepair, StoredRow } from './row_repair';

const BATCH_ROWS = 10_000;
const BATCH_ROWS_WITH_SKETCHES = 2000;
const SCROLL_ROWS = 2000;

/** Runs of neighbouring buckets that are `due`, each small enough to hold. */
function toBatches(due: ComparedBucket[], maxRows: number, nativeUntil = -Infinity): TimeSpan[] {
  const batches: Array<TimeSpan & { rows: number }> = [];
  for (const { key, until, rows: stored, difference } of due) {
    const rows =
      stored + Math.max(0, difference ? difference.raw_count - difference.rolled_count : 0);
    const open = batches.at(-1);
    const joins = open?.until === key && open.from < nativeUntil === key < nativeUntil;
    if (open && joins && open.rows + rows <= maxRows) {
      Object.assign(open, { until, rows: open.rows + rows });
    } else {
      batches.push({ from: key, until, rows });
    }
  }
  return batches;
}

interface RepairOptions {
  pageSize?(wanted: number): number;
  /** Recomputes every bucket, since rows can change while their bucket's totals do not. */
  isThorough?: boolean;
}

/** Rows by the start of their bucket, then by key. */
class RowsByBucket<T> extends Map<number, Map<string, T>> {
  add(layout: RowLayout, row: JsonObject, value: T): void {
    const time = layout.timeOf(row);
    this.set(time, (this.get(time) ?? new Map<string, T>()).set(layout.idOf(row), value));
  }
}

/** Recomputes the rows that differ from the source. Whoever uses it must hold the job. */
export class Repair {
  readonly outcome: RepairOutcome = {
    buckets_repaired: 0,
    rows_written: 0,
    documents_added: 0,
    rows_kept: 0,
  };
  private readonly pacer: Pacer;

  constructor(
    private readonly cluster: Cluster,
    private readonly job: RollupConfig,
    public checkpoint: RollupCheckpoint,
    private readonly options: RepairOptions = {},
  ) {
    this.pacer = new Pacer(cluster.signal);
  }

  /** Gives the time from which to go on, if the checkpoint must be stored first or time is up. */
  async run(span: AuditSpan | undefined, deadline: Deadline) {
    const resumeAt = span && (await this.repairUntilDeadline(span, deadline));
    const { mending } = this.checkpoint;
    if (!mending) return resumeAt;
    // At the end also for rows that an interrupted step wrote, before the tiers are told.
    const mayHaveWritten = this.outcome.rows_written > 0 || resumeAt === undefined;
    if (mayHaveWritten) await refresh(this.cluster, this.job.rollup_index);
    if (resumeAt !== undefined) return resumeAt;
    const repairs = logRepair(this.checkpoint, mending);
    this.checkpoint = { ...this.checkpoint, mending: undefined, repairs };
    return undefined;
  }

  /** Recomputes a span row by row, even where its totals agree. */
  async recompute(span: TimeSpan): Promise<void> {
    await this.apply(await this.plan(span));
  }

  private async plan({ from, until }: TimeSpan): Promise<Array<[time: number, BucketRepair]>> {
    const { job } = this;
    const [stored, fresh] = [await this.readStored(from, until), await this.readFresh(from, until)];
    const isTier = job.source_job !== undefined;
    const rules = { countField: countField(job), columns: jobColumns(job), isTier };
    return [...fresh].map(([time, rows]) => [
      time,
      planRepair(stored.get(time) ?? new Map(), rows, rules),
    ]);
  }

  private async apply(plan: Array<[time: number, BucketRepair]>): Promise<void> {
    for (const [time, repair] of plan) {
      this.outcome.rows_kept += repair.rowsKept;
      if (repair.writes.length > 0) this.count(time, repair);
    }
    const writes = plan.flatMap(([, repair]) => repair.writes);
    await bulkWrite(this.cluster, this.job.rollup_index, writes);
  }

  /** A repeated step finds nothing left to repair, so tiers would never hear of an unstored one. */
  private announce(span: TimeSpan): boolean {
    const mending = spanning(this.checkpoint.mending, span);
    const isNew = !isEqual(mending, this.checkpoint.mending);
    this.checkpoint = { ...this.checkpoint, mending };
    return isNew;
  }

  private count(time: number, { writes, documentsAdded, rowsAdded }: BucketRepair): void {
    this.outcome.buckets_repaired++;
    this.outcome.rows_written += writes.length;
    this.outcome.documents_added += documentsAdded;
    this.reachBack(time);
    const { stats } = this.checkpoint;
    this.checkpoint = {
      ...this.checkpoint,
      stats: {
        ...stats,
        documents_processed: stats.documents_processed + documentsAdded,
        rollups_indexed: stats.rollups_indexed + rowsAdded,
      },
    };
  }

  private reachBack(time = Infinity): void {
    if (time >= (this.checkpoint.rolled_from ?? Infinity)) return;
    this.checkpoint = { ...this.checkpoint, rolled_from: time };
  }

  private async repairUntilDeadline({ from, until }: AuditSpan, deadline: Deadline) {
    const { isThorough } = this.options;
    const compared = isThorough ? { ...this.job, metrics: [] } : this.job;
    const maxRows = sketchesOf(this.job).length > 0 ? BATCH_ROWS_WITH_SKETCHES : BATCH_ROWS;
    for await (const page of new Comparison(this.cluster, compared).pages(from, until)) {
      // A repair that was cut short may have written rows of which the checkpoint knows nothing.
      this.reachBack(page.find(({ rows }) => rows > 0)?.key);
      const due = page.filter(
        ({ hasSource, difference }) => hasSource && (isThorough || difference),
      );
      for (const batch of toBatches(due, maxRows, this.checkpoint.native_until)) {
        const plan = await this.plan(batch);
        const writes = plan.some(([, repair]) => repair.writes.length > 0);
        if (writes && this.announce({ from: batch.from, until })) return batch.from;
        await this.apply(plan);
        if (deadline.hasPassed()) return batch.until;
      }
      if (deadline.hasPassed() && page.length > 0) return page.at(-1)?.until;
    }
    return undefined;
  }

  private async readStored(from: number, until: number) {
    const layout = new RowLayout(this.job);
    const rows = new RowsByBucket<StoredRow>();
    const body = { size: SCROLL_ROWS, query: rowsOf(this.job, from, until), sort: ['_doc'] };
    for await (const hits of scrollHits(this.cluster, this.job.rollup_index, body)) {
      for (const { _id: id = '', _source: row = {} } of hits) rows.add(layout, row, { id, row });
    }
    return rows;
  }

  /** Buckets that Elasticsearch began are recomputed its way, so that their keys line up. */
  private async readFresh(from: number, until: number) {
    const { set_fields, native_until = -Infinity } = this.checkpoint;
    const traits = from < native_until ? undefined : traitsOf(this.job, this.checkpoint);
    const reader = new RowReader(this.cluster, this.job, traits);
    const rows = new RowsByBucket<JsonObject>();
    const size = this.options.pageSize?.(reader.pageSize);
    for await (const page of reader.readAll(from, until, size)) {
      if (page.restarted) rows.clear();
      for (const bucket of page.buckets) {
        const row = page.layout.toRow(bucket);
        rows.add(page.layout, row, row);
        if (this.pacer.isDue()) await this.pacer.pause();
      }
    }
    const { run } = this.checkpoint;
    // A run that paused inside a bucket holds a key that a changed layout cannot go on from.
    const isChanged = (reader.traits?.set_fields.length ?? 0) > set_fields.length;
    const resumable = run && isChanged ? { ...run, after: undefined } : run;
    this.checkpoint = { ...this.checkpoint, ...reader.traits, run: resumable };
    return rows;
  }
}

/** How many more documents the source has than its rows count, since its oldest. Cheap. */
export async function countMissed(
  cluster: Cluster,
  job: RollupConfig,
  { from: start, until }: AuditSpan,
) {
  const documents = documentsOf(job, start, until);
  const oldest = await findFirstDocument(cluster, job, documents, SOURCE_MAY_BE_GONE);
  if (oldest === undefined) return 0;
  const from = await new Boundaries(cluster, job).floor(oldest);
  const [raw, rolled] = await Promise.all([
    countDocuments(cluster, job, documents),
    countRolled(cluster, job, from, until),
  ]);
  return Math.max(0, raw - rolled);
}

export function describeRepair({ buckets_repaired, documents_added, rows_kept }: RepairOutcome) {
  const kept = rows_kept > 0 ? ` Rows kept because raw data is gone: ${rows_kept}.` : '';
  return `Buckets repaired: ${buckets_repaired}. Late documents added: ${documents_added}.${kept}`;
}
