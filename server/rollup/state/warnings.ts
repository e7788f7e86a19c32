import type { HealthIssue } from '../../../common/jobs';
import type { SearchWarning } from '../../../common/rollup/types';
import type { RollupCheckpoint } from './checkpoint';

type Warning = HealthIssue & { type: SearchWarning['type']; details: string };

export const describeMissed = (count: number) =>
  count === 1
    ? 'At least 1 document arrived too late to be rolled up. Repair the job to add it.'
    : `At least ${count} documents arrived too late to be rolled up. Repair the job to add them.`;

const repeated = (details: string): Warning => ({
  type: 'repeated_documents',
  issue: 'Totals may count some documents more than once',
  details,
  count: 1,
});

/** What a built-in job knows to be wrong with its rows. Its health and its searches both say it. */
export function warningsOf(checkpoint: RollupCheckpoint): Warning[] {
  const { missed_documents: count, repeated_times, native_until, set_fields } = checkpoint;
  const warnings: Warning[] = [];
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
  (checkpoint ? warningsOf(checkpoint) : []).map(({ type, details }) => ({
    type,
    reason: `Job [${id}]: ${details}`,
  }));
