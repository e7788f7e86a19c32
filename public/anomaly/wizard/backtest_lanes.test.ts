import { HOUR } from '../../../common/duration';
import { lanesOf } from './backtest_lanes';

const record = (over_field_value: string, hour: number, record_score: number) => ({
  over_field_name: 'client',
  over_field_value,
  timestamp: hour * HOUR,
  record_score,
});

it('gives the worst entities a lane each, with the worst score in the cell that holds it', () => {
  const backtest: any = {
    bucket_span: 3600,
    buckets: [0, 1, 2].map((hour) => ({ timestamp: hour * HOUR })),
    categories: [],
    records: [record('0', 0, 10), record('', 2, 30), record('', 2, 90), record('quiet', 1, 1)],
  };
  expect(lanesOf(backtest, 'UTC').lanes).toEqual([
    { value: '(empty)', scores: [0, 0, 90] },
    { value: '0', scores: [10, 0, 0] },
  ]);
});
