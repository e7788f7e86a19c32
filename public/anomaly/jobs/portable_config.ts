import omit from 'lodash/omit';
import type { AnomalyJob, PutJobRequest } from '../../../common/anomaly/api';
import { GENERATED_DATAFEED_FIELDS } from '../../../common/anomaly/datafeed_config';
import { GENERATED_JOB_FIELDS } from '../../../common/anomaly/job_config';

/** The body that creates the job again under any id: all but ids and what the server added. */
export function portableConfig({ datafeed_config: datafeed, ...job }: AnomalyJob): PutJobRequest {
  return {
    ...omit(job, 'job_id', ...GENERATED_JOB_FIELDS),
    ...(datafeed && {
      datafeed_config: omit(datafeed, 'job_id', 'datafeed_id', ...GENERATED_DATAFEED_FIELDS),
    }),
  } as PutJobRequest;
}
