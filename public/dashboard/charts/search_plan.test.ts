import { DAY, HOUR } from '../../../common/duration';
import { coarse, fine } from '../../../test/support/rollup_configs';
import { offeredMeasures, offeredSplits } from './answerable';
import { planSearch } from './search_plan';

const overTime = { measures: [{ metric: 'sum', field: 'bytes' }], axis: { kind: 'time' } };

it('offers only what one job can answer together with the rest of the chart', () => {
  const byHost = { ...overTime, split: { field: 'host', size: 5 } };
  expect(offeredMeasures([fine, coarse], byHost).map(({ metric }) => metric)).toEqual([
    'count',
    'sum',
  ]);
  const average = { measures: [{ metric: 'avg', field: 'bytes' }] };
  expect(offeredSplits([fine, coarse], average).map(({ field }) => field)).toEqual(['region']);
});

it('picks a multiple of the stored interval, and widens the range to whole buckets', () => {
  const plan = planSearch([fine], overTime, { from: HOUR, to: 30 * DAY }, []);
  const stored = 7 * 60_000;
  expect([
    plan.interval.millis % stored,
    plan.bounds.from % stored,
    plan.bounds.to % stored,
  ]).toEqual([0, 0, 0]);
  expect(plan.bounds.from).toBeLessThanOrEqual(HOUR);
  expect(plan.bounds.to).toBeGreaterThanOrEqual(30 * DAY);
});

it('moves to a job that can apply a filter, and owns up to those that none can', () => {
  const filters = [
    { field: 'region', value: '' },
    { field: 'host', value: 'a' },
  ];
  const plan = planSearch([fine, coarse], overTime, { from: 0, to: DAY }, filters);
  expect(plan.interval.text).toBe('1d');
  expect(plan.body.query.bool.filter[1]).toEqual({ terms: { region: [''] } });
  expect(plan.ignoredFilters).toEqual([filters[1]]);
});
