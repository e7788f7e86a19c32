import type { ModelSizeStats } from '../../../common/anomaly/results';

/** Beyond this share of the limit, idle series are pruned sooner. */
export const SOFT_SHARE = 0.7;

export interface SavedBudget {
  failedBuckets: number;
  exceededBytes: number;
  /** The room that was left at the last refusal. */
  roomBytes: number;
  peakBytes: number;
}

/** Holds a job to its `model_memory_limit`. A model is admitted at the size it can grow to. */
export class MemoryBudget {
  private reserved = 0;
  private refusedInBucket = 0;
  private history: SavedBudget = { failedBuckets: 0, exceededBytes: 0, roomBytes: 0, peakBytes: 0 };

  constructor(private readonly limit: number) {}

  get reservedBytes(): number {
    return this.reserved;
  }

  get isTight(): boolean {
    return this.reserved > SOFT_SHARE * this.limit;
  }

  /** Whether something has been refused, and no room made since. */
  get isFull(): boolean {
    return this.history.exceededBytes > 0;
  }

  tryReserve(bytes: number): boolean {
    const fits = this.reserved + bytes <= this.limit;
    if (fits) this.reserved += bytes;
    else this.refusedInBucket += bytes;
    return fits;
  }

  /** Takes or, if negative, returns bytes whatever the limit. */
  adjust(bytes: number): void {
    this.reserved += bytes;
  }

  endBucket(usedBytes: number): void {
    const { history } = this;
    const room = this.limit - this.reserved;
    history.peakBytes = Math.max(history.peakBytes, usedBytes);
    if (this.refusedInBucket > 0) {
      history.failedBuckets++;
      // Pruning may have made room since the refusal.
      history.exceededBytes = Math.max(this.refusedInBucket - room, 0);
      history.roomBytes = room;
    } else if (room > history.roomBytes + this.limit / 100) history.exceededBytes = 0;
    this.refusedInBucket = 0;
  }

  stats(usedBytes: number) {
    const { failedBuckets, exceededBytes, peakBytes } = this.history;
    const relaxed = this.isTight ? 'soft_limit' : 'ok';
    return {
      model_bytes: usedBytes,
      peak_model_bytes: Math.max(peakBytes, usedBytes),
      model_bytes_exceeded: exceededBytes,
      model_bytes_memory_limit: this.limit,
      bucket_allocation_failures_count: failedBuckets,
      memory_status: this.isFull ? 'hard_limit' : relaxed,
    } satisfies Partial<ModelSizeStats>;
  }

  save(): SavedBudget {
    return this.history;
  }

  restore(saved: SavedBudget): void {
    this.history = saved;
  }
}
