import type { JsonObject } from '../../../common/json';
import type { RollupShape } from '../../../common/rollup/job_config';
import type { Cluster } from '../../cluster/cluster';
import { search } from '../../cluster/search';

const SAMPLED_DOCUMENTS = 100_000;

type Counts = { value?: number; doc_count?: number } | undefined;

/** Aggregations that tell which fields hold arrays: they have more values than documents. */
export function arrayProbe(fields: string[]) {
  const perField = fields.flatMap((field, i) => [
    [`values${i}`, { value_count: { field } }],
    [`missing${i}`, { missing: { field } }],
  ]);
  return {
    aggs: {
      documents: { filter: { match_all: {} } },
      ...Object.fromEntries(perField),
    } as JsonObject,
    read(answer: JsonObject): string[] {
      const count = (name: string, key: 'value' | 'doc_count') =>
        (answer[name] as Counts)?.[key] ?? 0;
      const documents = count('documents', 'doc_count');
      return fields.filter(
        (_, i) => count(`values${i}`, 'value') > documents - count(`missing${i}`, 'doc_count'),
      );
    },
  };
}

/** The group fields that hold arrays in a sample of a job's source. */
export async function sampleArrayFields(cluster: Cluster, job: RollupShape): Promise<string[]> {
  const { terms, histogram } = job.groups;
  const fields = [...new Set([...(terms?.fields ?? []), ...(histogram?.fields ?? [])])];
  if (fields.length === 0) return [];
  const { aggs, read } = arrayProbe(fields);
  const body = { size: 0, terminate_after: SAMPLED_DOCUMENTS, aggs };
  return read((await search(cluster, job.index_pattern, body)).aggregations ?? {});
}
