import type { Health, HealthIssue } from '../../common/jobs';
import type { JobRecord } from './job_record';

/** A job's health from its failures, and from whatever `warnings` its own kind has found. */
export function healthOf(
  { run, chore, deleting }: JobRecord,
  warnings: HealthIssue[] = [],
): Health {
  const failed = run.state === 'failed';
  const issues = [...warnings];
  if (chore !== undefined) {
    issues.unshift({
      type: 'change_unfinished',
      issue: `${deleting ? 'The deletion of' : 'A change to'} the job has not finished`,
      details: 'If the request was cut short, send it again.',
      count: 1,
    });
  }
  if (run.failures?.waiting) {
    const { reason: details, first_at: first_occurrence } = run.failures;
    const issue = 'The job is waiting for memory';
    issues.unshift({ type: 'job_waiting', issue, details, count: 1, first_occurrence });
  } else if (run.failures) {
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
