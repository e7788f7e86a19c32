import type { estypes } from '@elastic/elasticsearch';
import { MINUTE } from '../../common/duration';
import { mappingsOf } from '../../common/upload/columns';
import { bulkWrite } from '../../server/cluster/bulk';
import type { Cluster } from '../../server/cluster/cluster';
import { ensureIndex, refresh } from '../../server/cluster/indices';
import { path } from '../../server/cluster/path';
import type { Sample } from './sample';

/** Samples end where a bucket does, or the last would look half empty. */
const END_ROUNDING = 15 * MINUTE;

/** Kept in the index's `_meta`, so that an interrupted start carries on with the same data. */
interface SampleState {
  version: 1;
  end: number;
  complete: boolean;
}

/** Creates the sample's index unless it exists, and says how far its set-up has come. */
export async function openSampleIndex(cluster: Cluster, index: string, sample: Sample) {
  const end = Math.floor(Date.now() / END_ROUNDING) * END_ROUNDING;
  const fresh: SampleState = { version: 1, end, complete: false };
  const fields = Object.entries(sample.fields).map(([field, type]) => ({ field, type }));
  await ensureIndex(cluster, index, {
    settings: { auto_expand_replicas: '0-1' },
    mappings: { ...mappingsOf(fields), _meta: { tidemark_sample: fresh } },
  });
  const found = await cluster.request<estypes.IndicesGetMappingResponse>(
    'GET',
    path`/${index}/_mapping`,
  );
  const state = found[index]?.mappings._meta?.tidemark_sample as SampleState | undefined;
  if (!state) throw new Error(`Index [${index}] exists and is not a sample`);
  return state;
}

export async function fillSampleIndex(
  cluster: Cluster,
  index: string,
  documents: Iterable<object>,
) {
  function* operations() {
    let position = 0;
    for (const document of documents) yield { id: String(position++), document };
  }
  await bulkWrite(cluster, index, operations());
  await refresh(cluster, index);
}

export async function markComplete(cluster: Cluster, index: string, state: SampleState) {
  const body = { _meta: { tidemark_sample: { ...state, complete: true } } };
  await cluster.request('PUT', path`/${index}/_mapping`, { body });
}
