import type {
  DifferenceCounts,
  RowDifference,
  Verification,
} from '../../../common/transform/responses';

export type Findings = Omit<Verification, 'id' | 'runner' | 'took'>;

export interface Tally extends DifferenceCounts {
  rows_checked: number;
  pending: number;
  foreign: number;
}

export const emptyTally = (): Tally => ({
  rows_checked: 0,
  missing: 0,
  stale: 0,
  orphaned: 0,
  pending: 0,
  foreign: 0,
});

/** Counts every difference, and keeps the first few of each kind. */
export class Report {
  constructor(
    readonly tally: Tally = emptyTally(),
    private readonly size = 0,
    private readonly examples: RowDifference[] = [],
  ) {}

  add(difference: RowDifference): void {
    if (++this.tally[difference.kind] <= this.size) this.examples.push(difference);
  }

  summary() {
    const { missing, stale, orphaned } = this.tally;
    return {
      consistent: missing + stale + orphaned === 0,
      ...this.tally,
      differences: this.examples,
    };
  }
}
