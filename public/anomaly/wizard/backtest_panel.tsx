import {
  EuiCallOut,
  EuiEmptyPrompt,
  EuiInMemoryTable,
  EuiPanel,
  EuiProgress,
  EuiSpacer,
  EuiText,
  EuiTitle,
} from '@elastic/eui';
import React, { useMemo } from 'react';
import type { BacktestResponse } from '../../../common/anomaly/drafts';
import { entitiesOf } from '../../../common/anomaly/explorer_records';
import { describeAnomaly, formatEntityValue } from '../../../common/anomaly/explorer_wording';
import { CATEGORY_FIELD } from '../../../common/anomaly/job_config';
import type { AnomalyRecord } from '../../../common/anomaly/results';
import { SEVERITY_THRESHOLDS } from '../../../common/anomaly/severity';
import { SeriesChart } from '../../components/anomaly/series_chart';
import { SeriesLegend } from '../../components/anomaly/series_legend';
import { SeverityBadge } from '../../components/anomaly/severity';
import { FieldGrid } from '../../components/form_fields';
import { countOf, formatTime } from '../../components/format';
import { ErrorCallout, Loading } from '../../components/query_result';
import { useHost } from '../../host';
import { chartsOf, notableRecords } from './backtest_series';
import { detectProblem } from './step_problems';
import { useDraftQuery } from './use_wizard';
import type { Wizard } from './use_wizard';

function summarize(backtest: BacktestResponse): string {
  const notable = notableRecords(backtest);
  const major = notable.filter(({ record_score }) => record_score >= SEVERITY_THRESHOLDS.major);
  const documents = countOf(backtest.processed_record_count, 'document');
  if (notable.length === 0) return `No anomalies in ${documents}`;
  const isCut =
    notable.length === backtest.records.length && backtest.record_count > notable.length;
  const found = `${isCut ? 'At least ' : ''}${countOf(notable.length, 'anomaly', 'anomalies')}`;
  return `${found} in ${documents}, ${major.length} major or worse`;
}

function AnomalyTable({ backtest }: { backtest: BacktestResponse }) {
  const { timeZone } = useHost();
  const records = notableRecords(backtest);
  const exampleOf = (id: string) =>
    backtest.categories.find(({ mlcategory }) => mlcategory === id)?.examples[0];
  const subjectOf = (record: AnomalyRecord) =>
    entitiesOf(record)
      .map(
        ({ field, value }) =>
          (field === CATEGORY_FIELD && exampleOf(value)) || formatEntityValue(value),
      )
      .join(', ');
  const columns = [
    {
      name: 'Score',
      width: '70px',
      render: (record: AnomalyRecord) => <SeverityBadge score={record.record_score} />,
    },
    {
      name: 'Time',
      width: '140px',
      render: (record: AnomalyRecord) => formatTime(record.timestamp, timeZone, 'yyyy-MM-dd HH:mm'),
    },
    ...(records.some(subjectOf) ? [{ name: 'Found for', render: subjectOf }] : []),
    { name: 'What happened', render: describeAnomaly },
  ];
  if (records.length === 0) return null;
  return (
    <EuiInMemoryTable<AnomalyRecord>
      compressed
      tableCaption="Anomalies that the job would have found"
      items={records}
      columns={columns}
      pagination={records.length > 5 && { pageSize: 5, showPerPageOptions: false }}
    />
  );
}

const Findings = React.memo(function Findings(props: {
  backtest: BacktestResponse;
  labels: string[];
}) {
  const { backtest, labels } = props;
  const charts = chartsOf(backtest, labels);
  const figures = charts.map((chart) => (
    <div key={chart.label}>
      <EuiText size="xs" className="eui-textTruncate">
        <strong>{chart.label}</strong>
      </EuiText>
      <SeriesChart series={chart} title={chart.label} height={charts.length > 1 ? 150 : 280} />
    </div>
  ));
  const hasBounds = charts.some(({ points }) => points.some(({ upper }) => upper !== undefined));
  return (
    <>
      <EuiTitle size="xs">
        <h2>{summarize(backtest)}</h2>
      </EuiTitle>
      <EuiText size="xs" color="subdued">
        What this job would have found. Nothing has been saved.
      </EuiText>
      {backtest.warnings.map((warning) => (
        <EuiCallOut
          key={warning}
          size="s"
          color="warning"
          title={warning}
          style={{ marginTop: 8 }}
        />
      ))}
      <EuiSpacer size="m" />
      {charts.length > 1 ? <FieldGrid minWidth={360}>{figures}</FieldGrid> : figures}
      <SeriesLegend parts={{ bounds: hasBounds }} />
      <EuiSpacer size="m" />
      <AnomalyTable backtest={backtest} />
    </>
  );
});

/** Runs the unsaved job over the chosen range each time it changes. */
export function BacktestPanel({ wizard }: { wizard: Wizard }) {
  const { backtestRequest: request } = wizard;
  const query = useDraftQuery<BacktestResponse>('/_ml/anomaly_detectors/_backtest', request);
  const names = wizard.draft.analysis_config.detectors
    .map(({ function: name, field_name: field }) => (field ? `${name}(${field})` : name))
    .join('\n');
  const labels = useMemo(() => names.split('\n'), [names]);
  const problem = wizard.isEstimating
    ? undefined
    : (detectProblem(wizard) ?? wizard.analysisProblems[0]?.message);
  const isStale = query.isFetching || query.isPreviousData;

  function content() {
    if (problem) return <EuiEmptyPrompt iconType="visLine" body={<p>{problem}</p>} />;
    if (query.isError)
      return <ErrorCallout title="Could not try the job on your data" error={query.error} />;
    return query.data ? (
      <Findings backtest={query.data} labels={labels} />
    ) : (
      <Loading height={320} />
    );
  }
  return (
    <EuiPanel hasBorder style={{ position: 'relative' }} aria-busy={isStale && !problem}>
      {isStale && !problem && (
        <EuiProgress size="xs" position="absolute" aria-label="Trying the job" />
      )}
      {content()}
    </EuiPanel>
  );
}
