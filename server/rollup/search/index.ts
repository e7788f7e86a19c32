import uniqBy from 'lodash/uniqBy';
import * as z from 'zod';
import { badRequest } from '../../../common/errors';
import { selectByExpression } from '../../../common/id_patterns';
import type { JsonObject } from '../../../common/json';
import type { RollupSearchResponse, SearchProvenance } from '../../../common/rollup/types';
import { flagSchema } from '../../../common/schema';
import { isTooLarge } from '../../cluster/errors';
import type { RequestContext } from '../../request_context';
import { findCoverage } from '../storage/coverage';
import type { CoveringJob } from '../storage/coverage';
import { warnOfArrears, warnOfEstimates, warnOfPrecision } from './caveats';
import { findMisfit } from './fit';
import { parseSearchRequest } from './request';
import type { Aggregation, SearchRequest } from './request';
import { Scope } from './scope';
import { chooseSources } from './sources';
import { joinAnswers, splitRequest } from './split';
import { Target } from './target';
import { rankingsIn } from './terms';
import { Translation } from './translation';

/** Terms asked of each shard: enough for most searches over raw data too, then for nearly any. */
const MIXED_SHARD_SIZE = 1000;
const EXHAUSTIVE_SHARD_SIZE = 1_000_000;

export const searchParamsSchema = z.strictObject({
  /** Reads only these jobs' rows. */
  job: z.string().min(1).optional(),
  typed_keys: flagSchema.optional(),
  rest_total_hits_as_int: flagSchema.optional(),
  ignore_unavailable: flagSchema.optional(),
  allow_no_indices: flagSchema.optional(),
  expand_wildcards: z.string().optional(),
});
type SearchParams = z.infer<typeof searchParamsSchema>;

interface Answer {
  aggregations: JsonObject;
  _shards: RollupSearchResponse['_shards'];
  rollup: SearchProvenance;
}

async function answer(
  { store }: RequestContext,
  target: Target,
  request: SearchRequest,
  jobs: CoveringJob[],
  params: SearchParams,
): Promise<Answer> {
  const choice = await chooseSources(target.cluster, request, jobs, params.job !== undefined);
  const scope = await Scope.plan(target, request, choice.sources);
  const query = scope.matching(request.query);

  async function ask(aggregations: Aggregation[], options: Translation['options']) {
    const translation = new Translation(target, scope, options);
    const { aggs, read } = translation.level(aggregations);
    const response = await target.search<JsonObject>({ query, aggs, timeout: request.timeout });
    const { _shards } = response;
    translation.isSingleShard = _shards.total === 1;
    return { _shards, aggregations: read(response.aggregations ?? {}, {}), translation };
  }

  async function attempt(shardSize: number | undefined) {
    const options = { typedKeys: params.typed_keys ?? false, shardSize };
    const rankings = rankingsIn(request.aggregations);
    const ranked = rankings.length > 0 ? (await ask(rankings, options)).translation : undefined;
    const { translation, ...result } = await ask(request.aggregations, {
      ...options,
      leaders: ranked?.leaders,
    });
    return {
      ...result,
      doubtful: new Set([...translation.approximate, ...(ranked?.approximate ?? [])]),
    };
  }

  const first = await attempt(scope.hasRaw ? MIXED_SHARD_SIZE : undefined);
  const { doubtful, ...result } =
    first.doubtful.size === 0
      ? first
      : await attempt(EXHAUSTIVE_SHARD_SIZE).catch((error: unknown) => {
          if (isTooLarge(error)) return first;
          throw error;
        });
  const warnings = [
    ...choice.warnings,
    ...scope.warnings,
    ...(await warnOfArrears(store, scope.jobs)),
    ...warnOfPrecision(target, request),
    ...warnOfEstimates(request),
  ];
  for (const name of doubtful) {
    const reason = `[${name}] has too many terms to rank them all, so some may be missing or undercounted.`;
    warnings.push({ type: 'terms_approximate', reason });
  }
  return { ...result, rollup: { ...scope.provenance(), warnings } };
}

function join(a: Answer, b: Answer): Answer {
  const warnings = [...a.rollup.warnings, ...b.rollup.warnings];
  if (a.rollup.rolled_until !== b.rollup.rolled_until) {
    const reason = 'Several jobs answered this search, and their rows end at different times.';
    warnings.push({ type: 'jobs_disagree', reason });
  }
  const jobs = uniqBy(
    [...a.rollup.jobs, ...b.rollup.jobs],
    ({ job_id, from }) => `${from} ${job_id}`,
  );
  return {
    _shards: a._shards,
    aggregations: joinAnswers(a.aggregations, b.aggregations) as JsonObject,
    rollup: { jobs, rolled_until: a.rollup.rolled_until ?? b.rollup.rolled_until, warnings },
  };
}

async function answerFromRollup(
  context: RequestContext,
  target: Target,
  request: SearchRequest,
  params: SearchParams,
): Promise<Answer> {
  const stored = selectByExpression(target.jobs, params.job, {
    namesOf: ({ config }) => [config.id],
    describeMissing: (id) => `Rollup index [${target.rollupIndices.join(', ')}] has no job [${id}]`,
  });
  const jobs = await Promise.all(stored.map((job) => findCoverage(context, job)));
  const configs = jobs.map(({ config }) => config);
  const needsSeveral = configs.every((job) => findMisfit(request, job));
  const parts = (needsSeveral && splitRequest(request, configs)) || [request];
  return (
    await Promise.all(parts.map((part) => answer(context, target, part, jobs, params)))
  ).reduce(join);
}

/** With no rollup index among its targets, a rollup search is an ordinary one without hits. */
async function answerFromRaw(target: Target, body: JsonObject, params: SearchParams) {
  if (params.job) throw badRequest('[job] was given, but the search names no rollup index');
  const response = await target.search<JsonObject>(body, { typed_keys: params.typed_keys });
  const { _shards, aggregations = {} } = response;
  return { _shards, aggregations, rollup: { jobs: [], rolled_until: null, warnings: [] } };
}

/** Answers a search written for raw data from a rollup index, and any raw indices beside it. */
export async function rollupSearch(
  context: RequestContext,
  expression: string,
  body: JsonObject,
  params: SearchParams,
): Promise<RollupSearchResponse> {
  const { job: _job, typed_keys: _typed, rest_total_hits_as_int, ...indexParams } = params;
  const request = parseSearchRequest(body);
  const target = await Target.resolve(context.cluster, expression, request, indexParams);
  const { _shards, aggregations, rollup } =
    target.rollupIndices.length > 0
      ? await answerFromRollup(context, target, request, params)
      : await answerFromRaw(target, body, params);
  const total = rest_total_hits_as_int ? 0 : { value: 0, relation: 'eq' as const };
  return {
    took: target.tookMs,
    timed_out: false,
    terminated_early: false,
    _shards,
    hits: { total, max_score: 0, hits: [] },
    aggregations: request.aggregations.length > 0 ? aggregations : undefined,
    rollup: { ...rollup, warnings: uniqBy(rollup.warnings, 'reason') },
  };
}
