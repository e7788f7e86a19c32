import type { RollupCheckpoint, RollupStep } from '../state/checkpoint';
import { describeLost } from '../state/warnings';
import { countDocuments, countRolled, documentsOf } from '../storage/queries';

/* Expired rows cannot be compared with the source, so one number stands in for them. */

const countBefore = ({ cluster, definition: job }: RollupStep, time: number) =>
  countDocuments(cluster, job, documentsOf(job, undefined, time));

/** What `expired_documents` becomes when the rows from `from` up to `until` expire. */
export async function countExpired(
  step: RollupStep,
  { expired_documents }: RollupCheckpoint,
  from: number,
  until: number,
): Promise<number> {
  const earlier = expired_documents ?? (await countBefore(step, from));
  return earlier + (await countRolled(step.cluster, step.definition, from, until));
}

/** Takes note of documents that have come into expired time, from where no tier gets them. */
export async function noteLost(
  step: RollupStep,
  checkpoint: RollupCheckpoint,
): Promise<RollupCheckpoint> {
  const { expired_until, expired_documents: known, lost } = checkpoint;
  if (expired_until === undefined || known === undefined) return checkpoint;
  const expired_documents = await countBefore(step, expired_until);
  if (expired_documents <= known) return { ...checkpoint, expired_documents };
  const documents = (lost?.documents ?? 0) + expired_documents - known;
  step.note('warning', describeLost(documents));
  return { ...checkpoint, expired_documents, lost: { documents, at: Date.now() } };
}
