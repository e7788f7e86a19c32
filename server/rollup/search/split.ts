import maxBy from 'lodash/maxBy';
import { badRequest } from '../../../common/errors';
import { isJsonObject } from '../../../common/json';
import type { RollupConfig } from '../../../common/rollup/job_config';
import { findOwnProblem, findQueryMisfit } from './fit';
import { flatten, orderedBy } from './request';
import type { Aggregation, SearchRequest } from './request';
import { sourceKey } from './sources';

/** The part of a tree that leads to wanted aggregations, as far as a job can answer it. */
function prune(aggregations: Aggregation[], job: RollupConfig, wanted: Set<string>): Aggregation[] {
  return aggregations.flatMap((aggregation) => {
    const sortKeys = orderedBy(aggregation);
    if ([aggregation, ...sortKeys].some((one) => findOwnProblem(one, job))) return [];
    const children = prune(aggregation.children, job, wanted);
    if (children.length === 0 && !wanted.has(aggregation.id)) return [];
    const missingKeys = sortKeys.filter((key) => !children.some(({ id }) => id === key.id));
    return [{ ...aggregation, children: [...children, ...missingKeys] }];
  });
}

/**
 * Shares a search that no one job can answer among jobs over the same documents, such as one
 * that has a terms field and one that has a metric. Undefined if even that does not do.
 */
export function splitRequest(
  request: SearchRequest,
  all: RollupConfig[],
): SearchRequest[] | undefined {
  const jobs = all.filter((job) => !findQueryMisfit(request.query, job));
  if (new Set(jobs.map(sourceKey)).size !== 1) return undefined;
  const wanted = new Set(flatten(request.aggregations).map(({ id }) => id));
  const parts: SearchRequest[] = [];
  while (wanted.size > 0) {
    const covered = (tree: Aggregation[]) => flatten(tree).filter(({ id }) => wanted.has(id));
    const trees = jobs.map((job) => prune(request.aggregations, job, wanted));
    const aggregations = maxBy(trees, (tree) => covered(tree).length) ?? [];
    if (aggregations.length === 0) return undefined;
    covered(aggregations).forEach(({ id }) => wanted.delete(id));
    parts.push({ ...request, aggregations });
  }
  return parts;
}

const disagreement = () =>
  badRequest(
    'This search needs several jobs, and they have not rolled up the same documents. Let them catch up, limit the time range, or ask for their aggregations in separate searches.',
  );

/** Joins the answers to the parts of a search, whose shared buckets must be the same. */
export function joinAnswers(a: unknown, b: unknown): unknown {
  if (Array.isArray(a) && Array.isArray(b)) {
    if (a.length !== b.length) throw disagreement();
    return a.map((bucket, i) => joinAnswers(bucket, b[i]));
  }
  if (!isJsonObject(a) || !isJsonObject(b)) return a;
  if (typeof a.doc_count === 'number' && (a.doc_count !== b.doc_count || a.key !== b.key)) {
    throw disagreement();
  }
  const joined = new Map(Object.entries(a));
  for (const [key, value] of Object.entries(b)) {
    joined.set(key, joined.has(key) ? joinAnswers(joined.get(key), value) : value);
  }
  return Object.fromEntries(joined);
}
