import React, { Suspense } from 'react';
import type { Filter, PanelContent } from '../../../common/dashboard/saved_items';
import { LazySeriesChart, SwimLanes, useLanes, useSeries } from '../../anomaly';
import { Loading, QueryResult } from '../../components/query_result';
import type { TimeBounds } from '../../components/time_range';
import { ChartFrame, ChartMessage } from '../charts/chart_frame';
import { RollupChart } from '../charts/rollup_chart';
import { filterFieldsOf, filterSeries, findChart, seriesFieldsOf } from './panel_sources';
import type { Catalog, SeriesContent } from './panel_sources';

const CELLS_PER_COLUMN = 8;

/** What all panels of a dashboard share. */
export interface PanelScope {
  catalog: Catalog;
  bounds: TimeBounds;
  filters: Filter[];
  onBrush(bounds: TimeBounds): void;
}

interface BodyProps<Content> extends PanelScope {
  content: Content;
  title: string;
  width: number;
  asTable: boolean;
}

function SwimLanePanel(props: BodyProps<Extract<PanelContent, { kind: 'swim_lane' }>>) {
  const { content, catalog, bounds, filters, title, width } = props;
  const fields = filterFieldsOf(catalog, content);
  const lanes = useLanes({
    jobs: content.jobs,
    view_by: content.view_by,
    ...bounds,
    max_cells: width * CELLS_PER_COLUMN,
    filters: filters.filter(({ field }) => fields.includes(field)),
  });
  return (
    <ChartFrame
      label={title}
      ignoredFilters={filters.filter(({ field }) => !fields.includes(field))}
    >
      <QueryResult query={lanes} subject="the swim lanes" height={60}>
        {(data) =>
          data.lanes.length === 0 ? (
            <ChartMessage>No anomalies in this time range.</ChartMessage>
          ) : (
            <SwimLanes
              data={data}
              label={title}
              nameOf={content.view_by ? undefined : () => 'Overall'}
            />
          )
        }
      </QueryResult>
    </ChartFrame>
  );
}

function SeriesPanel({
  content,
  catalog,
  bounds,
  filters,
  title,
  onBrush,
}: BodyProps<SeriesContent>) {
  const { job_id, detector_index } = content;
  const { entities, ignoredFilters } = filterSeries(
    content,
    seriesFieldsOf(catalog, content),
    filters,
  );
  const query = useSeries({ job_id, detector_index, entities, ...bounds, min_score: 3 });
  const notes = query.data ? [`${query.data.label}.`, query.data.notice ?? ''] : [];
  return (
    <ChartFrame label={title} ignoredFilters={ignoredFilters} notes={notes}>
      <QueryResult query={query} subject="the series">
        {(series) => (
          <Suspense fallback={<Loading />}>
            <LazySeriesChart series={series} title={title} height="100%" onBrush={onBrush} />
          </Suspense>
        )}
      </QueryResult>
    </ChartFrame>
  );
}

export function PanelBody({ content, ...props }: BodyProps<PanelContent>) {
  if (content.kind === 'swim_lane') return <SwimLanePanel {...props} content={content} />;
  if (content.kind === 'series') return <SeriesPanel {...props} content={content} />;
  const found = findChart(props.catalog, content);
  if (!found) return <ChartMessage>This visualization has been deleted.</ChartMessage>;
  return <RollupChart {...found} {...props} />;
}
