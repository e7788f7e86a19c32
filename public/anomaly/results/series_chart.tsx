import { Axis, Chart, Settings, Tooltip } from '@elastic/charts';
import { EuiScreenReaderOnly } from '@elastic/eui';
import orderBy from 'lodash/orderBy';
import React, { useMemo } from 'react';
import { isSustained } from '../../../common/anomaly/explorer_records';
import { describeAnomaly, formatScore } from '../../../common/anomaly/explorer_wording';
import { formatCompact } from '../../components/format';
import { formatMoment, formatSpan, formatTick } from '../../components/time_labels';
import { useHost } from '../../host';
import { PEERS_ID, useSeriesLayers } from './series_layers';
import type { Note, SeriesChartProps } from './series_layers';
import { placeMarkers } from './series_markers';
import type { Marker } from './series_markers';
import { SeriesTooltip } from './series_tooltip';

const NO_MARGIN = { top: 0, right: 0, bottom: 0, left: 0 };
/** Lower charts stand side by side, and are narrow too. */
const SMALL_HEIGHT = 200;
const LARGE_HEIGHT = 300;
const MAX_SPOKEN_MARKERS = 50;

/** The worst markers in words, as a canvas says nothing to a screen reader. */
function SpokenMarkers({ markers }: { markers: Marker[] }) {
  const { timeZone } = useHost();
  const worst = orderBy(markers, 'record.record_score', 'desc').slice(0, MAX_SPOKEN_MARKERS);
  return (
    <EuiScreenReaderOnly>
      <ul aria-label="Marked anomalies">
        {worst.map(({ time, record }) => (
          <li key={time}>
            {isSustained(record) ? 'Cross' : 'Dot'} at {formatMoment(time, timeZone)}: score{' '}
            {formatScore(record.record_score)}. {describeAnomaly(record)}
          </li>
        ))}
      </ul>
    </EuiScreenReaderOnly>
  );
}

/** Actual values in the model's bounds, with a dot on each sudden anomaly and a cross on each sustained one. */
export function SeriesChart(props: SeriesChartProps) {
  const { series, title, height = 240, annotations = [], highlight, bare, onBrush } = props;
  const { label, interval, points, anomalies, forecast = [], scheduled_events = [] } = series;
  const { chartTheme, timeZone } = useHost();
  const markers = useMemo(
    () => placeMarkers(points, interval, anomalies),
    [points, interval, anomalies],
  );

  const incidents = (series.incidents ?? []).map((span) => ({
    ...span,
    description: formatSpan(span, timeZone),
  }));
  const range = {
    from: points[0]?.time ?? 0,
    to: Math.max(points.at(-1)?.time ?? 0, forecast.at(-1)?.time ?? 0) + (bare ? interval : 0),
  };
  const markerScale = bare ? 0.7 : Number(height) >= LARGE_HEIGHT ? 1.25 : 1;
  const markerShare =
    Number(height) < SMALL_HEIGHT ? { x: 1 / 36, y: 1 / 10 } : { x: 1 / 110, y: 1 / 25 };
  const layers = useSeriesLayers({
    series,
    markers,
    range,
    annotations,
    highlight,
    bare,
    markerScale,
    markerShare,
  });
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
          ...notesOf('Incident', incidents),
          ...notesOf('Scheduled event', scheduled_events),
          ...notesOf('Annotation', annotations),
        ]}
      />
    );
  }

  const margins = bare ? NO_MARGIN : { ...NO_MARGIN, top: 6, right: 10 };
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
          showNullValues
          customTooltip={({ header }) => tooltipAt(header?.value)}
        />
        <Axis
          id="time"
          position="bottom"
          ticks={7}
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
            includeDataFromIds: [PEERS_ID],
          }}
          tickFormat={formatCompact}
        />
        {layers}
      </Chart>
      {!bare && markers.length > 0 && <SpokenMarkers markers={markers} />}
    </figure>
  );
}
