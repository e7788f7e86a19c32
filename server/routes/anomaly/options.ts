import * as z from 'zod';
import { timeInputSchema } from '../../../common/anomaly/time_input';
import { badRequest } from '../../../common/errors';
import type { Matching } from '../../../common/id_patterns';
import type { Runner } from '../../../common/jobs';
import { isJsonObject } from '../../../common/json';
import type { JsonObject } from '../../../common/json';
import { validatorFor } from '../../../common/newer_options';
import {
  countSchema,
  durationSchema,
  flagSchema,
  jsonObjectSchema,
  validate,
} from '../../../common/schema';
import type { ResolvedJob } from '../../anomaly/state/job_types';

export const period = { start: timeInputSchema, end: timeInputSchema };
export const matching = { allow_no_match: flagSchema };
export const matchingOf = (query: { allow_no_match?: boolean }) => ({
  allowNoMatch: query.allow_no_match,
});
export const waiting = { timeout: durationSchema };
const stopping = { force: flagSchema, ...waiting };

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

/** Joins the options of a path, query string and body, none of which may overrule another. */
export function readOptions<Options>(
  schema: z.ZodType<Options>,
  parts: JsonObject[],
  check = validate,
): Options {
  const given = new Map<string, unknown>();
  for (const [name, value] of parts.flatMap((part) => Object.entries(part))) {
    if (given.has(name) && String(given.get(name)) !== String(value)) {
      throw badRequest(`[${name}] is given twice, with different values`);
    }
    given.set(name, value);
  }
  return check(schema, Object.fromEntries(given));
}

/** Where the cluster runs all of `jobs`, options outside the shape are kept for it. */
export const optionsIn = <Shape extends z.ZodRawShape>(
  { query, body }: { query: JsonObject; body: JsonObject },
  shape: Shape,
  ...jobs: Array<{ runner: Runner }>
) => readOptions(only(shape), [query, body], validatorFor(...jobs.map(({ runner }) => runner)));

/** The jobs that a request to stop several names, and its options for them. */
export async function toStop(
  request: { query: JsonObject; body: JsonObject },
  find: (matching: Matching) => Promise<ResolvedJob[]>,
) {
  const given = readOptions(z.object(matching).partial(), [request.query, request.body]);
  const jobs = await find(matchingOf(given));
  const { allow_no_match: _, ...options } = optionsIn(
    request,
    { ...matching, ...stopping },
    ...jobs.map(({ job }) => job),
  );
  return { jobs, options };
}

interface Page {
  from?: number;
  size?: number;
}

/** The count of all the items, and one page of them under `key`. */
export function pageOf<T>(key: string, items: T[], options: Page & { page?: Page }) {
  const { from = 0, size = 100 } = { ...options.page, ...options };
  return { count: items.length, [key]: items.slice(from, from + size) };
}
