import { TidemarkError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import type { ApiClient } from '../../api/client';
import { nestedUnder } from '../../components/problems';
import { datafeedPath, jobPath, startJob, stopJob } from '../jobs/operations';
import type { JobRow } from './job_row';
import { updatesBetween } from './job_update';

/** The form holds the datafeed's options inside the job's. */
function refuseDatafeed(error: unknown): never {
  if (error instanceof TidemarkError)
    error.problems = nestedUnder('datafeed_config', error.problems);
  throw error;
}

/** Sends what differs between two sets of `editableOptions`, pausing the job if that needs it. */
export async function saveJob(api: ApiClient, row: JobRow, before: JsonObject, after: JsonObject) {
  const { job, datafeed } = updatesBetween(before, after);
  const { datafeed_stats: feed } = row;
  if (datafeed && !feed) throw new Error('The job has no datafeed to change.');
  // A datafeed and a memory limit take effect only on a stopped job.
  const pauses = row.state === 'running' && (datafeed ?? job?.analysis_limits) !== undefined;
  if (pauses && feed?.running_state?.real_time_configured === false) {
    throw new Error('Wait for the job to finish its time range, or stop it, to change this.');
  }
  if (pauses) await stopJob(api, row);
  try {
    if (job) await api.post(`${jobPath(row.id)}/_update`, { body: job });
    if (datafeed && feed) {
      await api
        .post(`${datafeedPath(feed.datafeed_id)}/_update`, { body: datafeed })
        .catch(refuseDatafeed);
    }
  } finally {
    if (pauses) await startJob(api, { ...row, stats: { ...row.stats, state: 'closed' } });
  }
}
