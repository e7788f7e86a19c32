import { RESULT_WINDOW } from '../../../../common/anomaly/explorer';
import type { Scope, SeriesKey } from '../../../../common/anomaly/explorer';
import { useAnomalies } from '../../results/result_queries';
import type { ResultsView } from '../view';

/** The page of anomalies that the view asks for, as far as whole pages reach. */
export function useAnomalyPage(request: Scope & { series?: SeriesKey }, view: ResultsView) {
  const { sort, order, rows } = view;
  const reach = Math.floor(RESULT_WINDOW / rows) * rows;
  const page = Math.min(view.page, reach / rows - 1);
  const ordered = { ...request, sort, desc: order === 'desc' };
  const query = useAnomalies({ ...ordered, offset: page * rows, size: rows });
  return { query, ordered, page, reach };
}
