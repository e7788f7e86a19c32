import { deflateRawSync } from 'node:zlib';
import type { estypes } from '@elastic/elasticsearch';
import omit from 'lodash/omit';
import sumBy from 'lodash/sumBy';
import { hasStatus } from '../../../common/errors';
import { stringifyJson } from '../../../common/json';
import type { JsonObject } from '../../../common/json';
import type { RollupShape } from '../../../common/rollup/job_config';
import { isSketch } from '../../../common/rollup/metrics';
import { jobColumns } from '../../../common/rollup/row_fields';
import type { RollupPreview } from '../../../common/rollup/types';
import type { Cluster } from '../../cluster/cluster';
import { path } from '../../cluster/path';
import { search, totalHits } from '../../cluster/search';
import { Boundaries } from './boundaries';
import { findBelow, findReadable } from './feed';
import type { FeedContext } from './feed';
import { RowReader } from './row_reader';
import { Slicer } from './slicer';
import type { Cursor } from './slicer';
import { readSource } from '../storage/job_source';
import { documentsOf, findEdges, findFirstDocument, sourceTimeField } from '../storage/queries';

type Draft = RollupShape & { id: string; retention?: string };
type Span = { from?: number; until: number };

const SHOWN_ROWS = 20;
const WEIGHED_ROWS = 200;
/** Up to these, every row is counted. */
const EXACT_DOCUMENTS = 200_000;
const EXACT_ROWS = 20_000;
const SAMPLED_BUCKETS = 12;
const MAX_SAMPLED_PAGES = 3;
/** Spreads samples evenly without falling into step with a daily or weekly rhythm. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;
/** Beside its source, a row has an id, a sequence number and a column for each varying number. */
const BYTES_PER_ROW = 20;
const BYTES_PER_METRIC = 6;
/** Stored fields are compressed for speed, which saves less than deflate does. */
const STORED_FIELDS_FACTOR = 1.8;

interface Tally {
  rows: number;
  documents: number;
}

async function tally(reader: RowReader, from: number, until: number, maxPages: number) {
  const total: Tally = { rows: 0, documents: 0 };
  let pages = 0;
  for await (const { buckets, layout, after, restarted } of reader.readAll(from, until)) {
    if (restarted) Object.assign(total, { rows: 0, documents: 0 });
    total.rows += buckets.length;
    // For a tier these are the rows below, as its count of documents is.
    total.documents += sumBy(buckets, layout.metrics.countSources);
    if (after && ++pages >= maxPages) return { ...total, isWhole: false };
  }
  return { ...total, isWhole: true };
}

async function sampleBuckets(
  cluster: Cluster,
  job: Draft,
  reader: RowReader,
  { first, last }: { first: number; last: number },
) {
  const boundaries = new Boundaries(cluster, job);
  const samples = new Map<number, Tally>();
  for (let i = 1; i <= SAMPLED_BUCKETS; i++) {
    const target = Math.floor(first + ((i * GOLDEN_RATIO) % 1) * (last - first));
    const time = await findFirstDocument(cluster, job, documentsOf(job, target, last + 1));
    const from = await boundaries.floor(time ?? first);
    if (samples.has(from)) continue;
    samples.set(from, await tally(reader, from, await boundaries.after(from), MAX_SAMPLED_PAGES));
  }
  return [...samples.values()];
}

async function countRows(cluster: Cluster, job: Draft, { from: start, until }: Span) {
  const reader = new RowReader(cluster, { ...job, metrics: [] }, { set_fields: [] });
  const query = documentsOf(job, start, until);
  const count = { size: 0, track_total_hits: true, query };
  const documents = totalHits(await search(cluster, job.index_pattern, count));
  const span = await findEdges(cluster, {
    index: job.index_pattern,
    field: sourceTimeField(job),
    query,
  });
  if (!span) return { documents, rows: 0, exact: true, reader };
  if (documents <= EXACT_DOCUMENTS) {
    const from = await new Boundaries(cluster, job).floor(span.first);
    const all = await tally(reader, from, until, EXACT_ROWS / reader.pageSize);
    if (all.isWhole) return { documents, rows: all.rows, exact: true, reader };
  }
  const samples = await sampleBuckets(cluster, job, reader, span);
  const rowsPerDocument = sumBy(samples, 'rows') / Math.max(1, sumBy(samples, 'documents'));
  return { documents, rows: Math.round(documents * rowsPerDocument), exact: false, reader };
}

