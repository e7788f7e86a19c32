import type { SavedObject, SavedObjectsClientContract, SavedObjectsType } from '@kbn/core/server';
import chunk from 'lodash/chunk';
import { documentId } from '../cluster/bulk';
import type { DocumentStore, StoredText } from '../ports';
import { failStorage, ignoreStatus } from './kibana_errors';

const PAGE_SIZE = 5000;
const FETCH_SIZE = 200;

/** The content is opaque text with its own format version, so Kibana never has to migrate it. */
export const DOCUMENT_TYPE: SavedObjectsType = {
  name: 'tidemark-document',
  hidden: true,
  namespaceType: 'agnostic',
  mappings: {
    dynamic: false,
    properties: { collection: { type: 'keyword' }, key: { type: 'keyword' } },
  },
};
const type = DOCUMENT_TYPE.name;

interface Attributes {
  collection: string;
  key: string;
  text: string;
}

const objectId = (collection: string, id: string) => `${collection}:${documentId(id)}`;

function toStored({ attributes, version = '', error }: SavedObject<Attributes>): StoredText[] {
  if (!error) return [{ id: attributes.key, text: attributes.text, version }];
  return error.statusCode === 404 ? [] : failStorage(error.message);
}

/** The store in Kibana: hidden saved objects, which no user's request can reach directly. */
export class SavedObjectStore implements DocumentStore {
  constructor(private readonly objects: SavedObjectsClientContract) {}

  async get(collection: string, id: string): Promise<StoredText | undefined> {
    const object = await this.objects
      .get<Attributes>(type, objectId(collection, id))
      .catch(ignoreStatus(404));
    return object && toStored(object)[0];
  }

  /** Search finds the ids; fetching by id then sees writes that no refresh has shown yet. */
  async list(collection: string): Promise<StoredText[]> {
    const documents: StoredText[] = [];
    for (const ids of chunk(await this.listIds(collection), FETCH_SIZE)) {
      documents.push(...(await this.fetch(ids)));
    }
    return documents;
  }

  create(collection: string, id: string, text: string) {
    return this.write({ collection, key: id, text }, { refresh: true });
  }

  replace(collection: string, id: string, text: string, version: string) {
    return this.write({ collection, key: id, text }, { overwrite: true, version, refresh: false });
  }

  async delete(collection: string, id: string): Promise<void> {
    await this.objects
      .delete(type, objectId(collection, id), { refresh: false })
      .catch(ignoreStatus(404));
  }

  private async fetch(ids: string[]): Promise<StoredText[]> {
    const found = await this.objects
      .bulkGet<Attributes>(ids.map((id) => ({ type, id })))
      .catch(failStorage);
    return found.saved_objects.flatMap(toStored);
  }

  private async listIds(collection: string): Promise<string[]> {
    const ids: string[] = [];
    let searchAfter: unknown[] | undefined;
    do {
      const { saved_objects: page } = await this.objects
        .find({
          type,
          filter: `${type}.attributes.collection: ${JSON.stringify(collection)}`,
          fields: ['collection'],
          sortField: 'key',
          sortOrder: 'asc',
          searchAfter,
          perPage: PAGE_SIZE,
        })
        .catch(failStorage);
      ids.push(...page.map(({ id }) => id));
      searchAfter = page[PAGE_SIZE - 1]?.sort;
    } while (searchAfter);
    return ids;
  }

  private async write(
    attributes: Attributes,
    options: { overwrite?: boolean; version?: string; refresh: boolean },
  ): Promise<string | undefined> {
    const id = objectId(attributes.collection, attributes.key);
    const written = await this.objects
      .create(type, attributes, { id, ...options })
      .catch(ignoreStatus(409));
    return written?.version;
  }
}
