import { badRequest, conflict, notFound } from '../../common/errors';

/* Refusals that both runners, or the service above them, give in the same words. */

export const missing = (id: string) => notFound(`Transform with id [${id}] could not be found`);

export const alreadyExists = (id: string) =>
  badRequest(`Transform with id [${id}] already exists`, 'resource_already_exists_exception');

export const noCheckpoint = (id: string) =>
  conflict(`Transform [${id}] has not finished a checkpoint, so there is nothing to compare yet`);

export const notStarted = (id: string) =>
  conflict(`Cannot run transform [${id}] now, as it is not started`);
