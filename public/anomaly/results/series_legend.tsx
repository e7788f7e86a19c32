import { useEuiTheme } from '@elastic/eui';
import React from 'react';

import { OnsetSymbol } from './multi_bucket_gauge';
import { Legend, LegendItem, Swatch } from './severity';

/** What a series chart draws behind its line. None is a severity's colour at full strength. */
export function useShadeColors() {
  const { colors } = useEuiTheme().euiTheme;
  const shade = (color: string, opacity: number) => ({ color, opacity });
  return {
    highlight: shade(colors.darkShade, 0.12),
    incident: shade('#E0453E', 0.16),
    contributing: shade('#F2A33B', 0.14),
    event: shade('#24A899', 0.18),
    annotation: shade('#9B6BD3', 0.18),
    forecast: shade('#C75A9E', 0.6),
  };
}

const NAMES = {
  bounds: 'Expected range',
  incident: 'Incident',
  contributing: 'Contributing buckets',
  highlight: 'Selection',
  event: 'Scheduled event',
  annotation: 'Annotation',
  forecast: 'Forecast',
};

type Part = keyof typeof NAMES;

/** Explains the markers of series charts, and whichever other parts they have. */
export function SeriesLegend({ parts = {} }: { parts?: Partial<Record<Part | 'peers', boolean>> }) {
  const { colors } = useEuiTheme().euiTheme;
  const shades = { ...useShadeColors(), bounds: { color: colors.primary, opacity: 0.16 } };
  const shown = { contributing: true, ...parts };
  return (
    <Legend>
      <LegendItem swatch={<OnsetSymbol sustained={false} />}>Sudden</LegendItem>
      <LegendItem swatch={<OnsetSymbol sustained />}>Sustained</LegendItem>
      {parts.peers && (
        <LegendItem swatch={<span style={{ width: 14, borderTop: '1px dashed' }} />}>
          Typical of peers
        </LegendItem>
      )}
      {(Object.keys(NAMES) as Part[])
        .filter((part) => shown[part])
        .map((part) => (
          <LegendItem
            key={part}
            swatch={<Swatch color={shades[part].color} opacity={1.7 * shades[part].opacity} />}
          >
            {NAMES[part]}
          </LegendItem>
        ))}
    </Legend>
  );
}
