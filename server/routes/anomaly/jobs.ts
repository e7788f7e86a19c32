import { timeInputSchema } from '../../../common/anomaly/time_input';
import { PUBLIC_API } from '../../../common/api_paths';
import { runnerSchema } from '../../../common/jobs';
import { durationSchema, flagSchema, jsonObjectSchema, validate } from '../../../common/schema';
import { readPostedData } from '../../anomaly/datafeed/posted_data';
import { resolveJobs } from '../../anomaly/job_lookup';
import * as service from '../../anomaly/service';
import { withStats } from '../../anomaly/stats';
import { MAX_JSON_BYTES } from '../json_body';
import { route } from '../route';
import type { Route } from '../route';
import {
  ANYWHERE,
  indicesOptions,
  matching,
  only,
  optionsIn,
  period,
  stopping,
  withIndicesOptions,
} from './options';

const JOBS = '/_ml/anomaly_detectors';
const removing = { wait_for_completion: flagSchema, delete_user_annotations: flagSchema };

/** Its body is a run of JSON documents, where every other route's is one. */
const postDataRoute: Route = {
  methods: ['POST'],
  paths: [`${PUBLIC_API}${JOBS}/{job_id}/_data`],
  internal: false,
  privilege: 'write',
  async handle(context, { params: { job_id = '' }, query, body }) {
    validate(only({}), query, 'query string');
    const driver = await service.driverOfJob(context, job_id);
    return driver.postData(await readPostedData(body, MAX_JSON_BYTES));
  },
};

export const jobRoutes = [
  route({
    method: 'PUT',
    path: `${JOBS}/{job_id}`,
    privilege: 'write',
    query: only({ runner: runnerSchema, ...indicesOptions }),
    body: jsonObjectSchema,
    handler(context, { params, query: { runner, ...options }, body }) {
      const datafeed_config = withIndicesOptions(body.datafeed_config, options);
      return service.createJob(context, params.job_id, { ...body, datafeed_config }, runner);
    },
  }),
  route({
    method: 'GET',
    path: [JOBS, `${JOBS}/{job_id}`],
    privilege: 'read',
    query: only({ ...matching, exclude_generated: flagSchema }),
    async handler(context, { params, query }) {
      const found = await resolveJobs(context, params.job_id, {
        allowNoMatch: query.allow_no_match,
      });
      const jobs = found.map(({ job }) => (query.exclude_generated ? service.exportJob(job) : job));
      return { count: jobs.length, jobs };
    },
  }),
  route({
    method: 'GET',
    path: [`${JOBS}/_stats`, `${JOBS}/{job_id}/_stats`],
    privilege: 'read',
    query: only(matching),
    async handler(context, { params, query }) {
      const found = await resolveJobs(context, params.job_id, {
        allowNoMatch: query.allow_no_match,
      });
      const jobs = (await withStats(context, found)).map(({ stats }) => stats);
      return { count: jobs.length, jobs };
    },
  }),
  route({
    method: 'GET',
    path: '/anomaly/jobs',
    internal: true,
    privilege: 'read',
    handler: async (context) => ({ jobs: await withStats(context, await resolveJobs(context)) }),
  }),
  route({
    method: 'POST',
    path: `${JOBS}/{job_id}/_update`,
    privilege: 'write',
    body: jsonObjectSchema,
    handler: (context, { params, body }) => service.updateJob(context, params.job_id, body),
  }),
  route({
    method: 'POST',
    path: `${JOBS}/{job_id}/_open`,
    privilege: 'write',
    ...ANYWHERE,
    async handler(context, request) {
      const options = optionsIn(request, { timeout: durationSchema });
      return (await service.driverOfJob(context, request.params.job_id)).open(options);
    },
  }),
  route({
    method: 'POST',
    path: `${JOBS}/{job_id}/_close`,
    privilege: 'write',
    ...ANYWHERE,
    async handler(context, request) {
      const { allow_no_match: allowNoMatch, ...options } = optionsIn(request, {
        ...matching,
        ...stopping,
      });
      const jobs = await resolveJobs(context, request.params.job_id, { allowNoMatch });
      await service.forEachJob(context, jobs, (driver) => driver.close(options));
      return { closed: true };
    },
  }),
  route({
    method: 'POST',
    path: `${JOBS}/{job_id}/_flush`,
    privilege: 'write',
    ...ANYWHERE,
    async handler(context, request) {
      const times = { ...period, advance_time: timeInputSchema, skip_time: timeInputSchema };
      const options = optionsIn(request, { ...times, calc_interim: flagSchema });
      return (await service.driverOfJob(context, request.params.job_id)).flush(options);
    },
  }),
  postDataRoute,
  route({
    method: 'POST',
    path: `${JOBS}/{job_id}/_reset`,
    privilege: 'write',
    query: only(removing),
    handler: async (context, { params, query }) =>
      (await service.driverOfJob(context, params.job_id)).reset(query),
  }),
  route({
    method: 'DELETE',
    path: `${JOBS}/{job_id}`,
    privilege: 'write',
    query: only({ ...removing, force: flagSchema }),
    handler: (context, { params, query }) => service.deleteJob(context, params.job_id, query),
  }),
  route({
    method: 'GET',
    path: `${JOBS}/{job_id}/_messages`,
    privilege: 'read',
    handler: async (context, { params }) =>
      (await service.driverOfJob(context, params.job_id)).messages(),
  }),
  route({
    method: 'DELETE',
    path: ['/_ml/_delete_expired_data', '/_ml/_delete_expired_data/{job_id}'],
    privilege: 'write',
    async handler(context, { params }) {
      const jobs = await resolveJobs(context, params.job_id);
      await service.forEachJob(context, jobs, (driver) => driver.deleteExpiredData());
      return { deleted: true };
    },
  }),
];
