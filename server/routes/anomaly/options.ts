import * as z from 'zod';
import { timeInputSchema } from '../../../common/anomaly/time_input';
import { badRequest } from '../../../common/errors';
import { isJsonObject } from '../../../common/json';
import type { JsonObject } from '../../../common/json';
import { countSchema, durationSchema, flagSchema, jsonObjectSchema } from '../../../common/schema';
import { readOptions } from '../../anomaly/results/reader/options';

export const period = { start: timeInputSchema, end: timeInputSchema };
export const matching = { allow_no_match: flagSchema };
export const matchingOf = (query: { allow_no_match?: boolean }) => ({
  allowNoMatch: query.allow_no_match,
});
export const stopping = { force: flagSchema, timeout: durationSchema };

export const indicesOptions = {
  allow_no_indices: flagSchema,
  ignore_throttled: flagSchema,
  ignore_unavailable: flagSchema,
  expand_wildcards: z.string().transform((states) => states.split(',')),
};

/** A datafeed with the options from the query string, which both runners also take in the body. */
export function withIndicesOptions<Feed>(datafeed: Feed, options: object): Feed {
  if (Object.keys(options).length === 0) return datafeed;
  if (!isJsonObject(datafeed))
    throw badRequest(`[${Object.keys(options)}] needs a [datafeed_config]`);
  return { ...datafeed, indices_options: { ...(datafeed.indices_options as object), ...options } };
}

const page = { from: countSchema, size: countSchema };
export const paging = { ...page, page: z.strictObject(page).partial() };

/** Optional parameters, and no others. */
export const only = <Shape extends z.ZodRawShape>(shape: Shape) => z.strictObject(shape).partial();

/** For a route that, as in Elasticsearch, takes its options in the query string or the body. */
export const ANYWHERE = { query: jsonObjectSchema, body: jsonObjectSchema };

export const optionsIn = <Shape extends z.ZodRawShape>(
  { query, body }: { query: JsonObject; body: JsonObject },
  shape: Shape,
) => readOptions(only(shape), [query, body]);

interface Page {
  from?: number;
  size?: number;
}

/** The count of all the items, and one page of them under `key`. */
export function pageOf<T>(key: string, items: T[], options: Page & { page?: Page }) {
  const { from = 0, size = 100 } = { ...options.page, ...options };
  return { count: items.length, [key]: items.slice(from, from + size) };
}
