import { annotationSchema } from '../../../common/anomaly/requests';
import { ACKNOWLEDGED } from '../../../common/jobs';
import { deleteAnnotation, getAnnotations, saveAnnotation } from '../../anomaly/annotations';
import { resolveJob, resolveJobs } from '../../anomaly/job_lookup';
import { route } from '../route';
import { only, period } from './options';

const ANNOTATIONS = '/_ml/anomaly_detectors/{job_id}/annotations';

export const annotationRoutes = [
  route({
    method: 'GET',
    path: ANNOTATIONS,
    privilege: 'read',
    query: only(period),
    handler: async (context, { params, query }) =>
      getAnnotations(context, await resolveJobs(context, params.job_id), query),
  }),
  route({
    method: 'POST',
    path: ANNOTATIONS,
    privilege: 'write',
    body: annotationSchema,
    handler: async (context, { params, body }) =>
      saveAnnotation(context, await resolveJob(context, params.job_id), body),
  }),
  route({
    method: 'PUT',
    path: `${ANNOTATIONS}/{annotation_id}`,
    privilege: 'write',
    body: annotationSchema,
    handler: async (context, { params, body }) =>
      saveAnnotation(context, await resolveJob(context, params.job_id), body, params.annotation_id),
  }),
  route({
    method: 'DELETE',
    path: `${ANNOTATIONS}/{annotation_id}`,
    privilege: 'write',
    async handler(context, { params }) {
      await deleteAnnotation(
        context,
        await resolveJob(context, params.job_id),
        params.annotation_id,
      );
      return ACKNOWLEDGED;
    },
  }),
];
