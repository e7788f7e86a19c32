import { messageOf } from '../../../common/errors';
import type { TransformConfig } from '../../../common/transform/config';
import { RejectedWrite } from '../../cluster/bulk';
import type { Step } from '../../jobs/job_kind';
import { prepareDestination, refreshDestination } from '../destination/destination_index';
import { stopMapping, tolerateMisfits } from '../destination/follow_source';
import { pipelinesOf } from '../destination/pipelines';
import { applyRetention } from '../destination/retention';
import type { FenceMemory } from '../rows/fences';
import { termsLimit } from '../rows/page_limit';
import { planRows } from '../rows/plan';
import type { Plan } from '../rows/plan';
import type { Pace } from '../rows/walk_pages';
import { sweepAfterRun } from '../verify/sweeper';
import { ChangeDetector, changedFilter } from './changes';
import type { Changed, Survey } from './changes';
import { copyRows } from './copier';
import { failureCounter } from './progress';
import type { OpenCheckpoint, Progress } from './progress';
import { takeReadings } from './readings';
import { reviewSource } from './source_review';
import { upperBound } from './upper_bound';

/** The weight of the newest checkpoint in a moving average over about ten. */
const SMOOTHING = 2 / 11;
const REBUILDING = 'The destination was deleted, so every row is computed again.';

/** Opens, advances and closes checkpoints, by changing `progress` in place. */
export class Checkpointer {
  private planned?: Promise<Plan>;
  private readonly config: TransformConfig;

  constructor(
    private readonly step: Step<TransformConfig, Progress, unknown>,
    private readonly progress: Progress,
    private readonly memory: FenceMemory,
  ) {
    this.config = step.definition;
  }

  async openBatch(): Promise<void> {
    const { documents } = await this.read();
    this.open({ total_docs: documents, pipelines: (await this.prepare()).pipelines });
  }

  /** Opens a checkpoint of a continuous transform, unless the source is as it was. */
  async openIfChanged(): Promise<void> {
    const { progress, config, step } = this;
    const { from } = progress;
    const detector = new ChangeDetector(step.cluster, config, from);
    const bound = progress.last?.upper_bound;
    const now = (progress.last_search_time = Date.now());
    const upper_bound = Math.max(upperBound(config, now), bound ?? from ?? -Infinity);
    let changed: Changed | undefined;
    if (progress.ledger && bound !== undefined) {
      changed = this.record(await detector.survey(progress.ledger, bound, upper_bound));
      if (!changed) return;
    }
    const { pipelines, isReplaced } = await this.prepare();
    await this.read(isReplaced ? undefined : changed);
    if (changed && !isReplaced) return this.open({ upper_bound, pipelines, changed });
    if (changed) step.note('warning', REBUILDING);

    const { ledger, documents } = await detector.open(upper_bound);
    progress.ledger = ledger;
    if (from === undefined) return this.open({ upper_bound, pipelines, total_docs: documents });
    const windows = [{ from, to: upper_bound }];
    this.open({ upper_bound, pipelines, changed: { windows, undated: false } });
  }

  /** Works on the open checkpoint until the deadline. A throttled transform does one page. */
  async advance(open: OpenCheckpoint, isThrottled: boolean): Promise<void> {
    if (open.phase === 'copy') {
      const [since, before] = [Date.now(), open.docs_processed];
      await this.copy(open, isThrottled);
      if (isThrottled) {
        this.progress.throttle = { since, documents: open.docs_processed - before };
        return;
      }
    }
    if (open.phase === 'sweep') await this.sweep(open);
    if (open.phase === 'finish') await this.close(open);
  }

  pace(): Pace {
    const { step, progress } = this;
    const onSetback = (error: unknown) => {
      progress.counts[failureCounter(error instanceof RejectedWrite)] += 1;
      step.note('warning', `A page failed and will be retried: ${messageOf(error)}`);
    };
    return { deadline: step.deadline, onSetback };
  }

  async deleteExpired(): Promise<void> {
    const startedAt = Date.now();
    const { deleted, nextExpiry } = await applyRetention(this.step.cluster, this.config);
    this.progress.next_expiry_at = nextExpiry;
    this.progress.counts.documents_deleted += deleted;
    if (deleted > 0) this.progress.counts.delete_time_in_ms += Date.now() - startedAt;
  }

  private plan(): Promise<Plan> {
    return (this.planned ??= planRows(this.step.cluster, this.config));
  }

  /** Notes how much the documents that a checkpoint is about to read have in each field. */
  private async read(changed?: Changed) {
    const { step, config, progress } = this;
    const before = changed && progress.readings;
    const filters = before && config.sync ? [changedFilter(config.sync.time.field, changed)] : [];
    return (progress.readings = await takeReadings(step.cluster, config, filters, before));
  }

