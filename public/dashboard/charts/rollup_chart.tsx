import React from 'react';
import type { Filter, Visualization } from '../../../common/dashboard/saved_items';
import { isSameZone } from '../../../common/date_interval';
import type { RollupSearchResponse } from '../../../common/rollup/types';
import { formatMinute } from '../../components/format';
import { QueryResult } from '../../components/query_result';
import type { TimeBounds } from '../../components/time_range';
import { useHost } from '../../host';
import type { RollupSource } from '../library';
import { chosenInterval } from './answerable';
import { ChartFrame, ChartMessage } from './chart_frame';
import { toRows } from './chart_rows';
import type { ChartAggregations } from './chart_rows';
import { Figures } from './figures';
import { RowsTable } from './rows_table';
import { planSearch } from './search_plan';
import type { SearchPlan } from './search_plan';
import { useRollupSearch } from './use_rollup_search';
import { XyChart } from './xy_chart';

interface RollupChartProps {
  chart: Visualization;
  source: RollupSource;
  bounds: TimeBounds;
  filters?: Filter[];
  /** Shows the numbers behind the chart instead. */
  asTable?: boolean;
  onBrush?(bounds: TimeBounds): void;
  /** A term was clicked. */
  onFilter?(filters: Filter[]): void;
}

function describeInterval(
  { interval, timeZone }: SearchPlan,
  chart: Visualization,
  shownZone: string,
) {
  if (!interval) return [];
  const zone = isSameZone(timeZone, shownZone) ? '' : `, by the clock of ${timeZone}`;
  const wanted = chosenInterval(chart.axis);
  const widened =
    wanted && wanted.millis < interval.millis ? ` (${wanted.text} would be too many to draw)` : '';
  return [`Per ${interval.text}${zone}${widened}.`];
}

function Answer(
  props: RollupChartProps & { plan: SearchPlan; answer: RollupSearchResponse<ChartAggregations> },
) {
  const { chart, source, plan, answer, asTable, onBrush, onFilter } = props;
  const { timeZone } = useHost();
  const rows = answer.aggregations
    ? toRows(answer.aggregations, chart.measures, chart.axis?.kind === 'terms')
    : [];
  const { rolled_until: end, warnings } = answer.rollup;
  const endsInRange = end !== null && end < plan.bounds.to;
  const hasRaw = source.raw_indices.length > 0;
  const ending = `Rolled data ends at ${formatMinute(end, timeZone)}${hasRaw ? '; raw data follows' : ''}.`;
  const notes = [
    ...describeInterval(plan, chart, timeZone),
    ...(endsInRange ? [ending] : []),
    ...warnings.map(({ reason }) => reason),
  ];

  function content() {
    if (rows.length === 0) return <ChartMessage>No data in this time range.</ChartMessage>;
    if (asTable || chart.type === 'table') return <RowsTable {...{ chart, rows, onFilter }} />;
    if (chart.type === 'gauge' || chart.type === 'metric')
      return <Figures {...{ chart, rows, onFilter }} />;
    const rawFrom = endsInRange && hasRaw && end > plan.bounds.from ? end : undefined;
    return <XyChart {...{ chart, rows, plan, rawFrom, onBrush, onFilter }} />;
  }
  return (
    <ChartFrame label={chart.title || 'Chart'} ignoredFilters={plan.ignoredFilters} notes={notes}>
      {content()}
    </ChartFrame>
  );
}

/** A visualization, drawn to fill its parent. */
export function RollupChart(props: RollupChartProps) {
  const { chart, source, bounds, filters = [] } = props;
  const plan = planSearch(
    source.jobs.map(({ config, expired_until }) => ({ ...config, expired_until })),
    chart,
    bounds,
    filters,
  );
  const query = useRollupSearch<ChartAggregations>(source, plan?.body);
  if (!plan) {
    return (
      <ChartMessage>
        No rollup that you can read in {source.rollup_index} has what this chart needs.
      </ChartMessage>
    );
  }
  return (
    <QueryResult query={query} subject="the chart">
      {(answer) => <Answer {...props} plan={plan} answer={answer} />}
    </QueryResult>
  );
}
