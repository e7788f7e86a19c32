import { useQuery } from '@tanstack/react-query';
import pick from 'lodash/pick';
import { useMemo } from 'react';
import * as z from 'zod';
import { builtInOptionsOf } from '../../../common/anomaly/built_in_options';
import type { BucketSpanEstimate } from '../../../common/anomaly/drafts';
import { DAY } from '../../../common/duration';
import { stringifyJson } from '../../../common/json';
import { DATE_TYPES, hasType } from '../../../common/sources';
import { useApi } from '../../api/client';
import { useFields, useSearch } from '../../api/cluster_hooks';
import { resolveTimeRange, timeRangeSchema } from '../../components/time_range';
import type { TimeRange } from '../../components/time_range';
import { useDebounced } from '../../components/use_debounced';
import { progressSchemaOf, useCreation } from '../../components/wizard';
import type { WizardState } from '../../components/wizard';
import { extentSearch, readExtent } from '../jobs/data_extent';
import type { ExtentResponse } from '../jobs/data_extent';
import { useJobNames, useJobOverviews, useRefreshJobs } from '../jobs/hooks';
import { jobPath, startJob } from '../jobs/operations';
import { withOption } from '../jobs/options';
import { ANALYSIS_PARTS, draftShape, indicesOf, problemsOf } from './draft';
import type { Draft } from './draft';
import { suggestId } from './suggested_id';
import type { WizardKind } from './wizard_kinds';

export const progressSchema = progressSchemaOf(draftShape).extend({
  range: timeRangeSchema.refine(resolveTimeRange).optional(),
  follows: z.boolean().optional(),
});
export type Progress = z.output<typeof progressSchema> & { draft: Draft };

/** Asks a route about an unsaved job. It waits while there is no body, and is cancelled with it. */
export function useDraftQuery<Answer>(path: string, body: object | undefined) {
  const { api } = useApi();
  return useQuery(
    ['anomaly draft', path, stringifyJson(body)],
    ({ signal }) => api.post<Answer>(path, { body, signal }),
    { enabled: body !== undefined, staleTime: Infinity, cacheTime: 0, keepPreviousData: true },
  );
}

/** The source's fields, and the draft with its likeliest time field if none has been chosen. */
function useTimeField(draft: Draft) {
  const fields = useFields(indicesOf(draft), useDebounced(draft.datafeed_config?.runtime_mappings));
  const dates = fields.data?.filter((field) => hasType(field, DATE_TYPES)).map(({ name }) => name);
  const timeField =
    draft.data_description?.time_field ??
    dates?.find((name) => name === '@timestamp') ??
    dates?.[0];
  return { fields, timeField, timed: withOption(draft, 'data_description.time_field', timeField) };
}

/** The chosen range, cut to the data: empty buckets beyond it would look like outages. */
function useBounds(draft: Draft, timeField: string | undefined, range: TimeRange | undefined) {
  const feed = useDebounced(pick(draft.datafeed_config, 'query', 'runtime_mappings'));
  const extentQuery = useSearch<NonNullable<ExtentResponse['aggregations']>>(
    indicesOf(draft),
    timeField ? extentSearch(feed, timeField) : undefined,
  );
  const chosen = useMemo(() => range && resolveTimeRange(range), [range]);
  const extent = extentQuery.data && readExtent(extentQuery.data);
  const from = Math.max(extent?.from ?? NaN, chosen?.from ?? -Infinity);
  const to = Math.min(extent?.to ?? NaN, chosen?.to ?? Infinity);
  return { extentQuery, extent, bounds: from < to ? { from, to } : undefined };
}

function findMissingChoice({ analysis_config: analysis }: Draft, kind: WizardKind) {
  if (kind.id === 'categorization' && !analysis.categorization_field_name) {
    return 'Choose the field that holds the messages.';
  }
  const isMissing = (option: string) => analysis.detectors.some((detector) => !detector[option]);
  return kind.splits.find(({ option, request }) => request && isMissing(option))?.request;
}

/** The wizard's state. `draft` includes the suggestions that stand until the user overrides them. */
export function useWizard(kind: WizardKind, state: WizardState<Progress>) {
  const { api } = useApi();
  const overviews = useJobOverviews();
  const { draft: edited, range } = state.progress;
  const { fields, timeField, timed } = useTimeField(edited);
  const { bounds, ...extent } = useBounds(timed, timeField, range);

  const missingChoice = findMissingChoice(timed, kind);
  const analysed = pick(timed, ...ANALYSIS_PARTS, 'custom_settings.time_zone') as Draft;
  const problems = problemsOf(analysed);
  const isTestable = bounds !== undefined && problems.length === 0 && !missingChoice;
  const testRequest = useDebounced(
    isTestable ? { ...analysed, start: bounds.from, end: bounds.to } : undefined,
  );

  const needsSpan = edited.analysis_config.bucket_span === undefined;
  const estimate = useDraftQuery<BucketSpanEstimate>(
    '/_ml/anomaly_detectors/_estimate_bucket_span',
    testRequest?.analysis_config.bucket_span === undefined ? testRequest : undefined,
  );
  const withSpan = <Body extends Draft>(body: Body) =>
    withOption(
      body,
      'analysis_config.bucket_span',
      body.analysis_config.bucket_span ?? estimate.data?.bucket_span,
    );
  const takenIds = useJobNames().ids;
  const suggestedId = suggestId(edited, takenIds);
  const draft = withOption(withSpan(timed), 'job_id', edited.job_id ?? suggestedId);
  const isEstimating = needsSpan && isTestable && (estimate.isFetching || estimate.isLoading);
  // Following a source that ended long ago would report one long outage.
  const follows = state.progress.follows ?? (bounds !== undefined && bounds.to > Date.now() - DAY);

  const { job_id: id = '', ...body } = draft;
  const creation = useCreation(state, {
    feature: 'anomaly',
    id,
    idField: 'job_id',
    takenIds,
    routeOf: jobPath,
    body,
    problems: problemsOf(draft),
    builtInOptions: builtInOptionsOf(draft),
    async start(created) {
      // An earlier attempt may have opened the job.
      const { data } = await overviews.refetch({ throwOnError: true });
      const overview = data?.find(({ job }) => job.job_id === created);
      if (!overview) throw new Error(`There is no job called ${created}.`);
      await startJob(api, overview, { start: bounds?.from, end: follows ? undefined : bounds?.to });
    },
    refresh: useRefreshJobs(),
  });

  return {
    kind,
    state,
    creation,
    /** What the form edits: only the user's own choices. */
    edited,
    setEdited: (next: Draft) => state.change({ draft: next }),
    draft,
    suggestedId,
    problems: creation.problems,
    analysisProblems: problems,
    missingChoice,
    fields,
    timeField,
    follows,
    bounds,
    ...extent,
    estimate,
    isEstimating,
    backtestRequest: isTestable && testRequest && !isEstimating ? withSpan(testRequest) : undefined,
  };
}

export type Wizard = ReturnType<typeof useWizard>;
