import {
  AreaSeries,
  Axis,
  BubbleSeries,
  Chart,
  LineAnnotation,
  LineSeries,
  RectAnnotation,
  Settings,
  Tooltip,
} from '@elastic/charts';
import { EuiScreenReaderOnly, useEuiTheme } from '@elastic/eui';
import React, { useMemo } from 'react';
import type { Series, SeriesPoint, TimeSpan } from '../../../common/anomaly/explorer';
import { isSustained } from '../../../common/anomaly/explorer_records';
import { describeAnomaly, formatScore } from '../../../common/anomaly/explorer_wording';
import type { AnomalyRecord } from '../../../common/anomaly/results';
import { SEVERITY_THRESHOLDS, severityOf } from '../../../common/anomaly/severity';
import { useHost } from '../../host';
import { formatCompact } from '../format';
import { useShadeColors } from './series_legend';
import { contributingSpans, isolatedPoints, placeMarkers, typicalOfPeers } from './series_markers';
import type { Marker } from './series_markers';
import { SeriesTooltip } from './series_tooltip';
import { useSeverityColor } from './severity';
import { formatMoment, formatTick } from './time_labels';

const NO_MARGIN = { top: 0, right: 0, bottom: 0, left: 0 };
const NO_POINTS = { radius: 0, opacity: 0, strokeWidth: 0 };
const MAX_SPOKEN_MARKERS = 50;
const MARKER_RADIUS = { low: 2.5, warning: 4, minor: 5, major: 5.5, critical: 6 };

type Note = TimeSpan & { description: string };

export interface SeriesChartProps {
  /** An answer of `useSeries`, or points `interval` apart and the records to mark on them. */
  series: Pick<Series, 'label' | 'interval' | 'points'> &
    Partial<Pick<Series, 'forecast' | 'scheduled_events'>> & { anomalies: AnomalyRecord[] };
  /** Names the chart for screen readers. */
  title: string;
  /** Fills its parent if this is `100%`. */
  height?: number | string;
  annotations?: Note[];
  /** A stretch to point out, such as the selected cells. */
  highlight?: TimeSpan;
  /** Only the line and its markers, edge to edge. */
  bare?: boolean;
  onBrush?(span: TimeSpan): void;
}

