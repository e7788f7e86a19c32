import sortBy from 'lodash/sortBy';
import sortedLastIndex from 'lodash/sortedLastIndex';
import type { BacktestResponse } from '../../../common/anomaly/drafts';
import type { Lanes } from '../../../common/anomaly/explorer';
import { cellEdges, chooseInterval } from '../../../common/anomaly/explorer_grid';
import { entitiesOf } from '../../../common/anomaly/explorer_records';
import type { AnomalyRecord } from '../../../common/anomaly/results';
import { SECOND } from '../../../common/duration';
import { nameOf, notableRecords } from './backtest_series';

const MAX_LANES = 8;
const MAX_CELLS = 60;

export const culpritOf = (record: AnomalyRecord, backtest: BacktestResponse) =>
  entitiesOf(record)
    .map((entity) => nameOf(entity, backtest))
    .join(', ');

/** When each of the worst entities was unusual, for jobs that have no series to draw. */
export function lanesOf(
  backtest: BacktestResponse,
  zone: string,
): Pick<Lanes, 'edges' | 'lanes' | 'basis'> {
  const span = backtest.bucket_span * SECOND;
  const { buckets } = backtest;
  const range = { from: buckets[0]?.timestamp ?? 0, to: (buckets.at(-1)?.timestamp ?? 0) + span };
  const edges = cellEdges(range, chooseInterval(range, span, MAX_CELLS), span, zone);
  const lanes = new Map<string, number[]>();
  for (const record of sortBy(notableRecords(backtest), ({ record_score }) => -record_score)) {
    const value = culpritOf(record, backtest);
    if (value && !lanes.has(value) && lanes.size < MAX_LANES) {
      lanes.set(
        value,
        edges.slice(1).map(() => 0),
      );
    }
    const scores = lanes.get(value);
    const cell = sortedLastIndex(edges, record.timestamp) - 1;
    if (scores?.[cell] === 0) scores[cell] = record.record_score;
  }
  return {
    edges,
    basis: 'record',
    lanes: [...lanes].map(([value, scores]) => ({ value, scores })),
  };
}
