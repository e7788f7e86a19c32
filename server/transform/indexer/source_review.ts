import { badRequest, hasStatus, messageOf, TidemarkError } from '../../../common/errors';
import type { HealthIssue } from '../../../common/jobs';
import type { TransformConfig } from '../../../common/transform/config';
import { RejectedWrite } from '../../cluster/bulk';
import type { Cluster } from '../../cluster/cluster';
import { ClusterError, isMissingIndex, isPassing } from '../../cluster/errors';
import { issueOf } from '../../jobs/health';
import { readFields, SOURCE_ISSUES } from '../../sources';
import { findUnreadable } from '../definition/source_fields';
import { followSource } from '../destination/follow_source';
import { planRows } from '../rows/plan';
import type { Plan } from '../rows/plan';

/** What was wrong with the source's fields when they last changed. */
export interface SourceReview {
  signature: string;
  unreadable: string[];
  mismatches: string[];
}

/** So many sentences of a kind are kept. */
const LISTED = 5;
const REMEDY = 'Reset the transform to map its destination anew.';

export async function reviewSource(cluster: Cluster, id: string, plan: Plan) {
  const unreadable = await findUnreadable(cluster, plan.config, plan.fields);
  return {
    signature: plan.fields.signature,
    unreadable: unreadable.slice(0, LISTED).map(({ detail }) => `${detail}.`),
    mismatches: (await followSource(cluster, id, plan)).slice(0, LISTED),
  } satisfies SourceReview;
}

const unindexed = issueOf(
  'values_not_indexed',
  'Some values are stored in the rows, but cannot be searched',
);

export const OUT_OF_FIELDS = unindexed(
  'The destination has reached its limit of fields. Put a [terms] aggregation with many values in [group_by] instead, or raise [index.mapping.total_fields.limit] in an index template, and reset the transform.',
);

export const misfitIn = (field: string) =>
  unindexed(
    `[${field}] took its type from its first value, and some values do not fit it. Change the script, or map the field in an index template, and reset the transform.`,
  );

export const issuesOf = ({ unreadable, mismatches }: SourceReview): HealthIssue[] => [
  ...(unreadable.length > 0 ? [SOURCE_ISSUES.unreadableField(unreadable.join(' '))] : []),
  ...(mismatches.length > 0 ? [unindexed([...mismatches, REMEDY].join(' '))] : []),
];

interface Failed {
  cluster: Cluster;
  id: string;
  definition: TransformConfig;
}

/** An index behind a pattern may vanish between two pages. One that is named will not return. */
async function explainMissing({ cluster, definition }: Failed) {
  const again = await readFields(cluster, definition.source.index).catch((cause: unknown) => cause);
  const reason = `The source is gone: ${messageOf(again)}`;
  return isMissingIndex(again) && new TidemarkError(404, 'source_not_found_exception', reason);
}

async function explainByFields(error: ClusterError, { cluster, id, definition }: Failed) {
  const review = await reviewSource(cluster, id, await planRows(cluster, definition));
  if (error instanceof RejectedWrite) {
    const { mismatches } = review;
    return mismatches.length > 0 && badRequest([...mismatches, REMEDY, error.message].join(' '));
  }
  return review.unreadable.length > 0 && badRequest(review.unreadable.join(' '));
}

/** The failure of a step, put in terms of the source where a change to that is its cause. */
export async function explainFailure(error: unknown, step: Failed): Promise<unknown> {
  if (isMissingIndex(error)) return (await explainMissing(step)) || error;
  // Answers of shards whose types disagree fail to merge, which the cluster calls a 500.
  const mayLieInFields =
    !hasStatus(error, 401, 403) && (!isPassing(error) || hasStatus(error, 500));
  if (!(error instanceof ClusterError) || !mayLieInFields) return error;
  return (await explainByFields(error, step).catch(() => undefined)) || error;
}
