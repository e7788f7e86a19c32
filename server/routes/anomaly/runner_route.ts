import type * as z from 'zod';
import type { AnomalyJob } from '../../../common/anomaly/api';
import type { AnomalyRunner } from '../../anomaly/runner';
import { AnomalyService } from '../../anomaly/service';
import type { JobAction } from '../../anomaly/service';
import type { HttpMethod } from '../../ports';
import type { RequestContext } from '../../request_context';
import { route } from '../route';

export const JOBS = '/_ml/anomaly_detectors';
export const JOB = `${JOBS}/{job_id}`;

export const jobsOf = (context: RequestContext) => new AnomalyService(context);

type Request<Query, Body> = { snapshotId: string; query: Query; body: Body };

/** A route that one job's runner carries out. Its path names the job, or else its datafeed. */
export const runnerRoute = <Query, Body>(
  method: HttpMethod | HttpMethod[],
  path: string,
  schemas: { query?: z.ZodType<Query>; body?: z.ZodType<Body> },
  act: (runner: AnomalyRunner, job: AnomalyJob, request: Request<Query, Body>) => Promise<unknown>,
) =>
  route({
    method,
    path: path as '{job_id}' | '{datafeed_id}' | '{snapshot_id}',
    privilege: [method].flat().includes('GET') ? 'read' : 'write',
    ...schemas,
    handler(context, { params, ...request }) {
      const { job_id, datafeed_id = '', snapshot_id: snapshotId = '' } = params;
      const action: JobAction = (runner, job) => act(runner, job, { ...request, snapshotId });
      if (job_id === undefined) return jobsOf(context).onDatafeed(datafeed_id, action);
      return jobsOf(context).onJob(job_id, action);
    },
  });
