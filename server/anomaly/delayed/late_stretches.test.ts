import { DAY, MINUTE } from '../../../common/duration';
import { findLateStretches, suggestQueryDelay } from './late_stretches';

const bucketsMissing = (...missing: number[]) =>
  missing.map((count, i) => ({ timestamp: i * MINUTE, event_count: 10, source_count: 10 + count }));

describe('findLateStretches', () => {
  it('joins neighbours, and takes deleted documents for none', () => {
    expect(findLateStretches(bucketsMissing(0, 2, 3, -4, 1), MINUTE, [], 6 * MINUTE)).toEqual([
      { from: MINUTE, to: 3 * MINUTE, missing: 5, seen_at: 6 * MINUTE, delay: 5 * MINUTE },
      { from: 4 * MINUTE, to: 5 * MINUTE, missing: 1, seen_at: 6 * MINUTE, delay: 2 * MINUTE },
    ]);
  });

  it('suggests no delay for a backfill', () => {
    const old = findLateStretches(bucketsMissing(2), MINUTE, [], 2 * DAY);
    expect(suggestQueryDelay(old, MINUTE)).toBeUndefined();
  });

  it('does not make known documents later by looking again', () => {
    const known = findLateStretches(bucketsMissing(2), MINUTE, [], 5 * MINUTE);
    expect(findLateStretches(bucketsMissing(2), MINUTE, known, 60 * MINUTE)).toEqual(known);
    expect(suggestQueryDelay(known, MINUTE)).toBe('6m');
    expect(suggestQueryDelay(known, 10 * MINUTE)).toBe('11m');
  });
});
