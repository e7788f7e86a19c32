import orderBy from 'lodash/orderBy';
import * as z from 'zod';
import { timeInputSchema } from '../../../common/anomaly/time_input';
import { selectByExpression } from '../../../common/id_patterns';
import { ACKNOWLEDGED } from '../../../common/jobs';
import { durationSchema, flagSchema } from '../../../common/schema';
import { reportDelayedData } from '../../anomaly/delayed/report';
import { route } from '../route';
import { JOB, jobsOf, jobVerb } from './job_routes';
import { ANYWHERE, only, optionsIn, pageOf, paging, period } from './options';

const SNAPSHOT = `${JOB}/model_snapshots/{snapshot_id}`;

const snapshotOrder = z.enum([
  'timestamp',
  'snapshot_id',
  'description',
  'latest_record_time_stamp',
  'latest_result_time_stamp',
]);

const forecasting = {
  duration: durationSchema,
  expires_in: durationSchema,
  max_model_memory: z.string(),
};
const replaying = { start: timeInputSchema, force: flagSchema };

export const modelRoutes = [
  route({
    method: ['GET', 'POST'],
    path: [`${JOB}/model_snapshots`, SNAPSHOT],
    privilege: 'read',
    ...ANYWHERE,
    async handler(context, request) {
      const { job_id, snapshot_id } = request.params;
      const options = optionsIn(request, {
        ...paging,
        ...period,
        sort: snapshotOrder,
        desc: flagSchema,
      });
      const { start = -Infinity, end = Infinity, sort = 'timestamp', desc = true } = options;
      const all = await jobsOf(context).onJob(job_id, (runner, job) => runner.snapshots(job));
      const named = selectByExpression(all, snapshot_id, {
        namesOf: (snapshot) => [snapshot.snapshot_id],
        describeMissing: (id) => `No model snapshot with id [${id}] exists for job [${job_id}]`,
      });
      const inPeriod = named.filter(({ timestamp }) => timestamp >= start && timestamp < end);
      return pageOf('model_snapshots', orderBy(inPeriod, sort, desc ? 'desc' : 'asc'), options);
    },
  }),
  route({
    method: 'POST',
    path: `${SNAPSHOT}/_update`,
    privilege: 'write',
    body: only({ description: z.string(), retain: z.boolean() }),
    handler: (context, { params, body }) =>
      jobsOf(context).onJob(params.job_id, async (runner, job) => ({
        ...ACKNOWLEDGED,
        model: await runner.updateSnapshot(job, params.snapshot_id, body),
      })),
  }),
  route({
    method: 'POST',
    path: `${SNAPSHOT}/_revert`,
    privilege: 'write',
    ...ANYWHERE,
    async handler(context, request) {
      const { job_id, snapshot_id } = request.params;
      const options = optionsIn(request, { delete_intervening_results: flagSchema });
      return jobsOf(context).onJob(job_id, async (runner, job) => ({
        model: await runner.revert(job, snapshot_id, options.delete_intervening_results ?? false),
      }));
    },
  }),
  route({
    method: 'DELETE',
    path: SNAPSHOT,
    privilege: 'write',
    async handler(context, { params: { job_id, snapshot_id } }) {
      await jobsOf(context).onJob(job_id, (runner, job) => runner.deleteSnapshot(job, snapshot_id));
      return ACKNOWLEDGED;
    },
  }),
  jobVerb('_forecast', forecasting, (runner, job, options) => runner.forecast(job, options)),
  route({
    method: 'GET',
    path: `${JOB}/_forecast`,
    privilege: 'read',
    async handler(context, { params }) {
      const forecasts = await jobsOf(context).forecasts(params.job_id);
      return { count: forecasts.length, forecasts };
    },
  }),
  route({
    method: 'DELETE',
    path: [`${JOB}/_forecast`, `${JOB}/_forecast/{forecast_id}`],
    privilege: 'write',
    query: only({ allow_no_forecasts: flagSchema }),
    async handler(context, { params: { job_id, forecast_id }, query }) {
      const service = jobsOf(context);
      const all = (await service.forecasts(job_id)).map((one) => one.forecast_id);
      const ids = selectByExpression(all, forecast_id, {
        namesOf: (id) => [id],
        describeMissing: (id) => `No forecast with id [${id}] exists for job [${job_id}]`,
        allowNoMatch: query.allow_no_forecasts,
      });
      await service.onJob(job_id, (runner, job) => runner.deleteForecasts(job, ids));
      return ACKNOWLEDGED;
    },
  }),
  route({
    method: 'GET',
    path: `${JOB}/_delayed_data`,
    privilege: 'read',
    query: only(period),
    handler: async (context, { params, query }) =>
      reportDelayedData(context, await jobsOf(context).getForResults(params.job_id), query),
  }),
  jobVerb('_reanalyze', replaying, (runner, job, options) => runner.reanalyze(job, options)),
];
