import { useQuery } from '@tanstack/react-query';
import type * as z from 'zod';
import type {
  AnomalyPage,
  EntityValues,
  entityValuesRequestSchema,
  ExplorerJob,
  Lanes,
  lanesRequestSchema,
  recordsRequestSchema,
  RulePreview,
  rulePreviewRequestSchema,
  ScopeInput,
  Series,
  seriesRequestSchema,
  seriesSpanSchema,
  SourceDocuments,
  TimeSpan,
  TopInfluencers,
  WorstAnomalies,
} from '../../../common/anomaly/explorer';
import { useApi } from '../../api/client';
import { useHost } from '../../host';

/** Starts the key of every query over results, so that they can be refreshed together. */
export const RESULTS_KEY = 'anomaly results';

/** A hook for one route. It waits while there is no request, and keeps its last answer meanwhile. */
const resultsQuery = <Request extends object, Answer>(
  route: string,
  { zoned = false, keep = true } = {},
) =>
  function useResults(request: Request | undefined) {
    const { internal } = useApi();
    const { timeZone } = useHost();
    const body = zoned ? { ...request, time_zone: timeZone } : request;
    return useQuery(
      [RESULTS_KEY, route, body],
      ({ signal }) => internal.post<Answer>(`/anomaly/results/${route}`, { body, signal }),
      { enabled: request !== undefined, keepPreviousData: keep },
    );
  };

/** The jobs that some ids, groups or patterns name, and the time that their results span. */
export const useResultJobs = resultsQuery<
  { jobs: string[] },
  { jobs: ExplorerJob[]; span: TimeSpan | null }
>('_jobs', { keep: false });

export const useLanes = resultsQuery<z.input<typeof lanesRequestSchema>, Lanes>('_lanes', {
  zoned: true,
});

export const useSeries = resultsQuery<z.input<typeof seriesRequestSchema>, Series>('_series', {
  zoned: true,
});

export const useTopInfluencers = resultsQuery<ScopeInput, TopInfluencers>('_influencers');

export const useAnomalies = resultsQuery<z.input<typeof recordsRequestSchema>, AnomalyPage>(
  '_anomalies',
);

export const useWorstSeries = resultsQuery<ScopeInput & { size?: number }, WorstAnomalies>(
  '_worst_series',
);

/** The worst anomalies of every job's latest week. */
export const useRecentAnomalies = resultsQuery<{ size?: number }, WorstAnomalies>('_recent');

export const useEntityValues = resultsQuery<
  z.input<typeof entityValuesRequestSchema>,
  EntityValues
>('_entity_values');

export const useRulePreview = resultsQuery<z.input<typeof rulePreviewRequestSchema>, RulePreview>(
  '_rule_preview',
);

export const useSourceDocuments = resultsQuery<z.input<typeof seriesSpanSchema>, SourceDocuments>(
  '_documents',
);
