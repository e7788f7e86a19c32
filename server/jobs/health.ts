import type { Health, HealthIssue } from '../../common/jobs';
import type { JobRecord } from './job_record';

/** A job's health from its failures, and from whatever `warnings` its own kind has found. */
export function healthOf({ run }: Pick<JobRecord, 'run'>, warnings: HealthIssue[] = []): Health {
  const failed = run.state === 'failed';
  const issues = [...warnings];
  if (run.failures) {
    issues.unshift({
      type: failed ? 'job_failed' : 'job_retrying',
      issue: failed ? 'The job has failed' : 'The job is retrying after a failure',
      details: run.failures.reason,
      count: run.failures.count,
      first_occurrence: run.failures.first_at,
    });
  }
  if (issues.length === 0) return { status: 'green' };
  return { status: failed ? 'red' : 'yellow', issues };
}
