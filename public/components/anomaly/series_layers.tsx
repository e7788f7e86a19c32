import {
  AreaSeries,
  BubbleSeries,
  LineAnnotation,
  LineSeries,
  RectAnnotation,
} from '@elastic/charts';
import { useEuiTheme } from '@elastic/eui';
import React from 'react';
import type { SeriesPoint, TimeSpan } from '../../../common/anomaly/explorer';
import { isSustained } from '../../../common/anomaly/explorer_records';
import { SEVERITY_THRESHOLDS } from '../../../common/anomaly/severity';
import { useHost } from '../../host';
import type { SeriesChartProps } from './series_chart';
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

function useMarkerStyle(scale: number) {
  const { emptyShade } = useEuiTheme().euiTheme.colors;
  const colorOf = useSeverityColor();
  return (marker: Marker) => {
    const { record } = marker;
    // The lowest band's own colour is so faint that its markers would look like gaps in the line.
    const color = colorOf(Math.max(record.record_score, SEVERITY_THRESHOLDS.warning));
    // Elastic Charts draws smaller points over larger ones, so the worst must be a shade smaller.
    const radius = scale * (isLow(marker) ? 2.5 : 5.2) - record.record_score / 1000;
    if (isSustained(record)) {
      return {
        shape: 'plus' as const,
        radius,
        stroke: color,
        strokeWidth: radius * 0.5,
        opacity: 1,
      };
    }
    const [fill, stroke] = isLow(marker) ? [emptyShade, color] : [color, emptyShade];
    return { shape: 'circle' as const, radius, fill, stroke, strokeWidth: 1, opacity: 1 };
  };
}

interface SeriesLayersProps extends Pick<
  SeriesChartProps,
  'series' | 'annotations' | 'highlight' | 'bare'
> {
  markers: Marker[];
  markerScale: number;
  /** The first and last time on the axis. */
  range: TimeSpan;
}

/** What a series chart draws, from the back to the front. */
export function SeriesLayers({
  series,
  markers,
  range,
  annotations = [],
  highlight,
  bare,
  markerScale,
}: SeriesLayersProps) {
  const { interval, points, forecast = [], scheduled_events = [] } = series;
  const { timeZone } = useHost();
  const { colors } = useEuiTheme().euiTheme;
  const shades = useShadeColors();
  const markerStyle = useMarkerStyle(markerScale);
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
  const isolated = isolatedPoints(points);
  const peers = bare ? undefined : typicalOfPeers(series);

  return (
    <>
      {shade('highlight', highlight ? [highlight] : [])}
      {shade('event', scheduled_events)}
      {shade('annotation', annotations)}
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
        <BubbleSeries
          id="isolated"
          {...onTime}
          data={isolated.filter(({ time }) => !markers.some((marker) => marker.time === time))}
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
          data={uncluttered(markers, (range.to - range.from) / 80)}
          yAccessors={['y']}
          pointStyleAccessor={({ datum }) => (datum ? markerStyle(datum as Marker) : null)}
        />
      )}
    </>
  );
}
