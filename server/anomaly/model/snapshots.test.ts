import { DAY } from '../../../common/duration';
import { expiredSnapshots } from './snapshots';

const expiredDays = (days: number[], retained: number[], all: number, daily: number) =>
  expiredSnapshots(
    days.map((day) => ({ timestamp: day * DAY, retain: retained.includes(day) })),
    { model_snapshot_retention_days: all, daily_model_snapshot_retention_after_days: daily },
  ).map(({ timestamp }) => timestamp / DAY);

describe('expiredSnapshots', () => {
  it('keeps the latest day whole, then the first of each day, then none', () => {
    expect(expiredDays([1, 15.25, 15.5, 19.75, 20.25, 20.5], [], 10, 1)).toEqual([1, 15.5]);
  });

  it('spares those that are retained, and always the newest', () => {
    expect(expiredDays([1, 2, 3], [1], 0, 0)).toEqual([2]);
  });
});
