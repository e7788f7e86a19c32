import type { Archive } from './archive';
import { median } from './numeric';

const PEAKS = 16;
/** A peak stands for all the values within this many buckets after it. */
const EPISODE = 32;
/** A peak is forgotten after this many buckets. */
const HORIZON = 8000;
/** A gap between peaks counts for at most this many median gaps. */
const WIDEST_GAP = 6;
/** The peaks as high as a value multiply its probability by this power of their number. */
const SEEN_BEFORE = 3;
/** Peaks with this share of a value's excess are of its kind. */
const ALIKE = 0.75;
/** However far out, a kind of peak is no less probable than this power of its frequency. */
const RECURRENCE = 2.5;

const gaps = new Float64Array(PEAKS - 1);

/**
 * The highest peaks that a stream has reached, and how surprising a new value is beside them,
 * by the peaks-over-threshold method: excesses over the lowest peak kept are generalised Pareto.
 */
export class PeakMemory {
  /** The peaks, highest first, then the bucket of each. */
  private readonly peaks = new Float32Array(2 * PEAKS).fill(-Infinity, 0, PEAKS);
  /** The lowest peak kept, or −Infinity until there are enough. */
  threshold = -Infinity;
  /** The top of the episode under way. It joins the peaks when the episode ends. */
  open = -Infinity;
  openUntil = Infinity;

  /** `least` is added to the mean excess. `shape` is the Pareto shape, 0 for an exponential tail. */
  surprise(value: number, bucket: number, least: number, shape: number): number {
    const excess = value - this.threshold;
    const units = excess / (this.meanExcess(least) + least);
    const span = Math.min(bucket, HORIZON);
    const surprise =
      Math.log(span / PEAKS) +
      (shape > 0 ? Math.log1p(shape * units) / shape : units) -
      SEEN_BEFORE * Math.log(1 + this.countFrom(value));
    const alike = this.countFrom(this.threshold + ALIKE * excess);
    return alike === 0 ? surprise : Math.min(surprise, RECURRENCE * Math.log(span / alike));
  }

  /** `isIncident` keeps the episode open, so that a long incident leaves one peak. */
  learn(value: number, bucket: number, isIncident: boolean): void {
    if (bucket > this.openUntil && !isIncident) this.closeEpisode(bucket);
    if (value > this.threshold && value > this.open) {
      this.open = value;
      // Episodes start short, so that a young series has peaks to judge by.
      this.openUntil = bucket + Math.min(EPISODE, bucket / (2 * PEAKS));
    }
  }

  /** Swaps each peak past the horizon for the one expected next below the threshold. */
  forget(bucket: number): void {
    const { peaks } = this;
    if (this.threshold === -Infinity) return;
    for (let i = PEAKS - 1; i >= 0; i--) {
      if (bucket - peaks[PEAKS + i]! <= HORIZON) continue;
      this.threshold = Math.fround(this.threshold - this.meanExcess(0) / PEAKS);
      peaks.copyWithin(i, i + 1, PEAKS).copyWithin(PEAKS + i, PEAKS + i + 1);
      peaks[PEAKS - 1] = this.threshold;
      peaks[2 * PEAKS - 1] = bucket - HORIZON / 2;
    }
  }

  persist(archive: Archive): void {
    archive.array(this.peaks);
    archive.fields<PeakMemory>(this, 'threshold', 'open', 'openUntil');
  }

  private countFrom(value: number): number {
    let count = 0;
    while (count < PEAKS && this.peaks[count]! >= value) count++;
    return count;
  }

  private closeEpisode(bucket: number): void {
    const { peaks, open } = this;
    let i = PEAKS - 1;
    for (; i > 0 && peaks[i - 1]! < open; i--) {
      peaks[i] = peaks[i - 1]!;
      peaks[PEAKS + i] = peaks[PEAKS + i - 1]!;
    }
    peaks[i] = open;
    peaks[PEAKS + i] = bucket;
    this.threshold = peaks[PEAKS - 1]!;
    this.open = -Infinity;
    this.openUntil = Infinity;
  }

  /**
   * In an exponential tail the gap below the nth peak, times n, is a sample of the mean excess
   * (Rényi). Limiting each keeps past incidents from passing for the tail.
   */
  private meanExcess(least: number): number {
    for (let i = 0; i < gaps.length; i++) gaps[i] = (i + 1) * (this.peaks[i]! - this.peaks[i + 1]!);
    const limit = WIDEST_GAP * (median(gaps) + least);
    let sum = 0;
    for (let i = 0; i < gaps.length; i++) sum += Math.min(gaps[i]!, limit);
    return sum / gaps.length;
  }
}
