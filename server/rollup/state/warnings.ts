import { DAY, WEEK } from '../../../common/duration';
import type { HealthIssue } from '../../../common/jobs';
import { repairWindowOf } from '../../../common/rollup/job_config';
import type { SearchWarning } from '../../../common/rollup/types';
import { SOURCE_ISSUES } from '../../sources';
import type { RollupCheckpoint, RollupRecord } from './checkpoint';

type Warning = HealthIssue & { type: SearchWarning['type']; details: string };

export const describeMissed = (count: number) =>
  count === 1
    ? 'At least 1 document arrived too late to be rolled up. Repair the job to add it.'
    : `At least ${count} documents arrived too late to be rolled up. Repair the job to add them.`;

export const describeLost = (count: number) =>
  `At least ${count} ${count === 1 ? 'document' : 'documents'} arrived for a time whose rows had expired, and reached no tier. A longer retention prevents that.`;

/** Nothing can be repaired, so health says it only for a day. Searches go on saying it. */
function lostWarnings({ lost }: RollupCheckpoint, since: number): Warning[] {
  if (!lost || lost.at < since) return [];
  const { documents: count } = lost;
  const issue = 'Documents arrived after their rows had expired';
  return [{ type: 'late_documents', issue, details: describeLost(count), count }];
}

const repeated = (details: string): Warning => ({
  type: 'repeated_documents',
  issue: 'Totals may count some documents more than once',
  details,
  count: 1,
});

/** What a built-in job knows to be wrong with its rows. Its health and its searches both say it. */
export function warningsOf(checkpoint: RollupCheckpoint, lostSince = Date.now() - DAY): Warning[] {
  const { missed_documents: count, repeated_times, native_until, set_fields } = checkpoint;
  const warnings = lostWarnings(checkpoint, lostSince);
  if (count) {
    const issue = 'Late documents are missing from the rollup';
    warnings.push({ type: 'late_documents', issue, details: describeMissed(count), count });
  }
  if (repeated_times) {
    warnings.push(
      repeated('Some documents have several times, so they count once in each of their buckets.'),
    );
  }
  if (native_until !== undefined && set_fields.length > 0) {
    warnings.push(
      repeated(
        `Rows before ${new Date(native_until).toISOString()} are Elasticsearch's, which count a document once for each of its values in [${set_fields.join(', ')}].`,
      ),
    );
  }
  return warnings;
}

export const searchWarningsOf = (id: string, checkpoint?: RollupCheckpoint): SearchWarning[] =>
  (checkpoint ? warningsOf(checkpoint, 0) : []).map(({ type, details }) => ({
    type,
    reason: `Job [${id}]: ${details}`,
  }));

/** What a job does not get from its source. A field may rest for a week without alarm. */
export function sourceIssuesOf({ definition: job, checkpoint }: RollupRecord): HealthIssue[] {
  const { found_nothing, last_values = [], rolled_until } = checkpoint;
  if (found_nothing) {
    const nothing = job.source_job ? `rows of job [${job.source_job}]` : 'documents with a time';
    const matching = job.query ? ' that match the query' : '';
    return [SOURCE_ISSUES.noData(`[${job.index_pattern}] has no ${nothing}${matching}.`)];
  }
  if (rolled_until === undefined) return [];
  const recently = rolled_until - Math.max(WEEK, repairWindowOf({ groups: job.groups }));
  return last_values
    .filter(([, time]) => time === null || time < recently)
    .map(([field, time]) => {
      const since = time === null ? '' : ` since ${new Date(time).toISOString()}`;
      return SOURCE_ISSUES.emptyField(`No document rolled up${since} has a value in [${field}].`);
    });
}
