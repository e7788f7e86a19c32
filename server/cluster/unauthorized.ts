import { TidemarkError } from '../../common/errors';

/** Credentials that are missing or unusable. It fails a job, with the way to reauthorise it. */
export const unauthorized = (reason: string) =>
  new TidemarkError(401, 'security_exception', reason);
