import { EuiAccordion, EuiFlexGroup, EuiFlexItem, EuiSpacer } from '@elastic/eui';
import React, { useState } from 'react';
import type { JsonObject } from '../../../common/json';
import { DocumentsTable } from '../../components/documents_table';
import { formatTime } from '../../components/format';
import { QueryResult } from '../../components/query_result';
import { useHost } from '../../host';
import { OPTIONS } from '../jobs/option_specs';
import { AnalysisForm } from './analysis_form';
import { BacktestPanel } from './backtest_panel';
import { OptionGroup } from './option_group';
import { useDraftQuery } from './use_wizard';
import type { Wizard } from './use_wizard';
import { isAdvanced } from './wizard_kinds';

function DatafeedPreview({ wizard: { backtestRequest, timeField } }: { wizard: Wizard }) {
  const { timeZone } = useHost();
  const [isOpen, setOpen] = useState(false);
  const { datafeed_config, start: _start, end: _end, ...job_config } = backtestRequest ?? {};
  const query = useDraftQuery<JsonObject[]>(
    '/_ml/datafeeds/_preview',
    isOpen && backtestRequest ? { job_config, datafeed_config } : undefined,
  );
  const format = (column: string, value: unknown) =>
    column === timeField && typeof value === 'number' ? formatTime(value, timeZone) : undefined;
  return (
    <EuiAccordion
      id="datafeed-preview"
      buttonContent="Datafeed preview"
      paddingSize="s"
      onToggle={setOpen}
    >
      {backtestRequest && isOpen && (
        <QueryResult query={query} subject="the datafeed preview">
          {(rows) => (
            <DocumentsTable
              caption="What the job will be given"
              documents={rows}
              leading={timeField ? [timeField] : []}
              format={format}
            />
          )}
        </QueryResult>
      )}
    </EuiAccordion>
  );
}

export function DetectStep({ wizard }: { wizard: Wizard }) {
  return (
    <EuiFlexGroup gutterSize="xl" alignItems="flexStart">
      <EuiFlexItem grow={false} style={{ width: 360, display: 'block' }}>
        <AnalysisForm wizard={wizard} />
      </EuiFlexItem>
      <EuiFlexItem style={{ minWidth: 0, display: 'block' }}>
        <BacktestPanel wizard={wizard} />
        {isAdvanced(wizard.kind) && (
          <>
            <EuiSpacer />
            <OptionGroup wizard={wizard} specs={[OPTIONS.aggregations, OPTIONS.summaryCount]} />
            <EuiSpacer />
            <DatafeedPreview wizard={wizard} />
          </>
        )}
      </EuiFlexItem>
    </EuiFlexGroup>
  );
}