  private async prepare() {
    const { step, config, progress } = this;
    const found = await prepareDestination(step.cluster, step.id, config.dest, () => this.plan());
    const known = progress.destination_uuid;
    progress.destination_uuid = found.uuid;
    const isReplaced = known !== undefined && found.uuid !== undefined && known !== found.uuid;
    if (known !== found.uuid)
      progress.review = progress.out_of_fields = progress.misfit = undefined;
    return { isReplaced, pipelines: pipelinesOf(config.dest.pipeline, found) };
  }

  private record({ ledger, changed, late, gone }: Survey): Changed | undefined {
    const { progress, step, config } = this;
    progress.ledger = ledger;
    if (late > 0 && !progress.late_documents) {
      step.note(
        'warning',
        `Documents arrived after the checkpoint that covers their [${config.sync?.time.field}]. Their entities are recomputed, as will be those of any more late documents. Syncing on the ingest time, or a longer delay, would cost less.`,
      );
    }
    if (late > 0) progress.late_documents = (progress.late_documents ?? 0) + late;
    if (gone > 0) {
      const { doubt = { since: Date.now(), documents_gone: 0 } } = progress;
      progress.doubt = { ...doubt, documents_gone: doubt.documents_gone + gone };
    }
    return changed;
  }

  private open(details: Pick<OpenCheckpoint, 'pipelines'> & Partial<OpenCheckpoint>): void {
    const { progress } = this;
    const started_at = (progress.changes_last_detected_at = Date.now());
    const number = (progress.last?.number ?? 0) + 1;
    progress.open = {
      number,
      started_at,
      phase: 'copy',
      docs_processed: 0,
      docs_indexed: 0,
      ...details,
    };
  }

  private async copy(open: OpenCheckpoint, onePage: boolean): Promise<void> {
    const { config, progress } = this;
    const { cluster, id } = this.step;
    const [plan, limit] = await Promise.all([
      this.plan(),
      open.changed ? termsLimit(cluster, config.source.index) : Infinity,
    ]);
    if (progress.review?.signature !== plan.fields.signature) {
      progress.review = await reviewSource(cluster, id, plan);
    }
    const pageSize = this.step.pageSize(Math.min(plan.pageSize, limit));
    const copy = {
      cluster,
      id,
      config,
      plan,
      pageSize,
      open,
      counts: progress.counts,
      memory: this.memory,
    };
    const pace = onePage ? { deadline: { hasPassed: () => true } } : this.pace();
    const isDone = await copyRows(copy, pace).catch(async (error: unknown) => {
      const misfit = await tolerateMisfits(cluster, plan, error);
      if (misfit) progress.misfit = misfit;
      else if (await stopMapping(cluster, config, error)) progress.out_of_fields = true;
      else throw error;
    });
    if (!isDone) return;
    // A batch that runs again must end as a first run would, without the rows it no longer gives.
    open.phase = !config.sync && (open.number > 1 || progress.doubt) ? 'sweep' : 'finish';
  }

  private async sweep(open: OpenCheckpoint): Promise<void> {
    const { cluster, id, deadline } = this.step;
    const plan = await this.plan();
    const { position, deleted } = await sweepAfterRun(
      { cluster, id, config: this.config, plan, pageSize: this.step.pageSize(plan.pageSize) },
      open,
      deadline,
    );
    this.progress.counts.documents_deleted += deleted;
    open.sweep = position;
    if (!position) open.phase = 'finish';
  }

  private async close(open: OpenCheckpoint): Promise<void> {
    const { progress, step, config } = this;
    // An index that is deleted under a run comes back at the next write, with only the later rows.
    if (!open.changed && (await this.prepare()).isReplaced) {
      step.note('warning', REBUILDING);
      progress.open = { ...open, phase: 'copy', docs_processed: 0, docs_indexed: 0 };
      return;
    }
    await refreshDestination(step.cluster, config.dest.index);
    if (config.retention_policy) await this.deleteExpired();
    const { number, started_at, upper_bound, docs_indexed, docs_processed } = open;
    const { counts } = progress;
    const blend = (name: keyof typeof counts, value: number) =>
      (counts[name] += (value - counts[name]) * (number === 1 ? 1 : SMOOTHING));
    blend('exponential_avg_checkpoint_duration_ms', Date.now() - started_at);
    blend('exponential_avg_documents_indexed', docs_indexed);
    blend('exponential_avg_documents_processed', docs_processed);
    progress.last = { number, started_at, upper_bound };
    progress.open = undefined;
    if (!config.sync) progress.doubt = undefined;
    // A continuous transform would otherwise push everything else out of its messages.
    if (!config.sync || number <= 10 || number % 100 === 0) {
      step.note(
        'info',
        `Finished checkpoint ${number}. Rows written: ${docs_indexed}. Documents read: ${docs_processed}.`,
      );
    }
  }
}
