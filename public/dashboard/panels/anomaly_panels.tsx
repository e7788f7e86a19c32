import { useResizeObserver } from '@elastic/eui';
import clamp from 'lodash/clamp';
import partition from 'lodash/partition';
import React, { Suspense, useState } from 'react';
import { BY_JOB } from '../../../common/anomaly/explorer';
import type { TimeSpan } from '../../../common/anomaly/explorer';
import { floorTo } from '../../../common/anomaly/explorer_grid';
import { allOf } from '../../../common/dashboard/filters';
import type { ContentOf } from '../../../common/dashboard/saved_items';
import {
  describeEntity,
  IncidentList,
  LazySeriesChart,
  SwimLanes,
  useLanes,
  useSeries,
} from '../../anomaly';
import { Loading, QueryResult } from '../../components/query_result';
import { ChartFrame, ChartMessage } from '../charts/chart_frame';
import { describeFilters } from '../charts/labels';
import type { PanelProps } from './panel_props';
import {
  describeMissingJobs,
  jobsWithoutLanes,
  filterFieldsOf,
  filterSeries,
  jobsOf,
  seriesFieldsOf,
} from './panel_sources';

/** Lanes ask for more cells only in steps, so that a resize does not ask at every pixel. */
const CELL_STEP = { pixels: 110, cells: 8 };
const MAX_CELLS = 200;

/** The bucket in which the range starts belongs to it. */
function rangeOf({ catalog, content, bounds }: PanelProps<ContentOf<'swim_lane' | 'series'>>) {
  const span = Math.max(...jobsOf(catalog, content).map(({ bucket_span }) => bucket_span));
  return { from: floorTo(bounds.from, span), to: Math.max(bounds.to, bounds.from + 1) };
}

/** What a panel over several jobs asks for, and what it has to say about that. */
function scopeOf({ catalog, content, filters }: PanelProps<ContentOf<'swim_lane' | 'incidents'>>) {
  const { min_score, filters: own = [] } = content;
  const jobs = jobsOf(catalog, content);
  const fields = filterFieldsOf(catalog, content);
  const [applied, ignoredFilters] = partition(filters, ({ field }) => fields.includes(field));
  const conditions = [...describeFilters(own), ...(min_score ? [`score ≥ ${min_score}`] : [])];
  const notes = [
    ...describeMissingJobs(catalog, content),
    ...(conditions.length > 0 ? [`This panel's own filters: ${conditions.join('; ')}.`] : []),
  ];
  return {
    jobs,
    request: { jobs: jobs.map(({ job_id }) => job_id), min_score, filters: allOf([own, applied]) },
    frame: { ignoredFilters, notes },
  };
}

export function SwimLanePanel(props: PanelProps<ContentOf<'swim_lane'>>) {
  const { content, title, onBrush, onFilter } = props;
  const { view_by } = content;
  const { jobs, request, frame } = scopeOf(props);
  const [element, setElement] = useState<HTMLElement | null>(null);
  const { width } = useResizeObserver(element, 'width');
  const max_cells = clamp(Math.ceil(width / CELL_STEP.pixels) * CELL_STEP.cells, 1, MAX_CELLS);
  const lanes = useLanes(
    width > 0 ? { ...request, ...rangeOf(props), view_by, max_cells } : undefined,
  );

  const unseen = jobsWithoutLanes(jobs, content);
  const whyUnseen = `Nothing is shown of ${unseen.join(', ')}, where ${view_by} is no influencer.`;
  const notes = [
    ...frame.notes,
    ...(unseen.length > 0 ? [whyUnseen] : []),
    ...(lanes.data?.has_more ? [`Only the worst ${lanes.data.lanes.length} lanes are shown.`] : []),
  ];

  /** A lane's name selects all of it. */
  function select({ from, to, values }: TimeSpan & { values: string[] }, edges: number[]) {
    if (from !== edges[0] || to !== edges.at(-1)) onBrush({ from, to });
    else if (view_by && view_by !== BY_JOB)
      onFilter(values.map((value) => ({ field: view_by, value })));
  }
  if (unseen.length === jobs.length) return <ChartMessage>{whyUnseen}</ChartMessage>;
  return (
    <div ref={setElement} style={{ height: '100%' }}>
      <ChartFrame label={title} {...frame} notes={notes}>
        <QueryResult query={lanes} subject="the swim lanes" height={60}>
          {(data) =>
            data.lanes.length === 0 ? (
              <ChartMessage>No anomalies in this time range.</ChartMessage>
            ) : (
              <SwimLanes
                data={data}
                label={title}
                nameOf={view_by ? undefined : () => 'Overall'}
                onSelect={(selection) => selection && select(selection, data.edges)}
              />
            )
          }
        </QueryResult>
      </ChartFrame>
    </div>
  );
}

export function IncidentsPanel(props: PanelProps<ContentOf<'incidents'>>) {
  const { bounds, title, onFilter } = props;
  const { jobs, request, frame } = scopeOf(props);
  return (
    <ChartFrame label={title} {...frame}>
      <IncidentList
        key={JSON.stringify(request)}
        jobs={jobs}
        caption={title}
        empty={<ChartMessage>No incident is open in this time range.</ChartMessage>}
        // An open incident lasts until now, though its last bucket may be older than the range.
        request={{ ...request, state: 'open', to: bounds.to }}
        onFilter={(filter) => onFilter([filter])}
      />
    </ChartFrame>
  );
}

export function SeriesPanel(props: PanelProps<ContentOf<'series'>>) {
  const { content, catalog, filters, title, onBrush } = props;
  const { job_id, detector_index } = content;
  const fields = seriesFieldsOf(catalog, content);
  const { entities, ignoredFilters } = filterSeries(content, fields, filters);
  const query = useSeries({ job_id, detector_index, entities, ...rangeOf(props), min_score: 3 });
  // In Kibana the title may be the author's own, while a filter has changed the series.
  const subject = [query.data?.label, ...entities.map(describeEntity)].join(', ');
  const notes = query.data ? [`${subject}.`, query.data.notice ?? ''] : [];
  return (
    <ChartFrame label={title} ignoredFilters={ignoredFilters} notes={notes}>
      <QueryResult query={query} subject="the series">
        {(series) =>
          series.points.every(({ actual }) => actual === null) && series.anomalies.length === 0 ? (
            <ChartMessage>No data in this time range.</ChartMessage>
          ) : (
            <Suspense fallback={<Loading />}>
              <LazySeriesChart series={series} title={title} height="100%" onBrush={onBrush} />
            </Suspense>
          )
        }
      </QueryResult>
    </ChartFrame>
  );
}
