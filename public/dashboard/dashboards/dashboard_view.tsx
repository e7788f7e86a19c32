import {
  EuiButton,
  EuiEmptyPrompt,
  EuiFieldText,
  EuiFlexGroup,
  EuiFlexItem,
  EuiSpacer,
} from '@elastic/eui';
import React, { useState } from 'react';
import * as z from 'zod';
import { filterSchema } from '../../../common/dashboard/saved_items';
import type { Dashboard, Saved } from '../../../common/dashboard/saved_items';
import { useResultJobs } from '../../anomaly';
import { Page } from '../../components/page';
import { Loading } from '../../components/query_result';
import { TimeRangePicker, timeRangeSchema, toTimeRange } from '../../components/time_range';
import type { TimeBounds } from '../../components/time_range';
import { useUrlState } from '../../components/use_url_state';
import { useHost } from '../../host';
import { PATHS } from '../../paths';
import { extentOf, spanOf } from '../library';
import type { Library } from '../library';
import { SaveButtons } from '../save_buttons';
import { useTimeRange } from '../use_time_range';
import { AddPanelFlyout } from './add_panel_flyout';
import { FilterBar } from './filter_bar';
import { addPanel } from './layout';
import { PanelGrid } from './panel_grid';
import { findChart, jobIdsOf } from './panel_sources';

/** What the URL holds takes the place of what was saved. */
const viewSchema = z.object({
  time: timeRangeSchema.optional(),
  filters: z.array(filterSchema).optional(),
});

const UNTITLED = 'New dashboard';

export function DashboardView({
  library,
  original,
}: {
  library: Library;
  original?: Saved<Dashboard>;
}) {
  const { canWrite } = useHost();
  const [view, setView] = useUrlState(viewSchema);
  const [title, setTitle] = useState(original?.content.title ?? '');
  const [panels, setPanels] = useState(original?.content.panels ?? []);
  const [isAdding, setAdding] = useState(false);
  const time = view.time ?? original?.content.time;
  const filters = view.filters ?? original?.content.filters ?? [];

  const allJobs = useResultJobs({ jobs: ['_all'] });
  const catalog = { ...library, anomalyJobs: allJobs.data?.jobs ?? [] };
  const shownIds = catalog.anomalyJobs
    .map(({ job_id }) => job_id)
    .filter((id) => panels.some(({ content }) => jobIdsOf(content).includes(id)));
  const shownJobs = useResultJobs(shownIds.length > 0 ? { jobs: shownIds } : undefined);
  const { bounds, range, refresh } = useTimeRange(time, (now) => {
    const sources = panels.flatMap(({ content }) => findChart(library, content)?.source ?? []);
    return spanOf(
      [shownJobs.data?.span, ...sources.map((source) => extentOf(source, now))].flatMap(
        (span) => span ?? [],
      ),
    );
  });
  const onBrush = (span: TimeBounds) => setView({ time: toTimeRange(span) }, 'push');

  const content = { title: title || UNTITLED, panels, time, filters };
  const actions = [
    <SaveButtons key="save" kind="dashboards" root={PATHS.dashboards} {...{ content, original }} />,
    <EuiButton key="add" iconType="plusInCircle" onClick={() => setAdding(true)}>
      Add panel
    </EuiButton>,
    <EuiFieldText
      key="title"
      aria-label="Dashboard name"
      placeholder="Name"
      value={title}
      onChange={(event) => setTitle(event.target.value)}
    />,
  ];

  function grid() {
    if (panels.length === 0) {
      return (
        <EuiEmptyPrompt iconType="dashboardApp" body={<p>This dashboard has no panels yet.</p>} />
      );
    }
    if (allJobs.isInitialLoading || shownJobs.isInitialLoading) return <Loading />;
    return (
      <PanelGrid
        panels={panels}
        scope={{ catalog, bounds, filters, onBrush }}
        onChange={setPanels}
      />
    );
  }
  return (
    <Page title={content.title} actions={canWrite ? actions : []}>
      <EuiFlexGroup gutterSize="m" alignItems="center">
        <EuiFlexItem>
          <FilterBar
            {...{ catalog, panels, filters }}
            onChange={(next) => setView({ filters: next }, 'push')}
          />
        </EuiFlexItem>
        <EuiFlexItem grow={false}>
          <TimeRangePicker
            value={range}
            onChange={(next) => setView({ time: next }, 'push')}
            onRefresh={refresh}
          />
        </EuiFlexItem>
      </EuiFlexGroup>
      <EuiSpacer size="m" />
      {grid()}
      {isAdding && (
        <AddPanelFlyout
          catalog={catalog}
          onAdd={(added) => setPanels(addPanel(panels, added))}
          onClose={() => setAdding(false)}
        />
      )}
    </Page>
  );
}
