import { withoutGenerated } from '../../../common/transform/config';
import type { Transform } from '../../../common/transform/config';
import type { TransformStats } from '../../../common/transform/responses';
import type { JobSummary } from '../../components/job_table';

export interface TransformRow extends JobSummary {
  transform: Transform;
  stats: TransformStats;
}

/** A transform that was created or deleted between the two requests shows at the next refresh. */
export function toRows(transforms: Transform[], allStats: TransformStats[]): TransformRow[] {
  const byId = new Map(allStats.map((stats) => [stats.id, stats]));
  return transforms.flatMap((transform) => {
    const { id, runner, description } = transform;
    const stats = byId.get(id);
    return stats
      ? [{ id, runner, description, state: stats.state, health: stats.health, transform, stats }]
      : [];
  });
}

/** The body that creates the transform again, under any id. */
export function bodyOf(transform: Transform) {
  const { id: _id, ...body } = withoutGenerated(transform);
  return body;
}

export const canVerify = ({ stats }: TransformRow) => stats.checkpointing.last.checkpoint > 0;
