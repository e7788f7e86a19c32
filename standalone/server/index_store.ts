import chunk from 'lodash/chunk';
import { hasStatus } from '../../common/errors';
import { documentId } from '../../server/cluster/bulk';
import type { Cluster, QueryParams } from '../../server/cluster/cluster';
import { ClusterError, ignoreMissing } from '../../server/cluster/errors';
import { ensureIndex } from '../../server/cluster/indices';
import { path } from '../../server/cluster/path';
import { search } from '../../server/cluster/search';
import type { DocumentStore, StoredText } from '../../server/ports';

const PAGE_SIZE = 5000;
const FETCH_SIZE = 500;

const INDEX_DEFINITION = {
  settings: { hidden: true, number_of_shards: 1, auto_expand_replicas: '0-1' },
  mappings: {
    dynamic: false,
    properties: { collection: { type: 'keyword' }, id: { type: 'keyword' } },
  },
};

interface Written {
  _seq_no: number;
  _primary_term: number;
}

interface Fetched extends Written {
  _source?: { id: string; text: string };
  error?: unknown;
}

const versionOf = ({ _seq_no, _primary_term }: Written) => `${_seq_no}:${_primary_term}`;

function toStored(document: Fetched): StoredText | undefined {
  if (document.error) throw new ClusterError(503, document.error);
  const source = document._source;
  return source && { id: source.id, text: source.text, version: versionOf(document) };
}

/** A hash keeps users' ids out of the request path. */
const keyOf = (collection: string, id: string) => `${collection}:${documentId(id)}`;

/** The standalone host's store: one hidden index. */
export class IndexStore implements DocumentStore {
  constructor(
    private readonly cluster: Cluster,
    private readonly index: string,
  ) {}

  async get(collection: string, id: string): Promise<StoredText | undefined> {
    const document = await this.cluster
      .request<Fetched>('GET', path`/${this.index}/_doc/${keyOf(collection, id)}`)
      .catch(ignoreMissing);
    return document && toStored(document);
  }

  /** Search finds the ids; fetching by id then sees writes that no refresh has shown yet. */
  async list(collection: string): Promise<StoredText[]> {
    const documents: StoredText[] = [];
    for (const ids of chunk(await this.listKeys(collection), FETCH_SIZE)) {
      const { docs } = await this.cluster.request<{ docs: Fetched[] }>(
        'POST',
        path`/${this.index}/_mget`,
        { body: { ids }, verify: (answer) => answer.docs.forEach(toStored) },
      );
      documents.push(...docs.flatMap((document) => toStored(document) ?? []));
    }
    return documents;
  }

  async create(collection: string, id: string, text: string): Promise<string | undefined> {
    // Each time, lest a write recreate a deleted index with guessed mappings.
    await ensureIndex(this.cluster, this.index, INDEX_DEFINITION);
    return this.write(collection, id, text, { op_type: 'create', refresh: true });
  }

  async replace(collection: string, id: string, text: string, version: string) {
    // Even a write that fails its condition would recreate a deleted index with guessed mappings.
    if (!(await this.get(collection, id))) return undefined;
    const [if_seq_no, if_primary_term] = version.split(':');
    return this.write(collection, id, text, { if_seq_no, if_primary_term });
  }

  async delete(collection: string, id: string): Promise<void> {
    await this.cluster
      .request('DELETE', path`/${this.index}/_doc/${keyOf(collection, id)}`)
      .catch(ignoreMissing);
  }

  private async listKeys(collection: string): Promise<string[]> {
    const keys: string[] = [];
    let after: unknown;
    do {
      const { hits } = await search(
        this.cluster,
        this.index,
        {
          query: { term: { collection } },
          sort: [{ id: { order: 'asc', unmapped_type: 'keyword' } }],
          search_after: after,
          size: PAGE_SIZE,
          _source: false,
        },
        { ignore_unavailable: true },
      );
      keys.push(...hits.hits.map((hit) => String(hit._id)));
      after = hits.hits[PAGE_SIZE - 1]?.sort;
    } while (after);
    return keys;
  }

  private async write(collection: string, id: string, text: string, query: QueryParams) {
    try {
      const target = path`/${this.index}/_doc/${keyOf(collection, id)}`;
      const body = { collection, id, text };
      return versionOf(await this.cluster.request<Written>('PUT', target, { body, query }));
    } catch (error) {
      if (hasStatus(error, 409)) return undefined;
      throw error;
    }
  }
}
