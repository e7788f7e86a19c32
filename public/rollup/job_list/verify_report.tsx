import { EuiCallOut, EuiHealth, EuiInMemoryTable, EuiSpacer } from '@elastic/eui';
import React from 'react';
import type { BucketDifference, TimeSpan, Verification } from '../../../common/rollup/types';
import { countOf, formatNumber, formatTime } from '../../components/format';
import { useHost } from '../../host';
import { metricLabel } from '../labels';
import { OUTCOME_NAMES, useOutcomeColors, VerifyTimeline } from './verify_timeline';

const PAGE_SIZE = 10;

export const countRepairable = ({ counts }: Verification) => counts.late_data + counts.changed;

function Verdict({ report }: { report: Verification }) {
  const { buckets_checked: checked, counts, missed_documents: missed } = report;
  const repairable = countRepairable(report);
  const gone = counts.raw_deleted > 0 && (
    <p>
      In {countOf(counts.raw_deleted, 'bucket')} the rollup counts more documents than the source
      has, as it does once old data is deleted. Such rows are always kept.
    </p>
  );
  if (repairable === 0) {
    const title = gone
      ? 'The rollup misses nothing'
      : `The rollup equals the source in ${countOf(checked, 'bucket')}`;
    return (
      <EuiCallOut size="s" color="success" iconType="check" title={title}>
        {gone || undefined}
      </EuiCallOut>
    );
  }
  const title = `${formatNumber(repairable)} of ${countOf(checked, 'bucket')} ${repairable === 1 ? 'needs' : 'need'} repair`;
  return (
    <EuiCallOut size="s" color="warning" iconType="warning" title={title}>
      {missed > 0 && <p>{countOf(missed, 'document')} came too late to be rolled up.</p>}
      {gone}
    </EuiCallOut>
  );
}

function Differences({ report: { differences, count } }: { report: Verification }) {
  const { timeZone } = useHost();
  const colors = useOutcomeColors();
  const counted = (name: string, field: 'raw_count' | 'rolled_count') =>
    ({ name, field, width: '100px', align: 'right', render: formatNumber }) as const;
  const columns = [
    {
      name: 'Bucket',
      width: '160px',
      render: ({ key }: BucketDifference) => formatTime(key, timeZone),
    },
    {
      name: 'Difference',
      width: '140px',
      render: ({ kind }: BucketDifference) => (
        <EuiHealth color={colors[kind]} textSize="inherit">
          {OUTCOME_NAMES[kind]}
        </EuiHealth>
      ),
    },
    {
      name: 'Metrics (rollup → source)',
      render: ({ metrics, raw_count }: BucketDifference) => (
        <div>
          {(raw_count > 0 ? metrics : []).map(({ field, metric, raw, rolled }) => (
            <div key={field + metric}>
              {metricLabel(metric, field)}: {formatNumber(rolled)} → {formatNumber(raw)}
            </div>
          ))}
        </div>
      ),
    },
    counted('In rollup', 'rolled_count'),
    counted('In source', 'raw_count'),
  ];
  return (
    <>
      <EuiInMemoryTable<BucketDifference>
        compressed
        tableCaption="Buckets that differ"
        items={differences}
        columns={columns}
        pagination={
          differences.length > PAGE_SIZE && { pageSize: PAGE_SIZE, showPerPageOptions: false }
        }
      />
      {count > differences.length && (
        <p>
          The first {formatNumber(differences.length)} of {formatNumber(count)} are listed.
        </p>
      )}
    </>
  );
}

export function VerifyReport({
  report,
  onZoom,
}: {
  report: Verification;
  onZoom(span: TimeSpan): void;
}) {
  if (!report.range)
    return <EuiCallOut size="s" title="The job has rolled nothing up in this time" />;
  return (
    <>
      <Verdict report={report} />
      <EuiSpacer />
      <VerifyTimeline range={report.range} slots={report.timeline} onZoom={onZoom} />
      <EuiSpacer />
      {report.count > 0 && <Differences report={report} />}
    </>
  );
}
