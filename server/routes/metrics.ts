import { expose, EXPOSITION_TYPE } from '../metrics/exposition';
import { jobMetrics } from '../metrics/job_metrics';
import { route, TextAnswer } from './route';

export const metricsRoute = route({
  method: 'GET',
  path: '/metrics',
  privilege: 'read',
  handler: async (context) => new TextAnswer(EXPOSITION_TYPE, expose(await jobMetrics(context))),
});
