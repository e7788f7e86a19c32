import { EuiButtonEmpty } from '@elastic/eui';
import React, { lazy, Suspense } from 'react';
import { ErrorCallout } from '../../components/query_result';
import { useHost } from '../../host';
import { useAnomaly } from '../results/result_queries';
import type { ResultsView } from './view';

// The flyouts bring a code highlighter and form controls, which the first view can do without.
const FLYOUTS = {
  documents: lazy(async () => ({
    default: (await import('./table/documents_flyout')).DocumentsFlyout,
  })),
  rule: lazy(async () => ({ default: (await import('./rules/rule_flyout')).RuleFlyout })),
};

interface RowFlyoutProps {
  flyout: NonNullable<ResultsView['flyout']>;
  onClose(): void;
}

/** The flyout that the URL names. Its anomaly may have left the table since the link was made. */
export function RowFlyout({ flyout: { kind, job_id, id }, onClose }: RowFlyoutProps) {
  const { canWrite } = useHost();
  const isAllowed = canWrite || kind !== 'rule';
  const { data: anomaly, error, isError } = useAnomaly(isAllowed ? { job_id, id } : undefined);
  const Flyout = FLYOUTS[kind];
  if (anomaly) {
    return (
      <Suspense fallback={null}>
        <Flyout key={anomaly.id} {...{ anomaly, onClose }} />
      </Suspense>
    );
  }
  if (!isError) return null;
  return (
    <div>
      <ErrorCallout title="Could not open the anomaly" error={error} />
      <EuiButtonEmpty size="xs" flush="left" onClick={onClose}>
        Dismiss
      </EuiButtonEmpty>
    </div>
  );
}
