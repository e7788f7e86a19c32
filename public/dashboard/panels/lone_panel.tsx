import React, { useEffect } from 'react';
import type { ReactNode } from 'react';
import { allOf } from '../../../common/dashboard/filters';
import type { PanelKind } from '../../../common/dashboard/panel_names';
import type { Filter, PanelContent } from '../../../common/dashboard/saved_items';
import { hasStatus } from '../../../common/errors';
import { useResultJobs } from '../../anomaly';
import { Flyout } from '../../components/flyout';
import { ErrorCallout, QueryResult } from '../../components/query_result';
import { IgnoredFilters } from '../charts/chart_frame';
import { toSource } from '../library';
import { useRollupIndices, useSavedItems } from '../saved_hooks';
import { PanelBody } from './panel_body';
import { PanelEditor } from './panel_editor';
import type { PanelEditorProps } from './panel_editor';
import type { PanelScope } from './panel_props';
import { filterFieldsOf, titleOf } from './panel_sources';
import type { Catalog } from './panel_sources';

/** What a dashboard with a richer query language asks of its panels. */
export interface Conditions {
  /** Each must hold. */
  lists: Filter[][];
  /** In words, whatever cannot be said as a list of values. */
  others: string[];
}

const NOTHING: Catalog = { anomalyJobs: [], rollupIndices: [], sources: [], visualizations: [] };

interface LoaderProps {
  children(catalog: Catalog): ReactNode;
}

const WithJobs = ({ children }: LoaderProps) => (
  <QueryResult query={useResultJobs({ jobs: ['_all'] })} subject="the anomaly jobs">
    {({ jobs }) => children({ ...NOTHING, anomalyJobs: jobs })}
  </QueryResult>
);

function WithRollups({ children }: LoaderProps) {
  const query = useRollupIndices();
  // The cluster refuses the list to someone who may see no index at all.
  if (hasStatus(query.error, 403)) return <>{children(NOTHING)}</>;
  return (
    <QueryResult query={query} subject="the rollup indices">
      {(rollupIndices) => children({ ...NOTHING, rollupIndices })}
    </QueryResult>
  );
}

interface LonePanelProps extends Pick<PanelScope, 'bounds' | 'onBrush' | 'onFilter'> {
  content: PanelContent;
  conditions: Conditions;
  onTitle(title: string): void;
}

function Loaded({ conditions, onTitle, ...props }: LonePanelProps & { catalog: Catalog }) {
  const { catalog, content } = props;
  const fields = filterFieldsOf(catalog, content);
  // A keyword subfield and a rollup's column hold the very value of the field that a job names.
  const ownName = (field: string) =>
    [field, field.replace(/\.(keyword|terms\.value)$/, '')].find((name) => fields.includes(name)) ??
    field;
  const filters = allOf(
    conditions.lists.map((list) => list.map((one) => ({ ...one, field: ownName(one.field) }))),
  );
  const title = titleOf(catalog, content, filters);
  useEffect(() => onTitle(title), [onTitle, title]);
  return (
    <>
      <IgnoredFilters texts={conditions.others} />
      <div style={{ flex: 1, minHeight: 0 }}>
        <PanelBody {...props} {...{ filters, title }} />
      </div>
    </>
  );
}

/** A panel that loads only what it needs, and fills its parent. */
export function LonePanel(props: LonePanelProps) {
  const Loader = props.content.kind === 'chart' ? WithRollups : WithJobs;
  return (
    <div style={{ height: '100%', display: 'flex', flexDirection: 'column', gap: 4 }}>
      <Loader>{(catalog) => <Loaded {...props} catalog={catalog} />}</Loader>
    </div>
  );
}

export function LonePanelEditor(props: Omit<PanelEditorProps, 'catalog'> & { only: PanelKind }) {
  const jobs = useResultJobs(props.only === 'chart' ? undefined : { jobs: ['_all'] });
  const indices = useRollupIndices();
  const patterns = useSavedItems('patterns');
  const charts = useSavedItems('visualizations');
  const needed = props.only === 'chart' ? [indices, patterns, charts] : [jobs];
  const failed = needed.find(({ isError }) => isError);
  if (failed) {
    return (
      <Flyout title="Tidemark" maxWidth={680} onClose={props.onClose}>
        <ErrorCallout title="Could not load the choices" error={failed.error} />
      </Flyout>
    );
  }
  if (needed.some(({ data }) => !data)) return null;
  const rollupIndices = indices.data ?? [];
  const catalog = {
    rollupIndices,
    anomalyJobs: jobs.data?.jobs ?? [],
    visualizations: charts.data ?? [],
    sources: patterns.data?.map((pattern) => toSource(pattern, rollupIndices)) ?? [],
  };
  return <PanelEditor {...props} catalog={catalog} />;
}
