import { useEuiTheme } from '@elastic/eui';
import React from 'react';
import { isSustained, SUSTAINED_IMPACT } from '../../../common/anomaly/explorer_records';
import { formatImpact } from '../../../common/anomaly/explorer_wording';
import { MAX_MULTI_BUCKET_IMPACT as MAX } from '../../../common/anomaly/multi_bucket';

/** The shape of an anomaly's marker: a cross if it is sustained, a dot if it is sudden. */
export function OnsetSymbol({
  sustained,
  color = 'currentColor',
}: {
  sustained: boolean;
  color?: string;
}) {
  return (
    <svg width={12} height={12} viewBox="-6 -6 12 12" aria-hidden style={{ flex: 'none' }}>
      {sustained ? (
        <path d="M-5.500 0H5.500M0-5.500V5.500" stroke={color} strokeWidth={3} />
      ) : (
        <circle r={4} fill={color} />
      )}
    </svg>
  );
}

const percentAt = (impact: number) => ((impact + MAX) / (2 * MAX)) * 100;

interface MultiBucketGaugeProps {
  /** A record's `multi_bucket_impact`. */
  impact: number;
  /** Spells out the onset and the scale's ends, where there is room. */
  labelled?: boolean;
}

/** From −5, an anomaly of one bucket, to +5, one that shows only over many. */
export function MultiBucketGauge({ impact, labelled }: MultiBucketGaugeProps) {
  const { colors } = useEuiTheme().euiTheme;
  const sustained = isSustained({ multi_bucket_impact: impact });
  const reading = `${formatImpact(impact)}, ${sustained ? 'sustained' : 'sudden'}`;
  const layer = { position: 'absolute', top: 4, height: 4, borderRadius: 2 } as const;
  const end = { color: colors.subduedText, fontSize: 11, whiteSpace: 'nowrap' } as const;
  return (
    <span
      role="meter"
      aria-label="Multi-bucket impact"
      aria-valuemin={-MAX}
      aria-valuemax={MAX}
      aria-valuenow={impact}
      aria-valuetext={reading}
      style={{ display: 'inline-flex', alignItems: 'center', gap: 8, whiteSpace: 'nowrap' }}
    >
      <span style={{ minWidth: labelled ? 0 : 28, fontWeight: sustained ? 600 : undefined }}>
        {labelled ? reading : formatImpact(impact)}{' '}
      </span>{' '}
      {labelled && <span style={{ ...end, marginLeft: 8 }}>−{MAX}</span>}
      <span style={{ position: 'relative', width: labelled ? 80 : 56, height: 12, flex: 'none' }}>
        <span style={{ ...layer, left: 0, right: 0, background: colors.lightShade }} />
        <span
          style={{
            ...layer,
            left: `${percentAt(SUSTAINED_IMPACT)}%`,
            right: 0,
            background: colors.primary,
            opacity: 0.35,
          }}
        />
        <span
          style={{
            position: 'absolute',
            display: 'flex',
            left: `calc(${percentAt(impact)}% - 6px)`,
          }}
        >
          <OnsetSymbol
            sustained={sustained}
            color={sustained ? colors.primary : colors.darkShade}
          />
        </span>
      </span>
      {labelled && <span style={end}>+{MAX}</span>}
    </span>
  );
}
