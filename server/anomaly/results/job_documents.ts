import { bulkWrite } from '../../cluster/bulk';
import type { BulkOperation } from '../../cluster/bulk';
import { ignoreMissing, isMissingIndex } from '../../cluster/errors';
import { deleteByQuery, ensureIndex } from '../../cluster/indices';
import { path } from '../../cluster/path';
import { allOf, scrollHits, search } from '../../cluster/search';
import type { JobScope } from '../state/job_types';
import {
  MODELS_INDEX_DEFINITION,
  modelsIndexOf,
  RESULTS_INDEX_DEFINITION,
  resultsIndexOf,
} from './results_index';

const PAGE_SIZE = 1000;

export interface Found<Document> {
  id: string;
  document: Document;
}

export const ofType = (...types: string[]) => ({ terms: { result_type: types } });

export const IS_INTERIM = { term: { is_interim: true } };
export const IS_FINAL = { bool: { must_not: IS_INTERIM } };

export const between = (from?: number, to?: number) => ({
  range: { timestamp: { gte: from, lt: to, format: 'epoch_millis' } },
});

/** The documents of one built-in job in one of the indices that jobs share. */
export class JobDocuments {
  private constructor(
    private readonly scope: JobScope,
    readonly index: string,
    private readonly definition: object,
  ) {}

  static results(scope: JobScope): JobDocuments {
    const index = resultsIndexOf(scope.job, scope.settings);
    return new JobDocuments(scope, index, RESULTS_INDEX_DEFINITION);
  }

  static models(scope: JobScope): JobDocuments {
    const index = modelsIndexOf(scope.job, scope.settings);
    return new JobDocuments(scope, index, MODELS_INDEX_DEFINITION);
  }

  /** Looks before it creates, so that an existing index takes no privilege to create one. */
  async ensureIndex(): Promise<void> {
    const { cluster } = this.scope;
    await search(cluster, this.index, { size: 0, query: { match_none: {} } }).catch((error) => {
      if (!isMissingIndex(error)) throw error;
      return ensureIndex(cluster, this.index, this.definition);
    });
  }

  /** Pages of every match. Fails if the index is gone, so that no write recreates it unmapped. */
  async *scan<Document>(clauses: object[], fields?: string[]) {
    const body = {
      query: this.matching(clauses),
      size: PAGE_SIZE,
      sort: ['_doc'],
      _source: fields,
    };
    for await (const hits of scrollHits<Document>(this.scope.cluster, this.index, body)) {
      yield hits.map((hit): Found<Document> => ({
        id: `${hit._id}`,
        document: hit._source as Document,
      }));
    }
  }

  async findAll<Document>(clauses: object[], fields?: string[]): Promise<Array<Found<Document>>> {
    const found: Array<Found<Document>> = [];
    for await (const page of this.scan<Document>(clauses, fields)) found.push(...page);
    return found;
  }

  async hasNone(...clauses: object[]): Promise<boolean> {
    const body = { query: this.matching(clauses), size: 1, _source: false };
    return (await search(this.scope.cluster, this.index, body)).hits.hits.length === 0;
  }

  /** What is written can be searched at once, which every reader here relies on. */
  write(operations: Iterable<BulkOperation>): Promise<void> {
    return bulkWrite(this.scope.cluster, this.index, operations, { refresh: true });
  }

  put(id: string, document: object): Promise<void> {
    return this.write([{ id, document }]);
  }

  async get<Document>(id: string): Promise<Document | undefined> {
    const found = await this.scope.cluster
      .request<{ _source: Document }>('GET', path`/${this.index}/_doc/${id}`)
      .catch(ignoreMissing);
    return found?._source;
  }

  deleteIds(ids: Iterable<string>): Promise<void> {
    return this.write(Array.from(ids, (id) => ({ id, delete: true })));
  }

  async delete(...clauses: object[]): Promise<void> {
    await deleteByQuery(this.scope.cluster, this.index, this.matching(clauses));
  }

  private matching(clauses: object[]) {
    return allOf({ term: { job_id: this.scope.job.job_id } }, ...clauses);
  }
}

export async function ensureJobIndices(scope: JobScope): Promise<void> {
  await Promise.all([
    JobDocuments.results(scope).ensureIndex(),
    JobDocuments.models(scope).ensureIndex(),
  ]);
}
