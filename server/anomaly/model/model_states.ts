import { randomUUID } from 'node:crypto';
import range from 'lodash/range';
import { conflict } from '../../../common/errors';
import { Pacer } from '../../pacer';
import type { JobScope, ModelRef } from '../state/job_types';
import { JobDocuments } from '../results/job_documents';
import { stamped } from '../results/stored_results';

const CHUNK_CHARACTERS = 1_000_000;

const chunkId = (stateId: string, index: number) => `${stateId}-${index}`;

/** Saved engines, each a run of chunks under an id that is never used again. */
export class ModelStates {
  private readonly documents: JobDocuments;

  constructor(private readonly scope: JobScope) {
    this.documents = JobDocuments.models(scope);
  }

  async write(lines: Iterable<string>, generation: number): Promise<ModelRef> {
    const state_id = randomUUID();
    const header = { job_id: this.scope.job.job_id, state_id, generation };
    const pacer = new Pacer(this.scope.cluster.signal);
    let chunks = 0;
    const writeChunk = (text: string) =>
      this.documents.put(chunkId(state_id, chunks++), stamped({ ...header, text }));
    let unwritten = '';
    for (const line of lines) {
      unwritten += `${line}\n`;
      while (unwritten.length > CHUNK_CHARACTERS) {
        await writeChunk(unwritten.slice(0, CHUNK_CHARACTERS));
        unwritten = unwritten.slice(CHUNK_CHARACTERS);
      }
      if (pacer.isDue()) await pacer.pause();
    }
    await writeChunk(unwritten);
    return { state_id, chunks };
  }

  async read({ state_id, chunks }: ModelRef): Promise<string[]> {
    const lines: string[] = [];
    let unfinished = '';
    for (const index of range(chunks)) {
      const parts = (unfinished + (await this.readChunk(chunkId(state_id, index)))).split('\n');
      unfinished = parts.pop() ?? '';
      parts.forEach((line) => lines.push(line));
    }
    return lines;
  }

  delete({ state_id, chunks }: ModelRef): Promise<void> {
    return this.documents.deleteIds(range(chunks).map((index) => chunkId(state_id, index)));
  }

  /** Deletes what killed steps left behind. A later generation belongs to a later owner. */
  deleteAllBut(kept: Array<ModelRef | undefined>, generation: number): Promise<void> {
    const ids = kept.flatMap((model) => model?.state_id ?? []);
    return this.documents.delete(
      { range: { generation: { lte: generation } } },
      { bool: { must_not: { terms: { state_id: ids } } } },
    );
  }

  private async readChunk(id: string): Promise<string> {
    const chunk = await this.documents.get<{ text: string }>(id);
    if (chunk) return chunk.text;
    throw conflict(
      `The model of job [${this.scope.job.job_id}] is missing from [${this.documents.index}]. Revert the job to a snapshot, or reset it`,
    );
  }
}
