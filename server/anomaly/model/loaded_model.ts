import { randomUUID } from 'node:crypto';
import sumBy from 'lodash/sumBy';
import { SECOND } from '../../../common/duration';
import { stringifyJson } from '../../../common/json';
import { Pacer } from '../../pacer';
import type { TaskContext } from '../../threads/task';
import type { FeedReader } from '../datafeed/feed_reader';
import { createEngine, restoreEngine } from '../detection';
import type { Engine } from '../detection';
import { ensureJobIndices } from '../results/job_documents';
import type { JobScope, ModelRef, Position, StoredJob } from '../state/job_types';
import { jobIn, jobLine, replay } from './journal';
import type { JournalWriter } from './journal';
import { ModelStates } from './model_states';
import { finishPaced } from './paced';
import { drainLines, inChunks, pack } from './packing';

/** A whole model is written once its journal would take longer than this to replay, */
export const MAX_REPLAY_MS = 12 * SECOND;
/** or more requests than this to read, */
const MAX_SEGMENTS = 500;
/** or about as much room as the model. */
export const JOURNAL_SHARE_OF_MEMORY = 0.5;
/** Input seldom packs to less than this share of its text. */
const PACKED_SHARE = 0.2;

export type ModelScope = JobScope & TaskContext;

const fingerprintOf = (job: StoredJob, { model, read_until }: Position) =>
  stringifyJson([jobLine(job), model, read_until]);

/** An engine that matches a position, and what its thread keeps with it from step to step. */
export class LoadedModel {
  /** What the index is known to hold of its categories. */
  writtenCategories?: Map<number, string>;
  reading?: { datafeed: string; reader: FeedReader; expiresAt: number };
  /** Open buckets lack what the position calls `unstored`, until that is read again. */
  lacksInput = false;
  hasMetFailure = false;
  private fingerprint = '';
  private journalledSettings?: string;

  private constructor(
    readonly engine: Engine,
    /** The id of a journal that holds for an earlier version of the job, and takes no more. */
    private readonly outdatedJournal?: string,
  ) {}

  /** The model that the thread has kept, if it is still the right one, or else the stored one. */
  static async at(scope: ModelScope, position: Position): Promise<LoadedModel> {
    const fingerprint = fingerprintOf(scope.job, position);
    const kept = scope.takeKept<LoadedModel>((one) => one.fingerprint === fingerprint);
    // The failure may have been that an index is gone.
    if (!kept || kept.hasMetFailure) await ensureJobIndices(scope);
    if (kept) return Object.assign(kept, { hasMetFailure: false });
    if (!position.model) return new LoadedModel(createEngine(scope.job));
    const model = await LoadedModel.restore(scope, position.model);
    const { unstored } = position.model;
    if (unstored) model.engine.input.restoreCounts(unstored.counts);
    model.lacksInput = unstored !== undefined;
    await scope.useMemory(model.engine.memoryBytes);
    return model;
  }

  private static async restore(scope: ModelScope, stored: ModelRef): Promise<LoadedModel> {
    const states = new ModelStates(scope);
    const pacer = new Pacer(scope.cluster.signal);
    const [chunks, segments] = await Promise.all([
      states.read(stored),
      stored.journal ? states.readJournal(stored.journal) : [],
    ]);
    const journal = drainLines(segments);
    const firstLine = journal.next().value ?? jobLine(scope.job);
    const isSameJob = firstLine === jobLine(scope.job);
    const job = isSameJob ? scope.job : jobIn(firstLine);
    const engine =
      stored.chunks > 0
        ? await finishPaced(restoreEngine(job, drainLines(chunks)), pacer)
        : createEngine(job);
    await finishPaced(replay(engine, journal), pacer);
    if (isSameJob) return new LoadedModel(engine);
    return new LoadedModel(
      await finishPaced(restoreEngine(scope.job, engine.save()), pacer),
      stored.journal?.id,
    );
  }

  /** Has the thread keep the model, for whoever next comes with this position. */
  keepAt(scope: ModelScope, position: Position): void {
    this.fingerprint = fingerprintOf(scope.job, position);
    scope.keep(this);
  }

  /** False once it is plain that writing the whole model will be the cheaper way. */
  isWorthNoting({ characters }: JournalWriter): boolean {
    return characters * PACKED_SHARE <= this.engine.memoryBytes * JOURNAL_SHARE_OF_MEMORY;
  }

  storeWhole(scope: ModelScope, generation: number): Promise<ModelRef> {
    return new ModelStates(scope).write(this.engine.save(), generation);
  }

  /** Adds to the journal. Undefined if it is time for a whole model instead. */
  async storeChanges(
    scope: ModelScope,
    before: ModelRef | undefined,
    { writer, generation, analysisMs }: Changes,
  ): Promise<ModelRef | undefined> {
    const { state_id = randomUUID(), chunks = 0, journal } = before ?? {};
    if (writer.isEmpty) return { state_id, chunks, journal };
    const replay_ms = Math.ceil((journal?.replay_ms ?? 0) + analysisMs);
    const isOutdated = journal !== undefined && journal.id === this.outdatedJournal;
    if (isOutdated || replay_ms > MAX_REPLAY_MS) return undefined;
    const hasSettings = journal && this.journalledSettings === writer.settingsLine;
    const lines = [
      ...(journal ? [] : [jobLine(scope.job)]),
      ...(hasSettings ? [] : [writer.settingsLine]),
      ...writer.finish(),
    ];
    const added = [];
    for (const text of inChunks(lines)) added.push(await pack(text));
    const segments = (journal?.segments ?? 0) + added.length;
    const bytes = (journal?.bytes ?? 0) + sumBy(added, ({ text }) => text.length);
    if (segments > MAX_SEGMENTS || bytes > this.engine.memoryBytes * JOURNAL_SHARE_OF_MEMORY) {
      return undefined;
    }
    const states = new ModelStates(scope);
    if (before && !(await states.isPresent(before))) {
      await ensureJobIndices(scope);
      return undefined;
    }
    const end = await states.append(journal, added, generation);
    this.journalledSettings = writer.settingsLine;
    return { state_id, chunks, journal: { ...end, segments, bytes, replay_ms } };
  }
}

interface Changes {
  writer: JournalWriter;
  generation: number;
  analysisMs: number;
}