/** Actual values in the model's bounds, with a dot on each sudden anomaly and a cross on each sustained one. */
export function SeriesChart(props: SeriesChartProps) {
  const { series, title, height = 240, annotations = [], highlight, bare, onBrush } = props;
  const { label, interval, points, anomalies, forecast = [], scheduled_events = [] } = series;
  const { chartTheme, timeZone } = useHost();
  const { colors } = useEuiTheme().euiTheme;
  const shades = useShadeColors();
  const colorOf = useSeverityColor();
  const markers = useMemo(
    () => placeMarkers(points, interval, anomalies),
    [points, interval, anomalies],
  );

  const range = {
    from: points[0]?.time ?? 0,
    to: Math.max(points.at(-1)?.time ?? 0, forecast.at(-1)?.time ?? 0) + (bare ? interval : 0),
  };
  const onTime = { xScaleType: 'time', yScaleType: 'linear', xAccessor: 'time', timeZone } as const;

  const band = (id: string, data: SeriesPoint[], color: string) =>
    !bare &&
    data.some(({ upper }) => upper !== undefined) && (
      <AreaSeries
        {...{ id, data, color, ...onTime }}
        yAccessors={['upper']}
        y0Accessors={['lower']}
        areaSeriesStyle={{
          area: { opacity: 0.16 },
          line: { visible: false },
          point: NO_POINTS,
          isolatedPoint: NO_POINTS,
        }}
      />
    );
  const line = (id: string, data: SeriesPoint[], color: string, dash?: number[]) =>
    data.length > 0 && (
      <LineSeries
        {...{ id, data, color, ...onTime }}
        yAccessors={['actual']}
        lineSeriesStyle={{
          line: { strokeWidth: bare || points.length > 600 ? 1 : 1.5, dash },
          point: NO_POINTS,
          isolatedPoint: NO_POINTS,
        }}
      />
    );
  const shade = (id: keyof typeof shades, spans: TimeSpan[]) => {
    const visible = spans.filter(({ from, to }) => from <= range.to && to >= range.from);
    // A point stands at the start of its interval, so its shade starts half an interval earlier.
    const dataValues = visible.map(({ from, to }) => ({
      coordinates: {
        x0: Math.max(from - interval / 2, range.from),
        x1: Math.min(Math.max(to, from + interval) - interval / 2, range.to),
      },
    }));
    const style = { fill: shades[id].color, opacity: shades[id].opacity, strokeWidth: 0 };
    return visible.length > 0 && <RectAnnotation hideTooltips {...{ id, dataValues, style }} />;
  };
  const markerStyle = ({ record }: Marker) => {
    // The lowest band's own colour is so faint that its markers would look like gaps in the line.
    const color = colorOf(Math.max(record.record_score, SEVERITY_THRESHOLDS.warning));
    const isLow = record.record_score < SEVERITY_THRESHOLDS.warning;
    const dot = isLow
      ? { fill: colors.emptyShade, stroke: color }
      : { fill: color, stroke: colors.emptyShade };
    const radius = MARKER_RADIUS[severityOf(record.record_score)] * (bare ? 0.7 : 1);
    return isSustained(record)
      ? {
          shape: 'plus' as const,
          radius: radius * 1.25,
          stroke: color,
          strokeWidth: radius * 0.6,
          opacity: 1,
        }
      : {
          shape: 'circle' as const,
          radius,
          ...dot,
          strokeWidth: 1,
          opacity: 1,
        };
  };

  function tooltipAt(time: unknown) {
    const predicted = forecast.find((point) => point.time === time);
    const measured = points.find((point) => point.time === time);
    const point = measured?.actual == null ? (predicted ?? measured) : measured;
    if (!point) return null;
    const notesOf = (kind: string, notes: Note[]) =>
      notes
        .filter(
          ({ from, to }) => from < point.time + interval && Math.max(to, from + 1) > point.time,
        )
        .map(({ description }) => `${kind}: ${description}`);
    return (
      <SeriesTooltip
        {...{ point, interval }}
        label={point === predicted ? 'Forecast' : label}
        record={markers.find((marker) => marker.time === time)?.record}
        notes={[
          ...notesOf('Scheduled event', scheduled_events),
          ...notesOf('Annotation', annotations),
        ]}
      />
    );
  }

  const margins = bare ? NO_MARGIN : { ...NO_MARGIN, top: 6, right: 10 };
  const isolated = isolatedPoints(points);
  const peers = bare ? undefined : typicalOfPeers(series);
  const spoken = [...markers].sort((a, b) => b.record.record_score - a.record.record_score);
  return (
    <figure aria-label={title} style={{ height, position: 'relative', margin: 0 }}>
      <Chart size={{ height: '100%', width: '100%' }}>
        <Settings
          baseTheme={chartTheme.baseTheme}
          theme={[
            {
              chartMargins: margins,
              chartPaddings: NO_MARGIN,
              background: { color: 'transparent' },
            },
            ...chartTheme.theme,
          ]}
          showLegend={false}
          ariaLabel={title}
          xDomain={{ min: range.from, max: Math.max(range.to, range.from + interval) }}
          onBrushEnd={
            onBrush && (({ x }) => x && onBrush({ from: Math.floor(+x[0]), to: Math.ceil(+x[1]) }))
          }
        />
        <Tooltip
          type={bare ? 'none' : 'vertical'}
          customTooltip={({ header }) => tooltipAt(header?.value)}
        />
        <Axis
          id="time"
          position="bottom"
          hide={bare}
          gridLine={{ visible: false }}
          tickFormat={(time: number) => formatTick(time, timeZone, range)}
        />
        <Axis
          id="value"
          position="left"
          hide={bare}
          ticks={4}
          gridLine={{ visible: !bare }}
          domain={{
            min: NaN,
            max: NaN,
            fit: true,
            padding: 0.08,
            paddingUnit: 'domainRatio',
            constrainPadding: true,
            includeDataFromIds: ['peers'],
          }}
          tickFormat={formatCompact}
        />
        {shade('highlight', highlight ? [highlight] : [])}
        {shade('event', scheduled_events)}
        {shade('annotation', annotations)}
        {shade('contributing', bare ? [] : contributingSpans(markers.map(({ record }) => record)))}
        {peers !== undefined && (
          <LineAnnotation
            hideTooltips
            id="peers"
            domainType="yDomain"
            dataValues={[{ dataValue: peers }]}
            style={{ line: { stroke: colors.darkShade, strokeWidth: 1, opacity: 1, dash: [4, 3] } }}
          />
        )}
        {band('bounds', points, colors.primary)}
        {band('forecast bounds', forecast, shades.forecast.color)}
        {line('actual', points, bare ? colors.mediumShade : colors.primary)}
        {line('forecast', forecast, shades.forecast.color, [5, 3])}
        {isolated.length > 0 && (
          <BubbleSeries
            id="isolated"
            {...onTime}
            data={isolated}
            yAccessors={['actual']}
            bubbleSeriesStyle={{
              point: { radius: 2, fill: colors.primary, strokeWidth: 0, opacity: 1 },
            }}
          />
        )}
        {markers.length > 0 && (
          <BubbleSeries
            id="anomalies"
            {...onTime}
            data={markers}
            yAccessors={['y']}
            pointStyleAccessor={({ datum }) => (datum ? markerStyle(datum as Marker) : null)}
          />
        )}
      </Chart>
      {!bare && markers.length > 0 && (
        <EuiScreenReaderOnly>
          <ul aria-label="Marked anomalies">
            {spoken.slice(0, MAX_SPOKEN_MARKERS).map(({ time, record }) => (
              <li key={time}>
                {isSustained(record) ? 'Cross' : 'Dot'} at {formatMoment(time, timeZone)}: score{' '}
                {formatScore(record.record_score)}. {describeAnomaly(record)}
              </li>
            ))}
          </ul>
        </EuiScreenReaderOnly>
      )}
    </figure>
  );
}
