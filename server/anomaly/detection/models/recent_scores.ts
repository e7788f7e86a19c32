import minBy from 'lodash/minBy';

/** In buckets. */
const MEMORY = 24;
const MAX_MARKS = 24;

export const RECENT_SCORES_BYTES = 24 * MAX_MARKS;

/** A signed distance from the typical value, the score that it got, and in which bucket. */
type Mark = [distance: number, score: number, bucket: number];

export type SavedScores = Mark[];

const exceeds = (distance: number, other: number) => distance / other > 1;

/**
 * What a population's latest anomalies scored. Each one is a precedent that makes the next less
 * surprising, so without this a member that gets steadily worse would fall silent.
 */
export class RecentScores {
  constructor(private marks: Mark[] = []) {}

  save(): SavedScores {
    return this.marks;
  }

  /** The highest score that a lesser distance on the same side has lately had. */
  leastFor(distance: number, now: number): number {
    let least = 0;
    for (const [other, score, bucket] of this.marks) {
      if (now - bucket <= MEMORY && exceeds(distance, other)) least = Math.max(least, score);
    }
    return least;
  }

  note(distance: number, score: number, now: number): void {
    if (score <= 0 || !Number.isFinite(distance)) return;
    const outdoes = ([near, high, late]: Mark, [far, low, early]: Mark) =>
      far / near >= 1 && high >= low && late >= early;
    const mark: Mark = [distance, score, now];
    if (this.marks.some((other) => outdoes(other, mark))) return;
    const kept = this.marks.filter((other) => now - other[2] < MEMORY && !outdoes(mark, other));
    kept.push(mark);
    const spare = kept.length > MAX_MARKS && minBy(kept, (other) => other[1]);
    this.marks = kept.filter((other) => other !== spare);
  }
}
