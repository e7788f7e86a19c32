import { Axis, Chart, HistogramBarSeries, Position, ScaleType, Settings } from '@elastic/charts';
import React from 'react';
import { formatCompact, formatNumber } from '../../components/format';
import { formatMoment, formatTick } from '../../components/time_labels';
import { useHost } from '../../host';

export interface CountSeries {
  name: string;
  color: string;
  points: Array<[time: number, count: number]>;
}

interface CountChartProps {
  label: string;
  /** Stacked, the first at the bottom. */
  series: CountSeries[];
  intervalMs: number;
}

/** Documents over time. */
export function CountChart({ label, series, intervalMs }: CountChartProps) {
  const { chartTheme, timeZone } = useHost();
  const drawn = series[0]?.points ?? [];
  const range = { from: drawn[0]?.[0] ?? 0, to: (drawn.at(-1)?.[0] ?? 0) + intervalMs };
  return (
    <Chart size={{ height: 220 }}>
      <Settings
        {...chartTheme}
        ariaLabel={label}
        showLegend={series.length > 1}
        legendPosition={Position.Bottom}
        xDomain={{ min: NaN, max: NaN, minInterval: intervalMs }}
      />
      <Axis
        id="time"
        position={Position.Bottom}
        gridLine={{ visible: false }}
        tickFormat={(time: number) => formatMoment(time, timeZone)}
        labelFormat={(time: number) => formatTick(time, timeZone, range)}
      />
      <Axis id="count" position={Position.Left} ticks={4} labelFormat={formatCompact} />
      {series.map(({ name, color, points }) => (
        <HistogramBarSeries
          key={name}
          id={name}
          color={color}
          data={points}
          timeZone={timeZone}
          xScaleType={ScaleType.Time}
          xAccessor={0}
          yAccessors={[1]}
          tickFormat={formatNumber}
        />
      ))}
    </Chart>
  );
}
