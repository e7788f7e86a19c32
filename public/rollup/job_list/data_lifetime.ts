import { patternsMayMeet } from '../../../common/id_patterns';
import { gridOf } from '../../../common/rollup/job_config';
import { rolledUntil } from '../../../common/rollup/progress';
import type { RetentionPreview, RollupJob } from '../../../common/rollup/types';
import { countOf } from '../../components/format';

export const isTierOver = ({ config: tier }: RollupJob, { config: below }: RollupJob) =>
  tier.source_job === below.id && tier.index_pattern === below.rollup_index;

/** The job at the bottom of a tier, unless one on the way has been deleted. */
function findBase(job: RollupJob, all: RollupJob[]): RollupJob | undefined {
  if (!job.config.source_job) return job;
  const below = all.find((other) => isTierOver(job, other));
  return (
    below &&
    findBase(
      below,
      all.filter((other) => other !== below),
    )
  );
}

/** Elasticsearch's runner never looks back, but may not have finished its last bucket. */
function deletableUntil(job: RollupJob): number | undefined {
  if (job.runner === 'tidemark') return job.status.raw_deletable_until;
  const end = rolledUntil(job);
  return end === undefined ? end : gridOf(job.config).floor(end - 1);
}

/** Up to when a job's raw data can go, as far as every rollup job over that source is concerned. */
export function describeRawData(
  job: RollupJob,
  all: RollupJob[],
  format: (time: number) => string,
) {
  const base = findBase(job, all);
  if (!base) return 'Keep it: no job beneath this tier rolls it up any longer.';
  const { index_pattern: source, query } = base.config;
  const others = all.filter(
    ({ config }) => !config.source_job && patternsMayMeet(source, config.index_pattern),
  );
  const readers = [base, ...others];
  const waiting = readers.find((reader) => deletableUntil(reader) === undefined);
  if (waiting) {
    const cause =
      rolledUntil(waiting) === undefined ? 'has rolled nothing up yet' : 'needs a repair first';
    return `Keep all of ${source}: ${waiting.config.id} ${cause}.`;
  }
  const until = Math.min(...readers.flatMap((reader) => deletableUntil(reader) ?? []));
  const which = query ? `Documents in ${source} that match the filter` : `Documents in ${source}`;
  return `${which} can safely go up to ${format(until)}. Tidemark never deletes them.`;
}

export function describeHeld({ held_rows, held_by }: RetentionPreview): string {
  const reason =
    held_by.length > 0 ? `for ${held_by.join(', ')}` : 'until every job’s record can be read';
  return held_rows > 0 ? `Keeps ${countOf(held_rows, 'older row')} ${reason}.` : '';
}
