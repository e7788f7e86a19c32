import { AreaSeries, LineAnnotation, LineSeries, RectAnnotation } from '@elastic/charts';
import { useEuiTheme } from '@elastic/eui';
import max from 'lodash/max';
import min from 'lodash/min';
import React from 'react';
import type { Series, SeriesPoint, TimeSpan } from '../../../common/anomaly/explorer';
import { isSustained } from '../../../common/anomaly/explorer_records';
import type { AnomalyRecord } from '../../../common/anomaly/results';
import { SEVERITY_THRESHOLDS } from '../../../common/anomaly/severity';
import { useHost } from '../../host';
import { useShadeColors } from './series_legend';
import {
  contributingSpans,
  isolatedPoints,
  isLow,
  typicalOfPeers,
  uncluttered,
} from './series_markers';
import type { Marker } from './series_markers';
import { useSeverityColor } from './severity';

export const PEERS_ID = 'peers';

// Versions of Elastic Charts disagree on the type of `visible`. Where false works, it saves time.
const NO_POINT = { visible: false as never, radius: 0, opacity: 0, strokeWidth: 0 };
const NO_POINTS = { point: NO_POINT, isolatedPoint: NO_POINT };

/**
 * Makes a line show only its points. A bubble series would be filled up to the times of the others,
 * and triangulated anew for each, which takes seconds.
 */
const asPoints = <Datum,>(data: Datum[], style = {}) => ({
  // A point without a neighbour would get the theme's style.
  data: data.length === 1 ? [...data, ...data] : data,
  lineSeriesStyle: {
    line: { visible: false },
    point: { visible: 'always' as never, ...style },
    isolatedPoint: NO_POINT,
  },
});

/** The styles of a marker, and of the outline that sets it off from lines of its own colour. */
function useMarkerStyles(scale: number) {
  const { emptyShade, darkestShade } = useEuiTheme().euiTheme.colors;
  const colorOf = useSeverityColor();
  const styleOf = (marker: Marker, color: string, outline = 0) => {
    const { record } = marker;
    // Elastic Charts draws smaller points over larger ones, so the worst must be a shade smaller.
    const size = scale * (isLow(marker) ? 2.5 : 5) - record.record_score / 1000;
    const shared = { radius: size + outline, stroke: color, opacity: 1 };
    return isSustained(record)
      ? { ...shared, shape: 'plus' as const, strokeWidth: size * 0.5 + 2 * outline }
      : {
          ...shared,
          shape: 'circle' as const,
          fill: isLow(marker) ? emptyShade : color,
          strokeWidth: isLow(marker) ? 1 : 0,
        };
  };
  return {
    // The lowest band's own colour is so faint that its markers would look like gaps in the line.
    anomalies: (marker: Marker) =>
      styleOf(marker, colorOf(Math.max(marker.record.record_score, SEVERITY_THRESHOLDS.warning))),
    outlines: (marker: Marker) => styleOf(marker, darkestShade, 0.8),
  };
}

export type Note = TimeSpan & { description: string };

export interface SeriesChartProps {
  /** An answer of `useSeries`, or points `interval` apart and the records to mark on them. */
  series: Pick<Series, 'label' | 'interval' | 'points'> &
    Partial<Pick<Series, 'forecast' | 'scheduled_events' | 'incidents'>> & {
      anomalies: AnomalyRecord[];
    };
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

interface LayerOptions extends Pick<
  SeriesChartProps,
  'series' | 'annotations' | 'highlight' | 'bare'
> {
  markers: Marker[];
  markerScale: number;
  /** About how much of the chart's width and height one marker takes. */
  markerShare: { x: number; y: number };
  /** The first and last time on the axis. */
  range: TimeSpan;
}

/**
 * What a series chart draws, from the back to the front. A hook, because a chart goes blank when
 * something inside it renders by itself, as a component would on a change of theme.
 */
export function useSeriesLayers({
  series,
  markers,
  range,
  annotations = [],
  highlight,
  bare,
  markerScale,
  markerShare,
}: LayerOptions) {
  const { interval, points, forecast = [], scheduled_events = [] } = series;
  const { timeZone } = useHost();
  const { colors } = useEuiTheme().euiTheme;
  const shades = useShadeColors();
  const markerStyles = useMarkerStyles(markerScale);
  const onTime = { xScaleType: 'time', yScaleType: 'linear', xAccessor: 'time', timeZone } as const;

  const band = (id: string, data: SeriesPoint[], color: string) =>
    !bare &&
    data.some(({ upper }) => upper !== undefined) && (
      <AreaSeries
        {...{ id, data, color, ...onTime }}
        yAccessors={['upper']}
        y0Accessors={['lower']}
        areaSeriesStyle={{ area: { opacity: 0.16 }, line: { visible: false }, ...NO_POINTS }}
      />
    );
  const strokeWidth = bare || points.length > 600 ? 1 : 1.5;
  const line = (id: string, data: SeriesPoint[], color: string) =>
    data.length > 0 && (
      <LineSeries
        {...{ id, data, color, ...onTime }}
        yAccessors={['actual']}
        lineSeriesStyle={{ line: { strokeWidth }, ...NO_POINTS }}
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
  const marks = (id: keyof typeof markerStyles, data: Marker[]) =>
    data.length > 0 && (
      <LineSeries
        {...{ id, ...asPoints(data), ...onTime }}
        yAccessors={['y']}
        pointStyleAccessor={({ datum }) => (datum ? markerStyles[id](datum as Marker) : null)}
      />
    );
  const values = points.flatMap(({ actual, lower, upper }) =>
    [actual, lower, upper].flatMap((value) => value ?? []),
  );
  const drawn = uncluttered(markers, {
    time: (range.to - range.from) * markerShare.x,
    y: ((max(values) ?? 0) - (min(values) ?? 0)) * markerShare.y,
  });
  const isolated = isolatedPoints(points).filter(
    ({ time }) => !markers.some((marker) => marker.time === time),
  );
  const peers = bare ? undefined : typicalOfPeers(series);

  return (
    <>
      {shade('highlight', highlight ? [highlight] : [])}
      {shade('event', scheduled_events)}
      {shade('annotation', annotations)}
      {shade('incident', series.incidents ?? [])}
      {shade('contributing', bare ? [] : contributingSpans(markers.map(({ record }) => record)))}
      {peers !== undefined && (
        <LineAnnotation
          hideTooltips
          id={PEERS_ID}
          domainType="yDomain"
          dataValues={[{ dataValue: peers }]}
          style={{ line: { stroke: colors.darkShade, strokeWidth: 1, opacity: 1, dash: [4, 3] } }}
        />
      )}
      {band('bounds', points, colors.primary)}
      {band('forecast bounds', forecast, shades.forecast.color)}
      {line('actual', points, bare ? colors.mediumShade : colors.primary)}
      {line('forecast', forecast, shades.forecast.color)}
      {isolated.length > 0 && (
        <LineSeries
          id="isolated"
          {...onTime}
          {...asPoints(isolated, { radius: 2, fill: colors.primary, strokeWidth: 0, opacity: 1 })}
          yAccessors={['actual']}
        />
      )}
      {marks('outlines', bare ? [] : drawn.filter((marker) => !isLow(marker)))}
      {marks('anomalies', drawn)}
    </>
  );
}
