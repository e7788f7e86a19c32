import { randomUUID } from 'node:crypto';
import range from 'lodash/range';
import pLimit from 'p-limit';
import { conflict } from '../../../common/errors';
import { bulkWrite } from '../../cluster/bulk';
import { ignoreMissing } from '../../cluster/errors';
import { path } from '../../cluster/path';
import type { JobScope, JournalRef, ModelRef } from '../state/job_types';
import { JobDocuments } from '../results/job_documents';
import { stamped } from '../results/stored_results';
import { inChunks, pack } from './packing';
import type { Packed } from './packing';

const REQUESTS_AT_ONCE = 3;

/** Each names the one before, so that what a server writes after losing the job is never read. */
type Segment = Packed & { previous?: string };

const chunkId = (stateId: string, index: number) => `${stateId}-${index}`;

/** Whether the stored state can stand as a snapshot. */
export const isWhole = ({ chunks, journal }: ModelRef) => chunks > 0 && !journal;

/** Saved engines and their journals, in documents whose ids are never used again. */
export class ModelStates {
  private readonly documents: JobDocuments;

  constructor(private readonly scope: JobScope) {
    this.documents = JobDocuments.models(scope);
  }

  async write(lines: Iterable<string>, generation: number): Promise<ModelRef> {
    const state_id = randomUUID();
    const writes: Array<Promise<void>> = [];
    const writeChunk = async (text: string, isLast: boolean) => {
      const id = chunkId(state_id, writes.length);
      await this.put(id, { state_id, generation, ...(await pack(text)) }, isLast);
    };
    let last: string | undefined;
    for (const text of inChunks(lines)) {
      if (last !== undefined) {
        const write = writeChunk(last, false);
        // Its failure surfaces when it is awaited.
        write.catch(() => undefined);
        writes.push(write);
        await writes.at(-REQUESTS_AT_ONCE);
      }
      last = text;
    }
    await Promise.all(writes);
    await writeChunk(last ?? '', true);
    return { state_id, chunks: writes.length + 1 };
  }

  read({ state_id, chunks }: ModelRef): Promise<Packed[]> {
    const limit = pLimit(REQUESTS_AT_ONCE);
    const reads = range(chunks).map((index) => limit(() => this.get(chunkId(state_id, index))));
    return Promise.all(reads).finally(() => limit.clearQueue());
  }

  /** Adds segments to a journal, or begins one, and gives its new end. */
  async append(journal: JournalRef | undefined, segments: Packed[], generation: number) {
    const id = journal?.id ?? randomUUID();
    let last = journal?.last;
    for (const segment of segments) {
      const previous = last;
      await this.put((last = randomUUID()), { state_id: id, generation, previous, ...segment });
    }
    return { id, last };
  }

  /** Oldest first. */
  async readJournal({ last }: JournalRef): Promise<Packed[]> {
    const segments: Segment[] = [];
    for (let id = last; id !== undefined; id = segments.at(-1)?.previous) {
      segments.push(await this.get<Segment>(id));
    }
    return segments.reverse();
  }

  /** Whether there is still something to add to: the index may have been deleted. */
  async isPresent({ state_id, chunks, journal }: ModelRef): Promise<boolean> {
    if (!journal && chunks === 0) return true;
    const document = path`/${this.documents.index}/_doc/${journal?.last ?? chunkId(state_id, 0)}`;
    const found = this.scope.cluster.request('GET', document, { query: { _source: false } });
    return (await found.catch(ignoreMissing)) !== undefined;
  }

  delete({ state_id, chunks }: ModelRef): Promise<void> {
    return this.documents.deleteIds(range(chunks).map((index) => chunkId(state_id, index)));
  }

  deleteJournal({ id }: JournalRef): Promise<void> {
    return this.documents.delete({ term: { state_id: id } });
  }

  /** Deletes what killed steps left behind. A later generation belongs to a later owner. */
  deleteAllBut(kept: Array<ModelRef | undefined>, generation: number): Promise<void> {
    const ids = kept.flatMap((model) => [model?.state_id ?? [], model?.journal?.id ?? []].flat());
    return this.documents.delete(
      { range: { generation: { lte: generation } } },
      { bool: { must_not: { terms: { state_id: ids } } } },
    );
  }

  private put(id: string, fields: object, refresh = true): Promise<void> {
    const document = stamped({ job_id: this.scope.job.job_id, ...fields });
    return bulkWrite(this.scope.cluster, this.documents.index, [{ id, document }], { refresh });
  }

  private async get<Document = Packed>(id: string): Promise<Document> {
    const document = await this.documents.get<Document>(id);
    if (document) return document;
    throw conflict(
      `The model of job [${this.scope.job.job_id}] is missing from [${this.documents.index}]. Revert the job to a snapshot, or reset it`,
    );
  }
}
