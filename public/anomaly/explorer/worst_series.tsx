import { EuiLink, EuiText } from '@elastic/eui';
import React, { Suspense } from 'react';
import type { Anomaly, ExplorerJob, Scope, TimeSpan } from '../../../common/anomaly/explorer';
import { seriesKeyOf } from '../../../common/anomaly/explorer_records';
import { describeAnomaly } from '../../../common/anomaly/explorer_wording';
import { Loading, QueryResult } from '../../components/query_result';
import { formatMoment } from '../../components/time_labels';
import { useLink } from '../../components/use_link';
import { useHost } from '../../host';
import { seriesViewerPath, surroundingsOf } from '../results/anomaly_links';
import { LazySeriesChart } from '../results/lazy_series_chart';
import { useIsOverviewLoading, useSeries, useWorstSeries } from '../results/result_queries';
import { SeriesLegend } from '../results/series_legend';
import { hasPeers } from '../results/series_markers';
import { SeverityBadge } from '../results/severity';
import { describeEntity } from './entity_label';
import { Frozen, Section } from './layout';
import { detectorNameOf, jobOf } from './table/anomaly_text';

const MAX_CHARTS = 6;

interface WorstSeriesProps {
  jobs: ExplorerJob[];
  scope: Scope;
  /** Where the jobs have results at all. */
  whole: TimeSpan;
  /** The time of the selected cells, if it is less than the whole view. */
  selected?: TimeSpan;
}

interface SeriesCardProps extends WorstSeriesProps {
  anomaly: Anomaly;
  isAlone: boolean;
}

function SeriesCard({ jobs, scope, whole, selected, anomaly, isAlone }: SeriesCardProps) {
  const { timeZone } = useHost();
  const link = useLink();
  const key = seriesKeyOf(anomaly);
  const around = surroundingsOf(anomaly);
  // A chart with the whole width can show the whole view.
  const wanted = selected ?? (isAlone ? scope : around);
  const query = useSeries({
    ...key,
    from: Math.max(Math.min(around.from, wanted.from), whole.from),
    to: Math.min(Math.max(around.to, wanted.to), Math.max(whole.to, anomaly.timestamp + 1)),
    max_points: isAlone ? 1000 : 300,
    min_score: scope.min_score,
    onset: scope.onset,
  });
  const detector = detectorNameOf(anomaly, jobs);
  const entities = key.entities.map(describeEntity).join(', ');
  const title = entities || detector;
  const subtitle = [
    jobs.length > 1 && anomaly.job_id,
    anomaly.category?.terms,
    entities && detector,
  ]
    .filter(Boolean)
    .join(' · ');
  const sentence = `${describeAnomaly(anomaly)}, at ${formatMoment(anomaly.timestamp, timeZone)}`;
  const height = isAlone ? 240 : 140;
  return (
    <div style={{ minWidth: 0 }}>
      <div style={{ display: 'flex', alignItems: 'center', gap: 8 }}>
        <span style={{ flex: 'none' }}>
          <SeverityBadge score={anomaly.record_score} />
        </span>
        <EuiLink
          {...link(seriesViewerPath(anomaly))}
          title={`Open ${title} in the series viewer`}
          className="eui-textTruncate"
          style={{ lineHeight: '20px', flex: 'none', maxWidth: subtitle ? '60%' : '85%' }}
        >
          {title}
        </EuiLink>
        <EuiText size="xs" color="subdued" className="eui-textTruncate" title={subtitle}>
          {subtitle}
        </EuiText>
      </div>
      <EuiText size="xs" className="eui-textTruncate" style={{ margin: '4px 0' }} title={sentence}>
        {sentence}
      </EuiText>
      <QueryResult query={query} subject="the series" height={height}>
        {(series) => (
          <Suspense fallback={<Loading height={height} />}>
            <LazySeriesChart
              {...{ series, height }}
              title={`Chart of ${title}`}
              highlight={selected}
            />
            <EuiText size="xs" color="subdued">
              {series.notice}
            </EuiText>
          </Suspense>
        )}
      </QueryResult>
    </div>
  );
}

/** A chart of each of the worst series, around its worst anomaly. */
export function WorstSeries(props: WorstSeriesProps) {
  // Charts take the longest to draw, so they let the rest of the page go first.
  const waits = useIsOverviewLoading();
  const query = useWorstSeries({ ...props.scope, size: MAX_CHARTS }, { waits });
  const anomalies = query.data?.anomalies;
  if (anomalies?.length === 0) return null;
  const hasBounds = anomalies?.some((anomaly) => jobOf(anomaly, props.jobs)?.has_model_plot);
  return (
    <Section
      title="Worst series"
      isBusy={query.isPreviousData}
      tools={
        <SeriesLegend
          parts={{
            bounds: hasBounds,
            incident: true,
            peers: anomalies?.some(
              (anomaly) => hasPeers(anomaly) && !jobOf(anomaly, props.jobs)?.has_model_plot,
            ),
            highlight: props.selected !== undefined,
          }}
        />
      }
    >
      <Frozen when={query.isPreviousData}>
        <QueryResult query={query} subject="the worst series" height={190}>
          {(worst) => (
            <div
              style={{
                display: 'grid',
                gridTemplateColumns: 'repeat(auto-fit, minmax(max(min(340px, 100%), 30%), 1fr))',
                gap: '18px 24px',
              }}
            >
              {worst.anomalies.map((anomaly) => (
                <SeriesCard
                  key={JSON.stringify(seriesKeyOf(anomaly))}
                  {...props}
                  anomaly={anomaly}
                  isAlone={worst.anomalies.length === 1}
                />
              ))}
            </div>
          )}
        </QueryResult>
      </Frozen>
    </Section>
  );
}
