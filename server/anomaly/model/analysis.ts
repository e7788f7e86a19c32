import { Pacer } from '../../pacer';
import { isEmptyChunk } from '../datafeed/extractor';
import type { Chunk } from '../datafeed/extractor';
import { createEngine, restoreEngine } from '../detection';
import type { BucketResults, Engine, LiveSettings } from '../detection';
import type { Checkpoint, JobScope } from '../state/job_types';
import { ensureJobIndices } from '../results/job_documents';
import { ResultWriter } from '../results/result_writer';
import { ModelStates } from './model_states';
import { feedPaced, finishPaced } from './paced';

const DOCUMENTS_PER_BATCH = 5000;
/** A step whose time went on searching still analyses this long, or it would store a model for one bucket. */
const LEAST_SHARE_OF_STEP = 0.1;

/** An engine that matches a checkpoint, and what the index is known to hold of its categories. */
export interface LoadedModel {
  engine: Engine;
  writtenCategories?: Map<number, string>;
}

export async function loadModel(scope: JobScope, { position }: Checkpoint): Promise<LoadedModel> {
  await ensureJobIndices(scope);
  if (!position.model) return { engine: createEngine(scope.job) };
  const lines = await new ModelStates(scope).read(position.model);
  const pacer = new Pacer(scope.cluster.signal);
  return { engine: await finishPaced(restoreEngine(scope.job, lines), pacer) };
}

/** One stretch of work on a job's model, from one checkpoint to the next. */
export class Analysis {
  readonly engine: Engine;
  /** Every document before this time has been fed or skipped. */
  readUntil: number | undefined;
  hasChanged = false;
  private lastDataAt: number | undefined;
  private analysisMs = 0;
  private batch: BucketResults[] = [];
  private batchSize = 0;
  private readonly writer: ResultWriter;
  private readonly pacer: Pacer;

  constructor(
    private readonly scope: JobScope,
    private readonly checkpoint: Checkpoint,
    private readonly model: LoadedModel,
    settings: LiveSettings,
  ) {
    this.engine = model.engine;
    this.engine.configure(settings);
    this.readUntil = checkpoint.position.read_until;
    this.lastDataAt = checkpoint.last_data_at;
    this.writer = new ResultWriter(scope);
    this.pacer = new Pacer(scope.cluster.signal);
  }

  async feed(chunk: Pick<Chunk, 'rows' | 'summaries'> & { until?: number }): Promise<void> {
    await feedPaced(this.engine, chunk, this.pacer);
    this.moveTo(chunk.until);
    if (isEmptyChunk(chunk)) return;
    this.hasChanged = true;
    this.lastDataAt = Date.now();
  }

  /** Finalises the buckets that end by `time`. False if it was told to stop on the way. */
  async closeBuckets(time: number | undefined, shouldStop = () => false): Promise<boolean> {
    if (time === undefined) return true;
    const leastMs = this.scope.settings.stepMs * LEAST_SHARE_OF_STEP;
    let sliceStart = performance.now();
    for (const results of this.engine.advance(time)) {
      this.analysisMs += performance.now() - sliceStart;
      if (results) {
        await this.queue(results);
        if (this.analysisMs >= leastMs && shouldStop()) return false;
      }
      if (this.pacer.isDue()) await this.pacer.pause();
      sliceStart = performance.now();
    }
    return true;
  }

  /** Passes over everything before the first bucket that starts at or after `time`. */
  async skipTo(time: number): Promise<void> {
    await this.writeBatch();
    this.engine.skipTo(time);
    this.moveTo(this.engine.closedUntil);
    this.hasChanged = true;
  }

  async writeInterim(isWanted: (bucketStart: number) => boolean = () => true): Promise<void> {
    await this.writeBatch();
    const open: BucketResults[] = [];
    for (const results of this.engine.interim()) {
      if (results && isWanted(results.bucket.timestamp)) open.push(results);
      if (this.pacer.isDue()) await this.pacer.pause();
    }
    await this.writer.writeInterim(open);
  }

  /** Stores the results and then the model, and gives the checkpoint that refers to them. */
  async save(): Promise<Checkpoint> {
    const { checkpoint, engine } = this;
    await this.writeBatch();
    await this.writeCategories();
    const moved = { ...checkpoint.position, read_until: this.readUntil };
    if (!this.hasChanged) return { ...checkpoint, position: moved };
    const generation = checkpoint.generation + 1;
    const analysis_ms = checkpoint.timing.analysis_ms + this.analysisMs;
    return {
      ...checkpoint,
      generation,
      last_data_at: this.lastDataAt,
      timing: { ...checkpoint.timing, analysis_ms },
      position: {
        ...moved,
        model: await new ModelStates(this.scope).write(engine.save(), generation),
        closed_until: engine.closedUntil,
        data_counts: engine.dataCounts(),
        model_size_stats: { ...engine.modelSizeStats(), log_time: Date.now() },
      },
    };
  }

  private moveTo(time: number | undefined): void {
    if (time !== undefined) this.readUntil = Math.max(time, this.readUntil ?? time);
  }

  private async queue(results: BucketResults): Promise<void> {
    const { records, influencers, modelPlots } = results;
    this.hasChanged = true;
    this.moveTo(this.engine.closedUntil);
    this.batch.push(results);
    this.batchSize += 1 + records.length + influencers.length + modelPlots.length;
    if (this.batchSize >= DOCUMENTS_PER_BATCH) await this.writeBatch();
  }

  private async writeBatch(): Promise<void> {
    const { batch } = this;
    this.batch = [];
    this.batchSize = 0;
    await this.writer.writeFinal(batch);
  }

  private async writeCategories(): Promise<void> {
    if (!this.scope.job.analysis_config.categorization_field_name) return;
    const known = this.model.writtenCategories;
    const current = new Map<number, string>();
    const changed = [];
    let lastId = 0;
    for (const category of this.engine.categories()) {
      const text = JSON.stringify(category);
      current.set(category.category_id, text);
      lastId = Math.max(lastId, category.category_id);
      if (known?.get(category.category_id) !== text) changed.push(category);
      if (this.pacer.isDue()) await this.pacer.pause();
    }
    // A model that was just loaded may have gone back to before some categories were found.
    if (!known) await this.writer.deleteCategoriesAfter(lastId);
    await this.writer.writeCategories(changed);
    this.model.writtenCategories = current;
  }
}
