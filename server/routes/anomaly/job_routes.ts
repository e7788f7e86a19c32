import type * as z from 'zod';
import type { AnomalyJob } from '../../../common/anomaly/api';
import type { AnomalyRunner } from '../../anomaly/runner';
import { AnomalyService } from '../../anomaly/service';
import type { RequestContext } from '../../request_context';
import { route } from '../route';
import { ANYWHERE, optionsIn } from './options';

export const JOBS = '/_ml/anomaly_detectors';
export const JOB = `${JOBS}/{job_id}`;

export const jobsOf = (context: RequestContext) => new AnomalyService(context);

/** `POST {job_id}/_verb`, with its options in the query string or the body. */
export const jobVerb = <Shape extends z.ZodRawShape>(
  verb: `_${string}`,
  shape: Shape,
  act: (
    runner: AnomalyRunner,
    job: AnomalyJob,
    options: ReturnType<typeof optionsIn<Shape>>,
  ) => Promise<unknown>,
) =>
  route({
    method: 'POST',
    path: `${JOB}/${verb}` as const,
    privilege: 'write',
    ...ANYWHERE,
    handler(context, request) {
      const options = optionsIn(request, shape);
      return jobsOf(context).onJob(request.params.job_id, (runner, job) =>
        act(runner, job, options),
      );
    },
  });
