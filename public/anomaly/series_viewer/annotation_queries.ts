import { useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import type { Annotation, AnnotationInput } from '../../../common/anomaly/api';
import type { SeriesKey, TimeSpan } from '../../../common/anomaly/explorer';
import { isAbout } from '../../../common/anomaly/explorer_records';
import { apiPath, useApi } from '../../api/client';
import { RESULTS_KEY } from '../results/result_queries';

const KEY = [RESULTS_KEY, 'annotations'];

const pathOf = (jobId: string, id?: string) =>
  apiPath`/_ml/anomaly_detectors/${jobId}/annotations` + (id ? apiPath`/${id}` : '');

/** An annotation that names no detector or entity is about all of them. */
const concerns = (annotation: Annotation, { detector_index, entities }: SeriesKey) =>
  (annotation.detector_index ?? detector_index) === detector_index && isAbout(annotation, entities);

export function useAnnotations(series: SeriesKey, { from, to }: TimeSpan) {
  const { api } = useApi();
  const query = { start: new Date(from).toISOString(), end: new Date(to).toISOString() };
  return useQuery(
    [...KEY, series.job_id, query],
    ({ signal }) =>
      api.get<{ annotations: Annotation[] }>(pathOf(series.job_id), { query, signal }),
    {
      select: ({ annotations }) => annotations.filter((annotation) => concerns(annotation, series)),
    },
  );
}

/** Adds an annotation without an `id`, and deletes one without a `body`. */
export function useChangeAnnotation(jobId: string) {
  const { api } = useApi();
  const queries = useQueryClient();
  return useMutation(
    ({ id, body }: { id?: string; body?: AnnotationInput }) => {
      if (!body) return api.delete(pathOf(jobId, id));
      return (id ? api.put : api.post)(pathOf(jobId, id), { body });
    },
    { onSuccess: () => queries.invalidateQueries(KEY) },
  );
}
