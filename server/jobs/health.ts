import type { Health, HealthIssue } from '../../common/jobs';
import type { JobRecord } from './job_record';

/** A kind of issue, which takes its details and when it began. */
export const issueOf =
  (type: string, issue: string) =>
  (details?: string, since?: number): HealthIssue => ({
    type,
    issue,
    details,
    count: 1,
    first_occurrence: since,
  });

export const jobFailed = issueOf('job_failed', 'The job has failed');

export function healthWith(issues: HealthIssue[], hasFailed: boolean): Health {
  if (issues.length === 0) return { status: 'green' };
  return { status: hasFailed ? 'red' : 'yellow', issues };
}

const jobWaiting = issueOf('job_waiting', 'The job is waiting for memory');
const jobRetrying = issueOf('job_retrying', 'The job is retrying after a failure');

/** A job's health from its failures, and from whatever `warnings` its own kind has found. */
export function healthOf(
  { run, chore, deleting }: JobRecord,
  warnings: HealthIssue[] = [],
): Health {
  const failed = run.state === 'failed';
  const issues = [...warnings];
  if (chore !== undefined) {
    const issue = `${deleting ? 'The deletion of' : 'A change to'} the job has not finished`;
    const details = 'If the request was cut short, send it again.';
    issues.unshift({ type: 'change_unfinished', issue, details, count: 1 });
  }
  if (run.failures) {
    const { reason, first_at, count, waiting } = run.failures;
    const toIssue = waiting ? jobWaiting : failed ? jobFailed : jobRetrying;
    issues.unshift({ ...toIssue(reason, first_at), count: waiting ? 1 : count });
  }
  return healthWith(issues, failed);
}
