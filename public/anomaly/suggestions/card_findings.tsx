import { EuiText } from '@elastic/eui';
import truncate from 'lodash/truncate';
import React from 'react';
import type { BacktestResponse } from '../../../common/anomaly/drafts';
import { describeLength } from '../../../common/anomaly/explorer_wording';
import { OPENING_SCORE } from '../../../common/anomaly/incident_records';
import { describeIncident } from '../../../common/anomaly/incident_wording';
import type { IncidentResult } from '../../../common/anomaly/incidents';
import type { Suggestion } from '../../../common/anomaly/suggestions';
import { countOf } from '../../components/format';
import { ErrorCallout, Loading } from '../../components/query_result';
import { SmallNote, Subline } from '../../components/text';
import { formatMoment } from '../../components/time_labels';
import type { TimeBounds } from '../../components/time_range';
import { useHost } from '../../host';
import { SeriesChart } from '../results/series_chart';
import { SeverityBadge } from '../results/severity';
import { SwimLanes } from '../results/swim_lanes';
import { culpritOf, lanesOf } from '../wizard/backtest_lanes';
import { chartsOf, documentCounts } from '../wizard/backtest_series';
import { labelsOf } from '../wizard/function_labels';
import type { BacktestQuery } from './use_backtests';

const CHART_HEIGHT = 140;
const CHART_POINTS = 400;
const LANES = { lanes: 4, cells: 24 };
const FINDINGS_HEIGHT = 250;
const LISTED_INCIDENTS = 3;

interface FindingsProps {
  suggestion: Suggestion;
  bounds: TimeBounds;
}

function IncidentLine(props: { incident: IncidentResult; backtest: BacktestResponse }) {
  const { incident, backtest } = props;
  const { timeZone } = useHost();
  const text = [truncate(culpritOf(incident, backtest), { length: 60 }), describeIncident(incident)]
    .filter(Boolean)
    .join(': ');
  return (
    <li style={{ display: 'flex', alignItems: 'center', gap: 8, marginTop: 4 }}>
      <SeverityBadge score={incident.score} />
      <SmallNote style={{ flex: 'none' }}>{formatMoment(incident.start, timeZone)}</SmallNote>
      <EuiText size="xs" style={{ overflowWrap: 'anywhere' }}>
        {text}
      </EuiText>
    </li>
  );
}

/** The worst series; failing that, who stood out; failing that, the documents. */
const Picture = React.memo(function Picture(props: {
  backtest: BacktestResponse;
  title: string;
  /** Of each detector, a line each. */
  labels: string;
}) {
  const { timeZone } = useHost();
  const records = props.backtest.records.filter((one) => one.initial_record_score >= OPENING_SCORE);
  const backtest = { ...props.backtest, records };
  const [worst] = chartsOf(backtest, props.labels.split('\n'), CHART_POINTS);
  const lanes = worst ? undefined : lanesOf(backtest, timeZone, LANES);
  const title = `Backtest of ${props.title}`;
  if (lanes?.lanes.length) {
    return (
      <>
        <Subline text="What stood out, and when" />
        <div style={{ minHeight: CHART_HEIGHT, display: 'grid', alignContent: 'center' }}>
          <SwimLanes data={lanes} label={title} />
        </div>
      </>
    );
  }
  const chart = worst ?? documentCounts(backtest, CHART_POINTS);
  return (
    <>
      <Subline text={chart.label} />
      <SeriesChart series={chart} title={title} height={CHART_HEIGHT} />
    </>
  );
});

function Found({ suggestion, bounds, backtest }: FindingsProps & { backtest: BacktestResponse }) {
  const { title, job } = suggestion;
  const { incidents, incident_count: count, start, end } = backtest;
  const isShortened = suggestion.backtest_start > bounds.from;
  return (
    <>
      <Picture {...{ backtest, title }} labels={labelsOf(job.analysis_config).join('\n')} />
      <EuiText size="s" style={{ marginTop: 8 }}>
        <strong>{count === 0 ? 'No incidents' : countOf(count, 'incident')}</strong> in{' '}
        {isShortened && 'the last '}
        {describeLength(end - start)}
      </EuiText>
      {count === 0 && <SmallNote>Nothing has stood out so far.</SmallNote>}
      <ul>
        {incidents.slice(0, LISTED_INCIDENTS).map((incident) => (
          <IncidentLine key={incident.incident_id} {...{ incident, backtest }} />
        ))}
      </ul>
      {backtest.warnings.map((warning) => (
        <SmallNote key={warning} style={{ marginTop: 4 }}>
          {warning}
        </SmallNote>
      ))}
    </>
  );
}

/** What a suggested job would have found. */
export function CardFindings({ query, ...props }: FindingsProps & { query: BacktestQuery }) {
  const { data: backtest, error, isError, refetch } = query;
  if (backtest) return <Found {...props} backtest={backtest} />;
  if (!isError) return <Loading height={FINDINGS_HEIGHT} />;
  return (
    <ErrorCallout title="Could not try the job" error={error} onRetry={() => void refetch()} />
  );
}