async function readFirstRows(cluster: Cluster, job: Draft, setFields: string[], span: Span) {
  const reader = new RowReader(cluster, job, { set_fields: setFields });
  const slicer = new Slicer(cluster, job, reader, { ...span, pageSize: WEIGHED_ROWS });
  // By id, since a range that turns out to hold arrays is read again.
  const rows = new Map<string, JsonObject>();
  for (let cursor: Cursor | undefined = {}; cursor && rows.size < WEIGHED_ROWS;) {
    const { page, next } = await slicer.read(cursor);
    for (const row of page?.buckets.map((bucket) => page.layout.toRow(bucket)) ?? []) {
      rows.set(page?.layout.idOf(row) ?? '', row);
    }
    cursor = next;
  }
  return { rows: [...rows.values()], setFields: reader.traits?.set_fields ?? [] };
}

function weighRow(job: Draft, rows: JsonObject[]): number {
  const metrics = sumBy(job.metrics, (field) => field.metrics.length);
  const names = jobColumns(job).flatMap(({ name, summary }) => (isSketch(summary) ? [name] : []));
  const sketches = names.flatMap((name) => rows.map((row) => String(row[name] ?? '')));
  const perRow = (bytes: number) => bytes / Math.max(1, rows.length);
  // A sketch is stored as Base64, which hardly shrinks, and again as its own bytes.
  const sketched = perRow(sumBy(sketches, 'length')) * (1 + 3 / 4);
  const numbers = rows.map((row) => omit(row, names));
  const source = perRow(deflateRawSync(stringifyJson(numbers)).length);
  return source * STORED_FIELDS_FACTOR + sketched + BYTES_PER_ROW + metrics * BYTES_PER_METRIC;
}

async function weighDocument(cluster: Cluster, pattern: string): Promise<number | undefined> {
  try {
    const { _all } = await cluster.request<estypes.IndicesStatsResponse>(
      'GET',
      path`/${pattern}/_stats/store,docs`,
      { query: { filter_path: '_all.primaries' } },
    );
    const { store, docs } = _all?.primaries ?? {};
    return store && docs?.count ? store.size_in_bytes / docs.count : 0;
  } catch (error) {
    if (hasStatus(error, 400, 403, 404)) return undefined;
    throw error;
  }
}

/** The first rows that a job would write now, and what it would save. Writes nothing. */
export async function preview(context: FeedContext, draft: Draft): Promise<RollupPreview> {
  const { cluster, store } = context;
  const { job } = await readSource(cluster, draft);
  const boundaries = new Boundaries(cluster, job);
  const readable = await findReadable(context, job, await findBelow(store, job));
  const until = Math.min(await boundaries.oldEnough(Date.now()), readable.until ?? Infinity);
  const span = { from: readable.from, until };
  const [{ documents, rows: rowCount, exact, reader }, documentBytes] = await Promise.all([
    countRows(cluster, job, span),
    weighDocument(cluster, job.index_pattern),
  ]);
  const first = await readFirstRows(cluster, job, reader.traits?.set_fields ?? [], span);
  const expiredUntil = job.retention && Math.min(until, await boundaries.expiry(job.retention));
  const expired =
    typeof expiredUntil === 'number' && expiredUntil < until
      ? (await countRows(cluster, job, { ...span, until: expiredUntil })).rows
      : rowCount;
  const source_bytes = documentBytes === undefined ? null : Math.round(documentBytes * documents);
  const rollup_bytes = Math.round(rowCount * weighRow(job, first.rows));
  return {
    rows: first.rows.slice(0, SHOWN_ROWS),
    estimate: {
      source_documents: documents,
      rollup_rows: rowCount,
      rows_exact: exact,
      source_bytes,
      rollup_bytes,
      saved_bytes: source_bytes === null ? null : source_bytes - rollup_bytes,
      expired_rows: job.retention ? Math.min(expired, rowCount) : undefined,
    },
    multi_valued_fields: first.setFields,
  };
}
