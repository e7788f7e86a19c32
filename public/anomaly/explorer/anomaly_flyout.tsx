import {
  EuiFlyout,
  EuiFlyoutBody,
  EuiFlyoutHeader,
  EuiText,
  EuiTitle,
  useGeneratedHtmlId,
} from '@elastic/eui';
import React from 'react';
import type { ReactNode } from 'react';
import type { Anomaly } from '../../../common/anomaly/explorer';
import { seriesKeyOf } from '../../../common/anomaly/explorer_records';
import { describeAnomaly } from '../../../common/anomaly/explorer_wording';
import { formatMoment } from '../../components/time_labels';
import { useHost } from '../../host';
import { SeverityBadge } from '../results/severity';
import { describeEntity } from './entity_label';

interface AnomalyFlyoutProps {
  title: string;
  anomaly: Anomaly;
  size: 'l' | number;
  /** The buttons of a form, which a stray click must not close. */
  footer?: ReactNode;
  onClose(): void;
  children: ReactNode;
}

/** A flyout that says which anomaly it is about. */
export function AnomalyFlyout({
  title,
  anomaly,
  size,
  footer,
  onClose,
  children,
}: AnomalyFlyoutProps) {
  const { timeZone } = useHost();
  const id = useGeneratedHtmlId();
  const where = [anomaly.job_id, ...seriesKeyOf(anomaly).entities.map(describeEntity)];
  return (
    <EuiFlyout aria-labelledby={id} size={size} onClose={onClose} outsideClickCloses={!footer}>
      <EuiFlyoutHeader hasBorder>
        <EuiTitle size="s">
          <h2 id={id}>{title}</h2>
        </EuiTitle>
        <EuiText size="s" style={{ marginTop: 8, overflowWrap: 'anywhere' }}>
          <SeverityBadge score={anomaly.record_score} />
          &ensp;{describeAnomaly(anomaly)}, at {formatMoment(anomaly.timestamp, timeZone)} ·{' '}
          {where.join(' · ')}
        </EuiText>
      </EuiFlyoutHeader>
      <EuiFlyoutBody>{children}</EuiFlyoutBody>
      {footer}
    </EuiFlyout>
  );
}
