import { annotationSchema } from '../../../common/anomaly/requests';
import { ACKNOWLEDGED } from '../../../common/jobs';
import {
  deleteAnnotation,
  getAnnotations,
  saveAnnotation,
} from '../../anomaly/results/annotations';
import { route } from '../route';
import { JOB, jobsOf } from './runner_route';
import { only, period } from './options';

const ANNOTATIONS = `${JOB}/annotations`;

export const annotationRoutes = [
  route({
    method: 'GET',
    path: ANNOTATIONS,
    privilege: 'read',
    query: only(period),
    handler: async (context, { params, query }) =>
      getAnnotations(context, await jobsOf(context).list(params.job_id), query),
  }),
  route({
    method: 'POST',
    path: ANNOTATIONS,
    privilege: 'write',
    body: annotationSchema,
    handler: async (context, { params, body }) =>
      saveAnnotation(context, await jobsOf(context).getForChange(params.job_id), body),
  }),
  route({
    method: 'PUT',
    path: `${ANNOTATIONS}/{annotation_id}`,
    privilege: 'write',
    body: annotationSchema,
    handler: async (context, { params: { job_id, annotation_id }, body }) =>
      saveAnnotation(context, await jobsOf(context).getForChange(job_id), body, annotation_id),
  }),
  route({
    method: 'DELETE',
    path: `${ANNOTATIONS}/{annotation_id}`,
    privilege: 'write',
    async handler(context, { params: { job_id, annotation_id } }) {
      await deleteAnnotation(context, await jobsOf(context).getForChange(job_id), annotation_id);
      return ACKNOWLEDGED;
    },
  }),
];
