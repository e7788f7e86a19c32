import { EuiLink, EuiSpacer, EuiTablePagination, EuiText, useGeneratedHtmlId } from '@elastic/eui';
import xor from 'lodash/xor';
import React, { memo } from 'react';
import type {
  Anomaly,
  ExplorerJob,
  RecordSort,
  Scope,
  SeriesKey,
} from '../../../../common/anomaly/explorer';
import { countOf, formatNumber } from '../../../components/format';
import { QueryResult } from '../../../components/query_result';
import { useLink } from '../../../components/use_link';
import { useStableCallback } from '../../../components/use_stable_callback';
import { useHost } from '../../../host';
import { seriesViewerPath } from '../../results/anomaly_links';
import type { OnFilter } from '../entity_label';
import { IconAction } from '../icon_action';
import { Frozen, Nothing, Section } from '../layout';
import { FIRST_PAGE, PAGE_SIZES } from '../view';
import type { ResultsView } from '../view';
import { AnomalyDetails } from './anomaly_details';
import { detectorNameOf, jobOf } from './anomaly_text';
import { anomalyColumns } from './columns';
import { ExportButton } from './export_button';
import { RecordTable } from './record_table';
import { useAnomalyPage } from './use_anomaly_page';

const Pagination = memo(EuiTablePagination);

interface AnomaliesTableProps {
  jobs: ExplorerJob[];
  request: Scope & { series?: SeriesKey };
  view: ResultsView;
  onChange(change: Partial<ResultsView>): void;
  onFilter?: OnFilter;
  /** Takes the place of the link to the series viewer, on that page itself. */
  onZoom?(anomaly: Anomaly): void;
}

export function AnomaliesTable(props: AnomaliesTableProps) {
  const { jobs, request, view, onChange, onFilter, onZoom } = props;
  const { timeZone, canWrite } = useHost();
  const id = useGeneratedHtmlId();
  const link = useLink();
  const { sort, order, rows, open } = view;
  const { query, ordered, page, reach } = useAnomalyPage(request, view);
  const count = query.data?.count;
  const onChangePage = useStableCallback((next: number) => onChange({ ...FIRST_PAGE, page: next }));
  const onChangeRows = useStableCallback((next: number) => onChange({ ...FIRST_PAGE, rows: next }));

  const pageCount = Math.ceil(Math.min(count ?? 0, reach) / rows);
  // A link may name a page that the anomalies no longer reach.
  const isPastEnd = page >= pageCount;

  function actionsOf(anomaly: Anomaly) {
    const opening = (kind: 'documents' | 'rule') => () =>
      onChange({ flyout: { kind, job_id: anomaly.job_id, id: anomaly.id } });
    return (
      <span style={{ display: 'flex', justifyContent: 'flex-end' }}>
        {onZoom ? (
          <IconAction
            label="Zoom to this anomaly"
            icon="magnifyWithPlus"
            onClick={() => onZoom(anomaly)}
          />
        ) : (
          <IconAction label="View series" icon="visLine" {...link(seriesViewerPath(anomaly))} />
        )}
        {jobOf(anomaly, jobs)?.has_source && (
          <IconAction
            label="View source documents"
            icon="documents"
            onClick={opening('documents')}
          />
        )}
        {canWrite && (
          <IconAction label="Create a rule" icon="eyeClosed" onClick={opening('rule')} />
        )}
      </span>
    );
  }
  const columns = anomalyColumns({
    ...{ jobs, open, onFilter, actionsOf },
    zone: timeZone,
    series: request.series,
    onToggle: (toggled) => onChange({ open: xor(open, [toggled]) }),
  });

  function onSort(field: RecordSort) {
    // A new column starts with its most telling rows.
    const ascends = field === sort ? order === 'desc' : field === 'job_id';
    onChange({ ...FIRST_PAGE, sort: field, order: ascends ? 'asc' : 'desc' });
  }

  const detailsOf = (anomaly: Anomaly) =>
    open.includes(anomaly.id) && (
      <AnomalyDetails {...{ anomaly, onFilter }} detector={detectorNameOf(anomaly, jobs)} />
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
          {({ anomalies, count: total }) =>
            total === 0 ? (
              <Nothing>
                No anomalies match. Try a lower severity, fewer filters or a longer time.
              </Nothing>
            ) : (
              <>
                <RecordTable
                  id={id}
                  caption="Anomalies"
                  minWidth={1000}
                  sorting={{ sort, order, onSort }}
                  {...{ anomalies, columns, detailsOf }}
                />
                {isPastEnd && (
                  <Nothing>
                    There are no anomalies on this page.{' '}
                    <EuiLink onClick={() => onChangePage(pageCount - 1)}>
                      Go to the last page
                    </EuiLink>
                  </Nothing>
                )}
                <EuiSpacer size="s" />
                {!isPastEnd && (
                  <Pagination
                    aria-label="Pages of anomalies"
                    aria-controls={id}
                    activePage={page}
                    pageCount={pageCount}
                    itemsPerPage={rows}
                    itemsPerPageOptions={PAGE_SIZES}
                    onChangePage={onChangePage}
                    onChangeItemsPerPage={onChangeRows}
                  />
                )}
                {total > reach && (
                  <EuiText size="xs" color="subdued" textAlign="right">
                    The pages hold the first {formatNumber(reach)}. Narrow the view to reach the
                    rest.
                  </EuiText>
                )}
              </>
            )
          }
        </QueryResult>
      </Frozen>
    </Section>
  );
}
