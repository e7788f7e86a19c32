import { useMemo } from 'react';
import { BY_JOB } from '../../../common/anomaly/explorer';
import type { Scope } from '../../../common/anomaly/explorer';
import { matchesQuery } from '../../../common/anomaly/incident_query';
import type { Incident } from '../../../common/anomaly/incidents';
import { useIncidents, useIsOverviewLoading } from '../results/result_queries';

const MAX_INCIDENTS = 100;

const spanOf = ({ start, end }: Incident) => ({ from: start, to: end });

/** The worst incidents of the view, for the overall lane and for each lane of the field. */
export function useLaneIncidents(scope: Scope, field: string) {
  // Selecting cells makes the rest wait again, which is no reason to ask a second time.
  const waiting = { waits: useIsOverviewLoading(), staleTime: 60_000 };
  const { data, isPreviousData } = useIncidents({ ...scope, size: MAX_INCIDENTS }, waiting);
  const page = isPreviousData ? undefined : data;
  return useMemo(() => {
    const { incidents = [], count = 0 } = page ?? {};
    const isOf = (value: string) => (incident: Incident) =>
      field === BY_JOB
        ? incident.job_id === value
        : matchesQuery(incident, { filters: [{ field, value }] });
    return {
      label: count > incidents.length ? `The worst ${incidents.length} incidents` : 'Incident',
      overall: () => incidents.map(spanOf),
      ofLane: (value: string) => incidents.filter(isOf(value)).map(spanOf),
    };
  }, [page, field]);
}
