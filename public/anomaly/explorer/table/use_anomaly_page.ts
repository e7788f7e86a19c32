import type { Scope, SeriesKey } from '../../../../common/anomaly/explorer';
import { useAnomalies } from '../../results/result_queries';
import type { ResultsView } from '../view';
import { windowOf } from './table_pages';

/** The page of anomalies that the view asks for. */
export function useAnomalyPage(
  request: (Scope & { series?: SeriesKey }) | undefined,
  view: ResultsView,
) {
  const ordered = request && { ...request, sort: view.sort, desc: view.order === 'desc' };
  return { ordered, query: useAnomalies(ordered && { ...ordered, ...windowOf(view).window }) };
}
