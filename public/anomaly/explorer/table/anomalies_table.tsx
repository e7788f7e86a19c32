import { EuiBasicTable, EuiText } from '@elastic/eui';
import type { Criteria } from '@elastic/eui';
import xor from 'lodash/xor';
import React, { lazy, Suspense, useState } from 'react';
import type { MouseEvent } from 'react';
import { RECORD_SORTS } from '../../../../common/anomaly/explorer';
import type { Anomaly, ExplorerJob, Scope, SeriesKey } from '../../../../common/anomaly/explorer';
import { seriesViewerPath } from '../../../components/anomaly/anomaly_links';

import { countOf, formatNumber } from '../../../components/format';
import { QueryResult } from '../../../components/query_result';
import { useLink } from '../../../components/use_link';
import { useHost } from '../../../host';
import type { OnFilter } from '../entity_label';
import { IconAction } from '../icon_action';
import { Frozen, Section } from '../layout';

import { FIRST_PAGE, PAGE_SIZES } from '../view';
import type { ResultsView } from '../view';
import { AnomalyDetails } from './anomaly_details';
import { detectorNameOf, jobOf } from './anomaly_text';
import { anomalyColumns } from './columns';

import { ExportButton } from './export_button';
import { useAnomalyPage } from './use_anomaly_page';

// The flyouts bring a code highlighter and form controls, which the first view can do without.
const FLYOUTS = {
  documents: lazy(async () => ({ default: (await import('./documents_flyout')).DocumentsFlyout })),
  rule: lazy(async () => ({ default: (await import('../rules/rule_flyout')).RuleFlyout })),
};

interface AnomaliesTableProps {
  jobs: ExplorerJob[];
  request: Scope & { series?: SeriesKey };
  view: ResultsView;
  onChange(change: Partial<ResultsView>): void;
  onFilter?: OnFilter;
  /** Takes the place of the link to the series viewer, on that page itself. */
  onZoom?(anomaly: Anomaly): void;
}

export function AnomaliesTable({
  jobs,
  request,
  view,
  onChange,
  onFilter,
  onZoom,
}: AnomaliesTableProps) {
  const { timeZone, canWrite } = useHost();
  const link = useLink();
  const [flyout, setFlyout] = useState<{ kind: keyof typeof FLYOUTS; anomaly: Anomaly }>();
  const Flyout = flyout && FLYOUTS[flyout.kind];
  const { sort, order, rows, open } = view;
  const { query, ordered, page, reach } = useAnomalyPage(request, view);
  const count = query.data?.count;

  const action = (label: string, icon: string, props: { onClick(event: MouseEvent): void }) => (
    <IconAction {...{ label, icon, ...props }} />
  );
  const columns = anomalyColumns({
    ...{ jobs, open, onFilter },
    zone: timeZone,
    isOneSeries: request.series !== undefined,
    onToggle: (id) => onChange({ open: xor(open, [id]) }),
    actionsOf: (anomaly) => (
      <span style={{ display: 'flex' }}>
        {onZoom
          ? action('Zoom to this anomaly', 'magnifyWithPlus', { onClick: () => onZoom(anomaly) })
          : action('View series', 'visLine', link(seriesViewerPath(anomaly)))}
        {jobOf(anomaly, jobs)?.has_source &&
          action('View source documents', 'documents', {
            onClick: () => setFlyout({ kind: 'documents', anomaly }),
          })}
        {canWrite &&
          action('Create a rule', 'eyeClosed', {
            onClick: () => setFlyout({ kind: 'rule', anomaly }),
          })}
      </span>
    ),
  });

  function onTableChange({ page: paging, sort: sorting }: Criteria<Anomaly>) {
    const field = RECORD_SORTS.find((candidate) => candidate === sorting?.field) ?? sort;
    // The table starts a new column from the bottom, where the least telling rows are.
    const direction =
      field === sort ? (sorting?.direction ?? order) : field === 'job_id' ? 'asc' : 'desc';
    onChange({
      ...FIRST_PAGE,
      page: paging?.index,
      rows: paging?.size,
      sort: field,
      order: direction,
    });
  }

  const detailsOf = (anomalies: Anomaly[]) =>
    Object.fromEntries(
      anomalies
        .filter(({ id }) => open.includes(id))
        .map((anomaly) => [
          anomaly.id,
          <AnomalyDetails
            key={anomaly.id}
            {...{ anomaly, onFilter }}
            detector={detectorNameOf(anomaly, jobs)}
          />,
        ]),
    );

  return (
    <Section
      title="Anomalies"
      subtitle={
        <span role="status">{count !== undefined && countOf(count, 'anomaly', 'anomalies')}</span>
      }
      isBusy={query.isPreviousData}
      tools={<ExportButton request={ordered} count={count ?? 0} jobs={jobs} />}
    >
      <Frozen when={query.isPreviousData}>
        <QueryResult query={query} subject="the anomalies">
          {({ anomalies, count: total }) => (
            <>
              <EuiBasicTable<Anomaly>
                compressed
                tableCaption="Anomalies"
                items={anomalies}
                itemId="id"
                columns={columns}
                itemIdToExpandedRowMap={detailsOf(anomalies)}
                noItemsMessage={
                  total > 0
                    ? 'There are no anomalies on this page.'
                    : 'No anomalies match. Try a lower severity, fewer filters or a longer time.'
                }
                sorting={{ sort: { field: sort, direction: order } }}
                pagination={{
                  pageIndex: page,
                  pageSize: rows,
                  pageSizeOptions: PAGE_SIZES,
                  totalItemCount: Math.min(total, reach),
                }}
                onChange={onTableChange}
              />
              {total > reach && (
                <EuiText size="xs" color="subdued" textAlign="right">
                  The pages hold the first {formatNumber(reach)}. Narrow the view to reach the rest.
                </EuiText>
              )}
            </>
          )}
        </QueryResult>
      </Frozen>
      <Suspense fallback={null}>
        {Flyout && <Flyout anomaly={flyout.anomaly} onClose={() => setFlyout(undefined)} />}
      </Suspense>
    </Section>
  );
}
