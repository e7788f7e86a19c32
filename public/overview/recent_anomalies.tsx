import { EuiBasicTable, EuiLink } from '@elastic/eui';
import React from 'react';
import type { Anomaly } from '../../common/anomaly/explorer';
import { entitiesOf } from '../../common/anomaly/explorer_records';
import { describeAnomaly, formatEntityValue } from '../../common/anomaly/explorer_wording';
import { seriesViewerPath, SeverityBadge, useRecentAnomalies } from '../anomaly';
import { QueryResult } from '../components/query_result';
import { formatMoment } from '../components/time_labels';
import { useLink } from '../components/use_link';
import { useHost } from '../host';
import { PATHS, withParams } from '../paths';

const subjectOf = (anomaly: Anomaly) =>
  anomaly.category?.examples[0] ??
  entitiesOf(anomaly)
    .map(({ field, value }) => `${field} ${formatEntityValue(value)}`)
    .join(', ');

export function RecentAnomalies() {
  const { timeZone } = useHost();
  const link = useLink();
  const columns = [
    {
      name: 'Severity',
      width: '130px',
      render: (anomaly: Anomaly) => <SeverityBadge named score={anomaly.record_score} />,
    },
    {
      name: 'Time',
      width: '180px',
      render: ({ timestamp }: Anomaly) => formatMoment(timestamp, timeZone),
    },
    {
      name: 'Job',
      render: ({ job_id }: Anomaly) => (
        <EuiLink {...link(withParams(PATHS.explorer, { jobs: job_id }))}>{job_id}</EuiLink>
      ),
    },
    { name: 'Found for', render: subjectOf },
    {
      name: 'What happened',
      width: '34%',
      render: (anomaly: Anomaly) => (
        <EuiLink {...link(seriesViewerPath(anomaly))}>{describeAnomaly(anomaly)}</EuiLink>
      ),
    },
  ];
  return (
    <QueryResult query={useRecentAnomalies({ size: 10 })} subject="the recent anomalies">
      {({ anomalies }) => (
        <EuiBasicTable<Anomaly>
          tableCaption="The worst recent anomalies"
          noItemsMessage="No anomalies."
          items={anomalies}
          columns={columns}
        />
      )}
    </QueryResult>
  );
}
