import { EuiPanel, EuiTitle, useEuiTheme } from '@elastic/eui';
import React from 'react';
import { DAY, HOUR, MINUTE, SECOND, WEEK } from '../../../common/duration';
import { useSearch } from '../../api/cluster_hooks';
import { countOf } from '../../components/format';
import { QueryResult } from '../../components/query_result';
import type { TimeBounds } from '../../components/time_range';
import { useDebounced } from '../../components/use_debounced';
import { CountChart } from '../jobs/count_chart';
import { indicesOf } from './draft';
import type { Draft } from './draft';

const MAX_BARS = 200;
const ROUND_INTERVALS = [SECOND, 10 * SECOND, MINUTE, 10 * MINUTE, HOUR, 3 * HOUR, 12 * HOUR, DAY];

interface Histogram {
  times: { buckets: Array<{ key: number; doc_count: number }> };
}

function intervalFor({ from, to }: TimeBounds): number {
  const least = (to - from) / MAX_BARS;
  return ROUND_INTERVALS.find((interval) => interval >= least) ?? Math.ceil(least / WEEK) * WEEK;
}

interface SourceChartProps {
  draft: Draft;
  timeField: string;
  bounds: TimeBounds;
}

/** The documents that the job would read, over time. */
export function SourceChart({ draft, timeField: field, bounds }: SourceChartProps) {
  const { colors } = useEuiTheme().euiTheme;
  const { query = { match_all: {} }, runtime_mappings } = draft.datafeed_config ?? {};
  const interval = intervalFor(bounds);
  const range = { range: { [field]: { gte: bounds.from, lt: bounds.to, format: 'epoch_millis' } } };
  const search = useSearch<Histogram>(
    indicesOf(draft),
    useDebounced({
      size: 0,
      runtime_mappings,
      query: { bool: { filter: [query, range] } },
      aggs: { times: { date_histogram: { field, fixed_interval: `${interval}ms` } } },
    }),
  );
  return (
    <EuiPanel hasBorder>
      <QueryResult query={search} subject="the documents" height={244}>
        {({ aggregations }) => {
          const buckets = aggregations?.times.buckets ?? [];
          const total = buckets.reduce((sum, { doc_count }) => sum + doc_count, 0);
          const points = buckets.map(({ key, doc_count }): [number, number] => [key, doc_count]);
          return (
            <>
              <EuiTitle size="xxs">
                <h2>{countOf(total, 'document')}</h2>
              </EuiTitle>
              <CountChart
                label="Documents over time"
                intervalMs={interval}
                series={[{ name: 'Documents', color: colors.primary, points }]}
              />
            </>
          );
        }}
      </QueryResult>
    </EuiPanel>
  );
}
