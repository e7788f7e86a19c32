import { useQueryClient } from '@tanstack/react-query';
import { useMemo, useState } from 'react';
import { WEEK } from '../../common/duration';
import { RESULTS_KEY } from '../anomaly';
import { resolveTimeRange, toTimeRange } from '../components/time_range';
import type { TimeBounds, TimeRange } from '../components/time_range';
import { ROLLUP_SEARCH_KEY } from './charts/use_rollup_search';

/** The time that charts show: the chosen range, or else all the data. `now` moves only on refresh. */
export function useTimeRange(
  chosen: TimeRange | undefined,
  extentAt: (now: number) => TimeBounds | undefined,
) {
  const client = useQueryClient();
  const [now, setNow] = useState(Date.now);
  const { from, to } = chosen ?? {};
  const resolved = useMemo(
    () => (from && to && now ? resolveTimeRange({ from, to }) : undefined),
    [from, to, now],
  );
  const bounds = resolved ?? extentAt(now) ?? { from: now - WEEK, to: now };
  function refresh() {
    setNow(Date.now());
    for (const key of [ROLLUP_SEARCH_KEY, RESULTS_KEY, 'rollup indices'])
      void client.invalidateQueries([key]);
  }
  return { bounds, range: (resolved && chosen) ?? toTimeRange(bounds), refresh };
}
