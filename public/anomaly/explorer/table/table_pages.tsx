import { EuiLink, EuiSpacer, EuiTablePagination, EuiText } from '@elastic/eui';
import React, { memo } from 'react';
import { RESULT_WINDOW } from '../../../../common/anomaly/explorer';
import { formatNumber } from '../../../components/format';
import { useStableCallback } from '../../../components/use_stable_callback';
import { Nothing } from '../layout';
import { FIRST_PAGE, PAGE_SIZES } from '../view';
import type { ResultsView } from '../view';

const Pagination = memo(EuiTablePagination);

type Paging = Pick<ResultsView, 'page' | 'rows'>;

/** The page that the view asks for, as far as whole pages reach. */
export function windowOf({ page: wanted, rows }: Paging) {
  const reach = Math.floor(RESULT_WINDOW / rows) * rows;
  const page = Math.min(wanted, reach / rows - 1);
  return { reach, page, window: { offset: page * rows, size: rows } };
}

interface TablePagesProps {
  tableId: string;
  /** What the rows are, in the plural. */
  noun: string;
  count: number;
  view: Paging;
  onChange(change: Partial<ResultsView>): void;
}

export function TablePages({ tableId, noun, count, view, onChange }: TablePagesProps) {
  const { reach, page } = windowOf(view);
  const onChangePage = useStableCallback((next: number) => onChange({ ...FIRST_PAGE, page: next }));
  const onChangeRows = useStableCallback((next: number) => onChange({ ...FIRST_PAGE, rows: next }));
  const pageCount = Math.ceil(Math.min(count, reach) / view.rows);
  // A link may name a page that the rows no longer reach.
  if (page >= pageCount) {
    return (
      <Nothing>
        There are no {noun} on this page.{' '}
        <EuiLink onClick={() => onChangePage(pageCount - 1)}>Go to the last page</EuiLink>
      </Nothing>
    );
  }
  if (count <= Math.min(view.rows, ...PAGE_SIZES)) return null;
  return (
    <>
      <EuiSpacer size="s" />
      <Pagination
        aria-label={`Pages of ${noun}`}
        aria-controls={tableId}
        activePage={page}
        pageCount={pageCount}
        itemsPerPage={view.rows}
        itemsPerPageOptions={PAGE_SIZES}
        onChangePage={onChangePage}
        onChangeItemsPerPage={onChangeRows}
      />
      {count > reach && (
        <EuiText size="xs" color="subdued" textAlign="right">
          The pages hold the first {formatNumber(reach)}. Narrow the view to reach the rest.
        </EuiText>
      )}
    </>
  );
}
