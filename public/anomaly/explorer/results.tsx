import React from 'react';
import type { ExplorerJob, Scope, TimeSpan } from '../../../common/anomaly/explorer';
import { useTopInfluencers } from '../results/result_queries';
import { ActiveFilters } from './active_filters';
import type { OnFilter } from './entity_label';
import { Row } from './layout';
import { AnomaliesTable } from './table/anomalies_table';
import { useAnomalyPage } from './table/use_anomaly_page';
import { Timeline } from './timeline';
import { TopInfluencers } from './top_influencers';
import { useTimeline } from './use_timeline';
import { FIRST_PAGE, narrowTo, withFilter } from './view';
import type { ExplorerView } from './view';
import { WorstSeries } from './worst_series';

export interface Subject {
  jobs: ExplorerJob[];
  /** Where the jobs have results at all. */
  whole: TimeSpan;
  scope: Scope;
  view: ExplorerView;
}

const hasInfluencers = (jobs: ExplorerJob[]) => jobs.some((job) => job.influencers.length > 0);

/** Asks for what `Results` shows. Put first in the page, it lets the cluster work while React does. */
export function AskForResults({ jobs, scope, view }: Subject) {
  const narrowed = narrowTo(scope, view.cells);
  useTimeline(jobs, scope, view);
  useAnomalyPage(narrowed, view);
  useTopInfluencers(hasInfluencers(jobs) ? narrowed : undefined);
  return null;
}

interface ResultsProps extends Subject {
  onChange(change: Partial<ExplorerView>): void;
}

export function Results({ jobs, whole, scope, view, onChange }: ResultsProps) {
  const { cells } = view;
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
        {hasInfluencers(jobs) && (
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
