import type { ModelSnapshot } from '../../../common/anomaly/api';
import { DAY } from '../../../common/duration';
import { documentId } from '../../cluster/bulk';
import type { Checkpoint, JobScope, ModelRef, Position } from '../state/job_types';
import { JobDocuments, ofType } from '../results/job_documents';
import { stamped } from '../results/stored_results';
import { isWhole, ModelStates } from './model_states';

export interface StoredSnapshot {
  snapshot_id: string;
  timestamp: number;
  description: string;
  retain: boolean;
  position: Position & { model: ModelRef };
  /** The job has since gone back to before it, so it lacks what the replay took in. */
  superseded?: boolean;
}

export const readUntilOf = ({ position }: { position: Position }) =>
  position.read_until ?? -Infinity;

export function describeSnapshot(job_id: string, snapshot: StoredSnapshot): ModelSnapshot {
  const { snapshot_id, timestamp, description, retain, position } = snapshot;
  return {
    job_id,
    snapshot_id,
    timestamp,
    description,
    retain,
    snapshot_doc_count: position.model.chunks,
    latest_record_time_stamp: position.data_counts?.latest_record_timestamp,
    latest_result_time_stamp: position.data_counts?.latest_bucket_timestamp,
    model_size_stats: position.model_size_stats,
  };
}

interface Retention {
  model_snapshot_retention_days: number;
  daily_model_snapshot_retention_after_days?: number;
}

/** Ages count from the newest snapshot. Past the daily limit, each day keeps its first. */
export function expiredSnapshots<Snapshot extends Pick<StoredSnapshot, 'timestamp' | 'retain'>>(
  oldestFirst: Snapshot[],
  retention: Retention,
): Snapshot[] {
  const newest = oldestFirst.at(-1)?.timestamp ?? 0;
  const { model_snapshot_retention_days: days } = retention;
  const { daily_model_snapshot_retention_after_days: allDays = days } = retention;
  const dayOf = ({ timestamp }: Snapshot) => Math.floor(timestamp / DAY);
  return oldestFirst.filter((snapshot, i) => {
    const age = (newest - snapshot.timestamp) / DAY;
    const previous = oldestFirst[i - 1];
    const isFirstOfDay = !previous || dayOf(previous) !== dayOf(snapshot);
    return !snapshot.retain && (age > days || (age > allDays && !isFirstOfDay));
  });
}

/** A snapshot is a position whose model state is kept when the job moves on. */
export class Snapshots {
  private readonly results: JobDocuments;

  constructor(private readonly scope: JobScope) {
    this.results = JobDocuments.results(scope);
  }

  /** Oldest first. */
  async list(): Promise<StoredSnapshot[]> {
    const found = await this.results.findAll<StoredSnapshot>([ofType('model_snapshot')]);
    return found.map(({ document }) => document).sort((a, b) => a.timestamp - b.timestamp);
  }

  /** Keeps the checkpoint's model, stored whole, as a snapshot, and notes that in the checkpoint. */
  async take(checkpoint: Checkpoint, description: string): Promise<Checkpoint> {
    const { model } = checkpoint.position;
    if (!model || !isWhole(model)) return checkpoint;
    const now = Date.now();
    let snapshot = await this.of(model);
    if (!snapshot) {
      const position = { ...checkpoint.position, model };
      snapshot = { snapshot_id: `${now}`, timestamp: now, description, retain: false, position };
      await this.save([snapshot]);
    }
    return { ...checkpoint, last_snapshot: { id: snapshot.snapshot_id, at: now } };
  }

  save(snapshots: StoredSnapshot[]): Promise<void> {
    const header = { job_id: this.scope.job.job_id, result_type: 'model_snapshot' };
    return this.results.write(
      snapshots.map((snapshot) => ({
        id: this.idOf(snapshot.position.model),
        document: stamped({ ...snapshot, ...header }),
      })),
    );
  }

  /** Leaves the model states alone, as the job may be using one. */
  forget(snapshots: StoredSnapshot[]): Promise<void> {
    return this.results.deleteIds(snapshots.map(({ position }) => this.idOf(position.model)));
  }

  /** Deletes the state that a job has moved on from, unless a snapshot shares it. */
  async release(before: Position, after: Position): Promise<void> {
    const { model } = before;
    if (!model || model.state_id === after.model?.state_id) return;
    const states = new ModelStates(this.scope);
    if (model.journal) await states.deleteJournal(model.journal);
    if (model.chunks > 0 && !(await this.of(model))) await states.delete(model);
  }

  private of(model: ModelRef): Promise<StoredSnapshot | undefined> {
    return this.results.get<StoredSnapshot>(this.idOf(model));
  }

  private idOf({ state_id }: ModelRef): string {
    return `snapshot-${documentId(this.scope.job.job_id, state_id)}`;
  }
}
