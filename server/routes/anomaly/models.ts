import orderBy from 'lodash/orderBy';
import * as z from 'zod';
import { timeInputSchema } from '../../../common/anomaly/time_input';
import { selectByExpression } from '../../../common/id_patterns';
import { ACKNOWLEDGED } from '../../../common/jobs';
import { durationSchema, flagSchema } from '../../../common/schema';
import { reportDelayedData } from '../../anomaly/delayed/report';
import { resolveJob } from '../../anomaly/job_lookup';
import { listForecasts } from '../../anomaly/jobs/forecasts';
import { driverOfJob } from '../../anomaly/service';
import { route } from '../route';
import { ANYWHERE, only, optionsIn, pageOf, paging, period } from './options';

const JOB = '/_ml/anomaly_detectors/{job_id}';
const SNAPSHOT = `${JOB}/model_snapshots/{snapshot_id}`;

const snapshotOrder = z.enum([
  'timestamp',
  'snapshot_id',
  'description',
  'latest_record_time_stamp',
  'latest_result_time_stamp',
]);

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
      const named = selectByExpression(
        await (await driverOfJob(context, job_id)).snapshots(),
        snapshot_id,
        {
          namesOf: (snapshot) => [snapshot.snapshot_id],
          describeMissing: (id) => `No model snapshot with id [${id}] exists for job [${job_id}]`,
        },
      );
      const inPeriod = named.filter(({ timestamp }) => timestamp >= start && timestamp < end);
      return pageOf('model_snapshots', orderBy(inPeriod, sort, desc ? 'desc' : 'asc'), options);
    },
  }),
  route({
    method: 'POST',
    path: `${SNAPSHOT}/_update`,
    privilege: 'write',
    body: only({ description: z.string(), retain: z.boolean() }),
    async handler(context, { params, body }) {
      const driver = await driverOfJob(context, params.job_id);
      return { ...ACKNOWLEDGED, model: await driver.updateSnapshot(params.snapshot_id, body) };
    },
  }),
  route({
    method: 'POST',
    path: `${SNAPSHOT}/_revert`,
    privilege: 'write',
    ...ANYWHERE,
    async handler(context, request) {
      const { job_id, snapshot_id } = request.params;
      const options = optionsIn(request, { delete_intervening_results: flagSchema });
      const driver = await driverOfJob(context, job_id);
      return {
        model: await driver.revert(snapshot_id, options.delete_intervening_results ?? false),
      };
    },
  }),
  route({
    method: 'DELETE',
    path: SNAPSHOT,
    privilege: 'write',
    async handler(context, { params }) {
      await (await driverOfJob(context, params.job_id)).deleteSnapshot(params.snapshot_id);
      return ACKNOWLEDGED;
    },
  }),
  route({
    method: 'POST',
    path: `${JOB}/_forecast`,
    privilege: 'write',
    ...ANYWHERE,
    async handler(context, request) {
      const times = { duration: durationSchema, expires_in: durationSchema };
      const options = optionsIn(request, { ...times, max_model_memory: z.string() });
      return (await driverOfJob(context, request.params.job_id)).forecast(options);
    },
  }),
  route({
    method: 'GET',
    path: `${JOB}/_forecast`,
    privilege: 'read',
    async handler(context, { params }) {
      const forecasts = await listForecasts(context, await resolveJob(context, params.job_id));
      return { count: forecasts.length, forecasts };
    },
  }),
  route({
    method: 'DELETE',
    path: [`${JOB}/_forecast`, `${JOB}/_forecast/{forecast_id}`],
    privilege: 'write',
    query: only({ allow_no_forecasts: flagSchema }),
    async handler(context, { params: { job_id, forecast_id }, query }) {
      const forecasts = await listForecasts(context, await resolveJob(context, job_id));
      const ids = selectByExpression(
        forecasts.map((one) => one.forecast_id),
        forecast_id,
        {
          namesOf: (id) => [id],
          describeMissing: (id) => `No forecast with id [${id}] exists for job [${job_id}]`,
          allowNoMatch: query.allow_no_forecasts,
        },
      );
      await (await driverOfJob(context, job_id)).deleteForecasts(ids);
      return ACKNOWLEDGED;
    },
  }),
  route({
    method: 'GET',
    path: `${JOB}/_delayed_data`,
    privilege: 'read',
    query: only(period),
    handler: async (context, { params, query }) =>
      reportDelayedData(context, await resolveJob(context, params.job_id), query),
  }),
  route({
    method: 'POST',
    path: `${JOB}/_reanalyze`,
    privilege: 'write',
    ...ANYWHERE,
    async handler(context, request) {
      const options = optionsIn(request, { start: timeInputSchema, force: flagSchema });
      return (await driverOfJob(context, request.params.job_id)).reanalyze(options);
    },
  }),
];
