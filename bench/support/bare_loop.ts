import type { JsonObject } from '../../common/json';
import { path } from '../../server/cluster/path';
import { timeRange } from '../../server/cluster/search';
import { deleteIndices, secondsFor } from './harness';
import type { Harness } from './harness';
import type { Workload } from './workload';

const PAGE_SIZE = 10_000;

interface Page {
  after_key?: JsonObject;
  buckets: Array<JsonObject & { key: JsonObject; doc_count: number }>;
}

/** A job's composite aggregation: its sources, and its single-value metrics by name. */
export interface Composite {
  sources: object[];
  aggs: Record<string, object>;
}

/**
 * The yardstick for jobs, in seconds: pages the aggregation under a range filter, and writes
 * each page as plain documents while it fetches the next.
 */
export async function bareLoop(
  { cluster, name }: Harness,
  workload: Workload,
  { sources, aggs }: Composite,
): Promise<number> {
  const destination = name('bare');
  const metrics = Object.keys(aggs);

  async function fetch(after?: JsonObject): Promise<Page> {
    const body = {
      size: 0,
      track_total_hits: false,
      query: timeRange('timestamp', workload.from, workload.until),
      aggs: { page: { composite: { size: PAGE_SIZE, sources, after }, aggs } },
    };
    const { aggregations } = await cluster.request<{ aggregations: { page: Page } }>(
      'POST',
      path`/${workload.index}/_search`,
      { body, query: { request_cache: false } },
    );
    return aggregations.page;
  }

  async function write({ buckets }: Page): Promise<void> {
    let lines = '';
    for (const bucket of buckets) {
      const row: JsonObject = { ...bucket.key, count: bucket.doc_count };
      for (const metric of metrics) row[metric] = (bucket[metric] as { value: number }).value;
      const _id = Object.values(bucket.key).join('|');
      lines += `${JSON.stringify({ index: { _id } })}\n${JSON.stringify(row)}\n`;
    }
    if (!lines) return;
    const { errors } = await cluster.request<{ errors: boolean }>(
      'POST',
      path`/${destination}/_bulk`,
      { lines, query: { filter_path: 'errors' } },
    );
    if (errors) throw new Error('The bare loop could not write a page');
  }

  await cluster.request('PUT', path`/${destination}`);
  const seconds = await secondsFor(async () => {
    let page = await fetch();
    while (page.buckets.length === PAGE_SIZE) {
      [page] = await Promise.all([fetch(page.after_key), write(page)]);
    }
    await write(page);
  });
  await deleteIndices(cluster, [destination]);
  return seconds;
}
