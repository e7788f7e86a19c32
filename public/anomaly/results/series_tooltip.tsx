import { EuiPanel, EuiText, useEuiTheme } from '@elastic/eui';
import React from 'react';
import type { SeriesPoint } from '../../../common/anomaly/explorer';
import { measuredPartOf } from '../../../common/anomaly/explorer_records';
import {
  describeAnomaly,
  formatQuantity,
  formatValues,
} from '../../../common/anomaly/explorer_wording';
import type { AnomalyRecord } from '../../../common/anomaly/results';
import { formatMoment, formatSpan } from '../../components/time_labels';
import { useHost } from '../../host';
import { MultiBucketGauge } from './multi_bucket_gauge';
import { SeverityBadge } from './severity';

interface SeriesTooltipProps {
  point: SeriesPoint;
  interval: number;
  label: string;
  record?: AnomalyRecord;
  /** Events and annotations at this time. */
  notes: string[];
}

export function SeriesTooltip({ point, interval, label, record, notes }: SeriesTooltipProps) {
  const { timeZone } = useHost();
  const { colors, border } = useEuiTheme().euiTheme;
  const { time, actual, lower, upper } = point;
  const row = (name: string, value: string | undefined | false) =>
    value && (
      <div style={{ display: 'flex', justifyContent: 'space-between', gap: 24 }}>
        <span style={{ color: colors.subduedText }}>{name}</span>
        <span>{value}</span>
      </div>
    );
  const section = { marginTop: 6, paddingTop: 6, borderTop: border.thin };
  return (
    <EuiPanel hasShadow paddingSize="s" style={{ width: 'max-content', maxWidth: 260 }}>
      <EuiText size="xs" style={{ overflowWrap: 'anywhere' }}>
        <strong>{formatSpan({ from: time, to: time + interval }, timeZone)}</strong>
        {row(label, actual === null ? 'No data' : formatQuantity(actual))}
        {lower !== undefined &&
          upper !== undefined &&
          row('Expected', `${formatQuantity(lower)} to ${formatQuantity(upper)}`)}
        {record && (
          <div style={{ ...section, display: 'grid', gap: 3 }}>
            <div>
              <SeverityBadge score={record.record_score} named />
            </div>
            <strong>{describeAnomaly(record)}</strong>
            {row(
              'Bucket',
              record.bucket_span * 1000 < interval && formatMoment(record.timestamp, timeZone),
            )}
            {row(
              'Actual',
              measuredPartOf(record).actual?.[0] !== actual &&
                formatValues(measuredPartOf(record).actual, record, timeZone),
            )}
            {row('Typical', formatValues(measuredPartOf(record).typical, record, timeZone))}
            {record.multi_bucket_impact !== undefined && (
              <div>
                <div style={{ color: colors.subduedText }}>Multi-bucket impact</div>
                <MultiBucketGauge impact={record.multi_bucket_impact} labelled />
              </div>
            )}
          </div>
        )}
        {notes.map((note, position) => (
          <div key={position} style={section}>
            {note}
          </div>
        ))}
      </EuiText>
    </EuiPanel>
  );
}
