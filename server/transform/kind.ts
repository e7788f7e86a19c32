import type { TransformConfig } from '../../common/transform/config';
import { lookedUpIndices } from '../cluster/lookups';
import type { JobKind } from '../jobs/job_kind';
import { deleteDestination, wasCreatedBy } from './destination/destination_index';
import type { Progress } from './indexer/progress';
import { stepTransform } from './indexer/step';
import type { Carried } from './indexer/step';

export interface StoredTransform extends TransformConfig {
  /** What it read before an update. Its position and messages may quote them until it is reset. */
  earlier_sources?: string[];
}

export const sourcesOf = ({ source, pivot, earlier_sources = [] }: StoredTransform): string[] => [
  ...new Set([
    ...source.index,
    ...lookedUpIndices(source.query, source.runtime_mappings, pivot),
    ...earlier_sources,
  ]),
];

/** Deletes the destination: whoever made it, or only if the transform did. */
export type Chore = 'delete_destination' | 'delete_own_destination';

export const transformKind: JobKind<StoredTransform, Progress, Carried, Chore> = {
  name: 'transform',
  label: 'transform',
  footprint: (transform) => ({ read: sourcesOf(transform), write: [transform.dest.index] }),
  maxFailures({ settings }) {
    const retries = settings?.unattended ? -1 : settings?.num_failure_retries;
    if (retries == null) return undefined;
    return retries === -1 ? Infinity : retries + 1;
  },
  async finish(chore, { cluster, job: { id, definition } }) {
    const { index } = definition.dest;
    if (chore === 'delete_own_destination' && !(await wasCreatedBy(cluster, index, id))) return;
    await deleteDestination(cluster, index);
  },
  step: stepTransform,
};
