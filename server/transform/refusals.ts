import { conflict, notFound, taken } from '../../common/errors';
import { idTaken } from '../../common/jobs';

/* Refusals that both runners, or the service above them, give in the same words. */

export const missing = (id: string) => notFound(`Transform with id [${id}] could not be found`);

export const alreadyExists = (id: string) =>
  taken(`Transform with id [${id}] already exists`).withProblems(idTaken());

export const noCheckpoint = (id: string) =>
  conflict(`Transform [${id}] has not finished a checkpoint, so there is nothing to compare yet`);

export const notStarted = (id: string) =>
  conflict(`Cannot run transform [${id}] now, as it is not started`);
