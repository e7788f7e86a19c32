import max from 'lodash/max';
import React from 'react';
import type { ExplorerJob, Scope, TimeSpan } from '../../../common/anomaly/explorer';
import { splitExpression } from '../../../common/id_patterns';
import { useResultJobs } from '../../components/anomaly/result_queries';
import { Page } from '../../components/page';
import { QueryResult } from '../../components/query_result';
import { useUrlState } from '../../components/use_url_state';
import { ActiveFilters } from './active_filters';
import { AnomalyFilters, ControlBar, RangeControls } from './controls';
import { NoJobs, NoResults, NoResultsInRange } from './empty_states';
import type { OnFilter } from './entity_label';
import { ALL_JOBS, JobPicker } from './job_picker';
import { Row, Stack } from './layout';
import { AnomaliesTable } from './table/anomalies_table';
import { RowFlyout } from './table/row_flyout';
import { Timeline } from './timeline';
import { TopInfluencers } from './top_influencers';
import { useResultRange } from './use_result_range';
import { explorerViewSchema, FIRST_PAGE, narrowTo, withFilter } from './view';
import type { ExplorerView } from './view';
import { WorstSeries } from './worst_series';

const overlap = (a: TimeSpan, b: TimeSpan) => a.from < b.to && b.from < a.to;

interface ResultsProps {
  jobs: ExplorerJob[];
  whole: TimeSpan;
  scope: Scope;
  view: ExplorerView;
  onChange(change: Partial<ExplorerView>): void;
}

function Results({ jobs, whole, scope, view: asked, onChange }: ResultsProps) {
  // A relative time range moves on, and may leave its selection behind.
  const cells = asked.cells && overlap(asked.cells, scope) ? asked.cells : undefined;
  const view = { ...asked, cells };
  const narrowed = narrowTo(scope, cells);
  const isPartOfRange = narrowed.from > scope.from || narrowed.to < scope.to;
  const selected = isPartOfRange ? { from: narrowed.from, to: narrowed.to } : undefined;
  const narrow = (change: Partial<ExplorerView>) => onChange({ ...FIRST_PAGE, ...change });
  const onFilter: OnFilter = (filter) =>
    narrow({
      filters: withFilter(view.filters, filter),
      cells: cells?.field === filter.field ? { from: cells.from, to: cells.to } : cells,
    });
  return (
    <>
      <ActiveFilters filters={view.filters} onChange={(filters) => narrow({ filters })} />
      <Row style={{ alignItems: 'stretch', gap: 12 }}>
        <div style={{ flex: '5 1 720px', display: 'grid', gridTemplateColumns: 'minmax(0, 1fr)' }}>
          <Timeline {...{ jobs, scope, view, onChange }} />
        </div>
        {jobs.some(({ influencers }) => influencers.length > 0) && (
          <div style={{ flex: '1 1 200px', position: 'relative', minHeight: 240 }}>
            <TopInfluencers scope={narrowed} onFilter={onFilter} />
          </div>
        )}
      </Row>
      <WorstSeries {...{ jobs, whole, selected }} scope={narrowed} />
      <AnomaliesTable {...{ jobs, view, onChange, onFilter }} request={narrowed} />
    </>
  );
}

export function ExplorerPage() {
  const [view, update] = useUrlState(explorerViewSchema);
  const change = (changed: Partial<ExplorerView>) => update(changed, 'push');
  const restart = (changed: Partial<ExplorerView>) =>
    change({ ...FIRST_PAGE, cells: undefined, ...changed });
  const names = splitExpression(view.jobs);
  const asked = names.length > 0 ? { jobs: names } : ALL_JOBS;
  const query = useResultJobs(asked);
  const bucketSpan = max(query.data?.jobs.map((job) => job.bucket_span)) ?? 1;
  const time = useResultRange(view, query.data?.span ?? undefined, bucketSpan);
  const hasNoJobs = names.length === 0 && query.data?.jobs.length === 0;

  return (
    <Page title="Anomaly Explorer">
      <Stack style={{ gap: 12 }}>
        {!hasNoJobs && (
          <ControlBar isReady={!query.isLoading}>
            <JobPicker names={names} onChange={(chosen) => restart({ jobs: chosen.join(',') })} />
            <AnomalyFilters
              severity={view.severity}
              onset={view.onset}
              onChange={(changed) => change({ ...FIRST_PAGE, ...changed })}
            />
            <RangeControls range={time} onChange={restart} />
          </ControlBar>
        )}
        {view.flyout && (
          <RowFlyout flyout={view.flyout} onClose={() => change({ flyout: undefined })} />
        )}
        <QueryResult query={query} subject="the jobs">
          {({ jobs, span: whole }) => {
            if (hasNoJobs) return <NoJobs />;
            if (!whole || !time.range) return <NoResults />;
            if (!overlap(whole, time.range)) {
              return (
                <NoResultsInRange onShowAll={() => restart({ from: undefined, to: undefined })} />
              );
            }
            const { severity: min_score, onset, filters } = view;
            const scope = { ...asked, ...time.range, min_score, onset, filters };
            return <Results {...{ jobs, whole, scope, view }} onChange={change} />;
          }}
        </QueryResult>
      </Stack>
    </Page>
  );
}
