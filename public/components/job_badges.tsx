import { EuiBadge, EuiHealth } from '@elastic/eui';
import React from 'react';
import type { Health, Runner } from '../../common/jobs';
import { humanize } from './format';
import { Subline } from './text';

export const RUNNER_NAMES: Record<Runner, string> = {
  elasticsearch: 'Elasticsearch',
  tidemark: 'Tidemark',
};

const STATE_COLORS = new Map([
  ['started', 'success'],
  ['opened', 'success'],
  ['running', 'success'],
  ['indexing', 'primary'],
  ['starting', 'warning'],
  ['stopping', 'warning'],
  ['failed', 'danger'],
]);

export const HEALTH_LOOKS: Record<Health['status'], { color: string; label: string }> = {
  green: { color: 'success', label: 'Healthy' },
  yellow: { color: 'warning', label: 'Degraded' },
  red: { color: 'danger', label: 'Unavailable' },
  unknown: { color: 'subdued', label: 'Unknown' },
};

export const StateBadge = ({ state }: { state: string }) => (
  <EuiBadge color={STATE_COLORS.get(state) ?? 'hollow'}>{humanize(state)}</EuiBadge>
);

/** The health with its first reason. A job's details give every reason in full. */
export function HealthIndicator({ health }: { health: Health }) {
  const { color, label } = HEALTH_LOOKS[health.status];
  const [first] = health.issues ?? [];
  const reason = first && (first.details ?? first.issue);
  return (
    <div style={{ minWidth: 0 }}>
      <EuiHealth color={color}>{label}</EuiHealth>
      {reason && <Subline text={reason} />}
    </div>
  );
}
