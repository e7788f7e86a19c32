import { messageOf, TidemarkError } from '../../common/errors';

interface KibanaError {
  statusCode?: number;
  output?: { statusCode?: number };
}

/** Saved objects throw Boom errors; the Elasticsearch client has the status at the top. */
export const statusOf = (error: unknown): number | undefined =>
  (error as KibanaError).output?.statusCode ?? (error as KibanaError).statusCode;

/** Makes a job retry: a fault in Kibana's own storage lies neither in the job nor in its key. */
export function failStorage(error: unknown): never {
  throw new TidemarkError(
    503,
    'store_exception',
    `Kibana's saved objects cannot be used: ${messageOf(error)}`,
  );
}

/** For `catch`: turns one expected status into undefined, and any other into a storage failure. */
export const ignoreStatus =
  (status: number) =>
  (error: unknown): undefined =>
    statusOf(error) === status ? undefined : failStorage(error);
