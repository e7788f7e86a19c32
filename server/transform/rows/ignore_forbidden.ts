import { hasStatus } from '../../../common/errors';

/** For look-ups that improve a result but take a privilege that a transform does not need. */
export function ignoreForbidden(error: unknown): undefined {
  if (hasStatus(error, 403)) return undefined;
  throw error;
}
