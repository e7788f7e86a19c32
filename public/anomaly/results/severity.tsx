import { EuiText, hexToRgb, isColorDark } from '@elastic/eui';
import memoize from 'lodash/memoize';
import React from 'react';
import { formatScore } from '../../../common/anomaly/explorer_wording';
import { SEVERITIES, SEVERITY_THRESHOLDS, severityOf } from '../../../common/anomaly/severity';
import type { Severity } from '../../../common/anomaly/severity';
import { humanize } from '../../components/format';
import { useHost } from '../../host';

/** Cool to hot, and the same in every Kibana theme, so that a colour always means one band. */
const COLORS: Record<'light' | 'dark', Record<Severity, string>> = {
  light: {
    low: '#CFE2F5',
    warning: '#7DB4E8',
    minor: '#F5CF4F',
    major: '#F28F3B',
    critical: '#CF2F2A',
  },
  dark: {
    low: '#2C4059',
    warning: '#3B72AB',
    minor: '#E6C54E',
    major: '#F28F3B',
    critical: '#FF6259',
  },
};

const colorsOf = (theme: keyof typeof COLORS) => (score: number) =>
  COLORS[theme][severityOf(score)];
const LIGHT = colorsOf('light');
const DARK = colorsOf('dark');

/** A function from a score to the colour of its band. */
export const useSeverityColor = () => (useHost().darkMode ? DARK : LIGHT);

const textColorOn = memoize((background: string) =>
  isColorDark(...hexToRgb(background)) ? '#FFF' : '#000',
);

/** A score in its band's colour. `named` also spells the band out. */
export function SeverityBadge({ score, named }: { score: number; named?: boolean }) {
  const background = useSeverityColor()(score);
  const band = humanize(severityOf(score));
  return (
    <span
      title={`${band}: score ${formatScore(score)}`}
      style={{
        display: 'inline-block',
        minWidth: 34,
        padding: '0 6px',
        borderRadius: 3,
        background,
        color: textColorOn(background),
        fontSize: 12,
        lineHeight: '20px',
        textAlign: 'center',
        whiteSpace: 'nowrap',
      }}
    >
      <strong>{formatScore(score)}</strong>
      {named && ` ${band}`}
    </span>
  );
}

export function LegendItem({ swatch, children }: { swatch: React.ReactNode; children: string }) {
  return (
    <span style={{ display: 'inline-flex', alignItems: 'center', gap: 5, whiteSpace: 'nowrap' }}>
      {swatch}
      {children}
    </span>
  );
}

export const Swatch = ({ color, opacity }: { color: string; opacity?: number }) => (
  <span style={{ width: 10, height: 10, borderRadius: 2, background: color, opacity }} />
);

export const Legend = ({ children }: { children: React.ReactNode }) => (
  <EuiText size="xs" color="subdued" style={{ display: 'flex', flexWrap: 'wrap', gap: '2px 14px' }}>
    {children}
  </EuiText>
);

export function SeverityLegend({ children }: { children?: React.ReactNode }) {
  const colorOf = useSeverityColor();
  return (
    <Legend>
      {SEVERITIES.map((severity) => {
        const least = SEVERITY_THRESHOLDS[severity];
        return (
          <LegendItem key={severity} swatch={<Swatch color={colorOf(least)} />}>
            {least > 0 ? `${humanize(severity)} ${least}+` : humanize(severity)}
          </LegendItem>
        );
      })}
      {children}
    </Legend>
  );
}
