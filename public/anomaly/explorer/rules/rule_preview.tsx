import { EuiCallOut, EuiPagination, EuiText } from '@elastic/eui';
import React, { useState } from 'react';
import type { Anomaly } from '../../../../common/anomaly/explorer';
import { seriesKeyOf } from '../../../../common/anomaly/explorer_records';
import type { DetectionRule } from '../../../../common/anomaly/job_config';
import { compileRule, hidesRecord } from '../../../../common/anomaly/rules';
import type { RuleFilter } from '../../../../common/anomaly/rules';
import { countOf, formatNumber } from '../../../components/format';
import { QueryResult } from '../../../components/query_result';
import { useDebounced } from '../../../components/use_debounced';
import { useHost } from '../../../host';
import { useRulePreview } from '../../results/result_queries';
import { Stack } from '../layout';
import { foundForColumn, severityColumn, timeColumn, valueColumns } from '../table/columns';
import { RecordTable } from '../table/record_table';
import type { Column } from '../table/record_table';

const PAGE_SIZE = 5;

function HiddenAnomalies({ anomalies, columns }: { anomalies: Anomaly[]; columns: Column[] }) {
  const [asked, setAsked] = useState(0);
  const pageCount = Math.ceil(anomalies.length / PAGE_SIZE);
  const page = Math.min(asked, pageCount - 1);
  return (
    <>
      <RecordTable
        caption="Anomalies that the rule would have hidden"
        rows={anomalies.slice(page * PAGE_SIZE, (page + 1) * PAGE_SIZE)}
        columns={columns}
      />
      {pageCount > 1 && (
        <div style={{ alignSelf: 'flex-end' }}>
          <EuiPagination
            aria-label="Pages of hidden anomalies"
            pageCount={pageCount}
            activePage={page}
            onPageClick={setAsked}
          />
        </div>
      )}
    </>
  );
}

interface RulePreviewProps {
  anomaly: Anomaly;
  rule: DetectionRule;
  lists: RuleFilter[];
}

/** Which of the detector's past anomalies the rule would have hidden. */
export function RulePreview({ anomaly, rule, lists }: RulePreviewProps) {
  const { timeZone } = useHost();
  const { job_id, detector_index, entities } = seriesKeyOf(anomaly);
  const filters = lists.map(({ filter_id, items }) => ({ filter_id, items: [...items] }));
  const query = useRulePreview(useDebounced({ job_id, detector_index, rule, filters }, 250));
  if (!rule.actions.includes('skip_result')) {
    return (
      <EuiCallOut size="s" title="This rule hides nothing: it only changes what the job learns." />
    );
  }
  const hidesOwn = hidesRecord(compileRule(rule, filters), anomaly);
  const columns = [
    timeColumn(timeZone),
    severityColumn,
    ...(entities.length > 0 ? [foundForColumn('35%')] : []),
    ...valueColumns(timeZone),
  ];
  return (
    <QueryResult query={query} subject="the preview">
      {({ total, tested, hidden, hidden_critical: critical, anomalies }) => (
        <Stack style={{ gap: 8 }}>
          <EuiCallOut
            size="s"
            role="status"
            aria-busy={query.isPreviousData}
            color={critical > 0 ? 'warning' : 'primary'}
            title={`Would have hidden ${formatNumber(hidden)} of ${tested < total ? 'the worst ' : ''}${countOf(tested, 'past anomaly', 'past anomalies')}${critical > 0 ? `, ${formatNumber(critical)} of them critical` : ''}.`}
          >
            {!hidesOwn && <p>It would not have hidden the anomaly that you started from.</p>}
          </EuiCallOut>
          {hidden > 0 && <HiddenAnomalies {...{ anomalies, columns }} />}
          {hidden > anomalies.length && (
            <EuiText size="xs" color="subdued">
              The worst {anomalies.length} are listed.
            </EuiText>
          )}
        </Stack>
      )}
    </QueryResult>
  );
}
