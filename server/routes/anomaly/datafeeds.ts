import { ACKNOWLEDGED } from '../../../common/jobs';
import { durationSchema, flagSchema, jsonObjectSchema } from '../../../common/schema';
import { exportDatafeed } from '../../anomaly/service';
import { route } from '../route';
import { jobsOf } from './job_routes';
import {
  ANYWHERE,
  indicesOptions,
  matching,
  matchingOf,
  only,
  optionsIn,
  period,
  stopping,
  withIndicesOptions,
} from './options';

const DATAFEEDS = '/_ml/datafeeds';

export const datafeedRoutes = [
  route({
    method: 'PUT',
    path: `${DATAFEEDS}/{datafeed_id}`,
    privilege: 'write',
    query: only(indicesOptions),
    body: jsonObjectSchema,
    handler: (context, { params, query, body }) =>
      jobsOf(context).createDatafeed(params.datafeed_id, withIndicesOptions(body, query)),
  }),
  route({
    method: 'GET',
    path: [DATAFEEDS, `${DATAFEEDS}/{datafeed_id}`],
    privilege: 'read',
    query: only({ ...matching, exclude_generated: flagSchema }),
    async handler(context, { params, query }) {
      const found = await jobsOf(context).listByDatafeed(params.datafeed_id, matchingOf(query));
      const all = found.map(({ job }) => ({ ...job.datafeed_config, runner: job.runner }));
      return {
        count: all.length,
        datafeeds: query.exclude_generated ? all.map(exportDatafeed) : all,
      };
    },
  }),
  route({
    method: 'GET',
    path: [`${DATAFEEDS}/_stats`, `${DATAFEEDS}/{datafeed_id}/_stats`],
    privilege: 'read',
    query: only(matching),
    async handler(context, { params, query }) {
      const service = jobsOf(context);
      const found = await service.listByDatafeed(params.datafeed_id, matchingOf(query));
      const datafeeds = (await service.overviews(found)).flatMap((row) => row.datafeed_stats ?? []);
      return { count: datafeeds.length, datafeeds };
    },
  }),
  route({
    method: 'POST',
    path: `${DATAFEEDS}/{datafeed_id}/_update`,
    privilege: 'write',
    query: only(indicesOptions),
    body: jsonObjectSchema,
    handler: (context, { params, query, body }) =>
      jobsOf(context).onDatafeed(params.datafeed_id, (runner, job) =>
        runner.updateDatafeed(job, withIndicesOptions(body, query)),
      ),
  }),
  route({
    method: ['GET', 'POST'],
    path: `${DATAFEEDS}/{datafeed_id}/_preview`,
    privilege: 'read',
    query: only(period),
    handler: (context, { params: { datafeed_id: id }, query }) =>
      jobsOf(context).onDatafeed(id, (runner, job) => runner.previewDatafeed(job, query)),
  }),
  route({
    method: 'POST',
    path: `${DATAFEEDS}/{datafeed_id}/_start`,
    privilege: 'write',
    ...ANYWHERE,
    handler(context, { params: { datafeed_id: id }, ...request }) {
      const options = optionsIn(request, { ...period, timeout: durationSchema });
      return jobsOf(context).onDatafeed(id, (runner, job) => runner.startDatafeed(job, options));
    },
  }),
  route({
    method: 'POST',
    path: `${DATAFEEDS}/{datafeed_id}/_stop`,
    privilege: 'write',
    ...ANYWHERE,
    async handler(context, { params, ...request }) {
      const { allow_no_match, ...options } = optionsIn(request, { ...matching, ...stopping });
      const service = jobsOf(context);
      const jobs = await service.listByDatafeed(params.datafeed_id, matchingOf({ allow_no_match }));
      await service.onEach(jobs, (runner, job) => runner.stopDatafeed(job, options));
      return { stopped: true };
    },
  }),
  route({
    method: 'DELETE',
    path: `${DATAFEEDS}/{datafeed_id}`,
    privilege: 'write',
    query: only({ force: flagSchema }),
    async handler(context, { params: { datafeed_id: id }, query }) {
      await jobsOf(context).onDatafeed(id, (runner, job) => runner.deleteDatafeed(job, query));
      return ACKNOWLEDGED;
    },
  }),
];
