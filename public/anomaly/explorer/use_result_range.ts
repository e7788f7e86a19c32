import dateMath from '@elastic/datemath';
import { useQueryClient } from '@tanstack/react-query';
import { useEffect, useMemo, useState } from 'react';
import type { TimeSpan } from '../../../common/anomaly/explorer';
import { floorTo } from '../../../common/anomaly/explorer_grid';
import { resolveTimeRange, toTimeRange } from '../../components/time_range';
import { useHost } from '../../host';
import { RESULTS_KEY } from '../results/result_queries';
import type { ResultsView } from './view';

/** EUI's picker takes a time in any other form than this for a relative one. */
const forPicker = (time: string) =>
  time.startsWith('now') ? time : (dateMath.parse(time)?.toISOString() ?? time);

/** The range in the URL or, if it holds none that can be read, the whole span of the results. */
export function useResultRange(
  { from, to = 'now' }: Pick<ResultsView, 'from' | 'to'>,
  whole: TimeSpan | undefined,
  bucketSpan: number,
) {
  const queries = useQueryClient();
  const { timeZone } = useHost();
  const [refreshes, setRefreshes] = useState(0);
  const chosen = useMemo(() => {
    const bounds = from === undefined ? undefined : resolveTimeRange({ from, to });
    // The bucket in which the range starts belongs to it.
    return (
      bounds && { from: floorTo(bounds.from, bucketSpan), to: Math.max(bounds.to, bounds.from + 1) }
    );
    // eslint-disable-next-line react-hooks/exhaustive-deps -- `now` moves on, and rounds by zone
  }, [from, to, bucketSpan, refreshes, timeZone]);
  // By now a relative range has moved on, so nothing is asked again of where it was.
  useEffect(() => {
    if (refreshes > 0) void queries.invalidateQueries([RESULTS_KEY], {}, { cancelRefetch: false });
  }, [refreshes, queries]);
  const lastDay = { from: 'now-24h', to: 'now' };
  return {
    range: chosen ?? whole,
    isChosen: chosen !== undefined,
    shown:
      chosen && from
        ? { from: forPicker(from), to: forPicker(to) }
        : whole
          ? toTimeRange(whole)
          : lastDay,
    refresh() {
      // An automatic refresh must not cancel a slow answer again and again, or run unseen.
      if (document.hidden || queries.isFetching([RESULTS_KEY]) > 0) return;
      setRefreshes(refreshes + 1);
    },
  };
}

export type ResultRange = ReturnType<typeof useResultRange>;
