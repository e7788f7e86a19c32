import type { TransformConfig } from '../../../common/transform/config';
import { bulkWrite } from '../../cluster/bulk';
import type { BulkOperation } from '../../cluster/bulk';
import type { Cluster } from '../../cluster/cluster';
import { writingDoubles } from './doubles';
import type { Row } from './plan';
import type { RowIds } from './row_ids';

/** Writes rows through the transform's pipeline, and deletes the documents with the given ids. */
export function writeRows(
  cluster: Cluster,
  { index, pipeline }: TransformConfig['dest'],
  ids: RowIds,
  rows: Row[],
  deletions: string[],
): Promise<void> {
  function* operations(): Generator<BulkOperation> {
    for (const { key, document } of rows) yield { id: ids.of(key), document };
    for (const id of deletions) yield { id, delete: true };
  }
  return bulkWrite(writingDoubles(cluster), index, operations(), { pipeline });
}
