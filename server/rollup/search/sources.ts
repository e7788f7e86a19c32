import { groupBy } from 'lodash';
import { badRequest } from '../../../common/errors';
import { splitExpression } from '../../../common/id_patterns';
import { stringifyJson } from '../../../common/json';
import { fieldsOf, patternMatches } from '../../../common/rollup/job_config';
import type { RollupConfig } from '../../../common/rollup/job_config';
import type { SearchWarning } from '../../../common/rollup/types';
import type { Cluster } from '../../cluster/cluster';
import { resolveIndices } from '../../cluster/indices';
import type { CoveringJob } from '../coverage';
import { fieldsNamedIn, findMisfit, noJobFits } from './fit';
import type { SearchRequest } from './request';

/** Jobs that roll up the same documents, so that one of them must stand for all. */
export interface Source {
  /** Any one of its jobs, for the pattern and query that they share. */
  sample: RollupConfig;
  /** Those that can answer the search. */
  jobs: CoveringJob[];
}

const queryOf = ({ query }: RollupConfig) => stringifyJson(query ?? null);
const included = (pattern: string) =>
  splitExpression(pattern).filter((part) => !part.startsWith('-'));

export const sourceKey = (job: RollupConfig) =>
  stringifyJson([splitExpression(job.index_pattern), queryOf(job)]);

/** Whether every document of `inner` is also one of `outer`. */
function contains(outer: RollupConfig, inner: RollupConfig): boolean {
  if (outer.query && queryOf(outer) !== queryOf(inner)) return false;
  if (outer.index_pattern === inner.index_pattern) return true;
  const excludes =
    included(outer.index_pattern).length < splitExpression(outer.index_pattern).length;
  return (
    !excludes &&
    included(inner.index_pattern).every((part) => patternMatches(outer.index_pattern, part))
  );
}

/** Whether one name could fit both patterns. Indices that are long deleted count too. */
function patternsMayMeet(a: string, b: string): boolean {
  const meet = (left: string, right: string) => {
    if (!left.includes('*')) return patternMatches(a, left) && patternMatches(b, left);
    if (!right.includes('*')) return patternMatches(a, right) && patternMatches(b, right);
    const [[headA = '', ...restA], [headB = '', ...restB]] = [left.split('*'), right.split('*')];
    const [tailA = '', tailB = ''] = [restA.at(-1), restB.at(-1)];
    const headsAgree = headA.startsWith(headB) || headB.startsWith(headA);
    return headsAgree && (tailA.endsWith(tailB) || tailB.endsWith(tailA));
  };
  return included(a).some((left) => included(b).some((right) => meet(left, right)));
}

/** The indices behind a pattern now, through aliases and data streams. */
export async function concreteIndices(cluster: Cluster, pattern: string): Promise<Set<string>> {
  const { indices, aliases, data_streams = [] } = await resolveIndices(cluster, pattern);
  return new Set([
    ...indices.map(({ name }) => name),
    ...aliases.flatMap((alias) => alias.indices),
    ...data_streams.flatMap((stream) => stream.backing_indices),
  ]);
}

async function refuseOverlaps(cluster: Cluster, jobs: RollupConfig[]): Promise<void> {
  if (jobs.length < 2) return;
  const members = await Promise.all(jobs.map((job) => concreteIndices(cluster, job.index_pattern)));
  jobs.forEach((a, i) => {
    const other = jobs.find((b, j) => {
      const shareIndex = () => [...(members[i] ?? [])].some((index) => members[j]?.has(index));
      return j > i && (patternsMayMeet(a.index_pattern, b.index_pattern) || shareIndex());
    });
    if (!other) return;
    throw badRequest(
      `Jobs [${a.id}] and [${other.id}] may have rolled up some of the same documents, which would count twice. Name one of them in the [job] parameter, or both if they share none.`,
    );
  });
}

/**
 * The sources whose rows add up to the answer, each document once. `areNamed` means that the
 * caller chose the jobs, and vouches that different sources share no documents.
 */
export async function chooseSources(
  cluster: Cluster,
  request: SearchRequest,
  all: CoveringJob[],
  areNamed: boolean,
): Promise<{ sources: Source[]; warnings: SearchWarning[] }> {
  const fits = ({ config }: CoveringJob) => !findMisfit(request, config);
  const configs = all.map(({ config }) => config);
  if (!all.some(fits)) throw noJobFits(request, configs);
  // A job without rows has no say, unless it is the only kind that fits.
  const anyFitHasRows = all.some((job) => job.span && fits(job));
  const relevant = all.filter((job) => job.span ?? (!anyFitHasRows && fits(job)));
  const groups = Object.values(groupBy(relevant, ({ config }) => sourceKey(config)));
  const able = groups.flatMap((group): Source[] => {
    const jobs = group.filter(fits);
    return jobs[0] ? [{ sample: jobs[0].config, jobs }] : [];
  });
  const isInside = (job: RollupConfig, { sample }: Source) => contains(sample, job);
  const sources = able.filter(({ sample }, i) =>
    able.every(
      (other, j) =>
        i === j || !isInside(sample, other) || (i < j && contains(sample, other.sample)),
    ),
  );
  if (!areNamed)
    await refuseOverlaps(
      cluster,
      sources.map(({ sample }) => sample),
    );

  const named = fieldsNamedIn(request);
  const leftOut = relevant.filter(
    ({ config }) =>
      !sources.some((source) => isInside(config, source) && source.jobs.some((job) => job.span)) &&
      findMisfit(request, config),
  );
  const warnings = leftOut.map(({ config }): SearchWarning => {
    const reason = `Job [${config.id}] over [${config.index_pattern}] cannot answer this search: ${findMisfit(request, config)?.reason}.`;
    const isUnrelated = named.some((field) => !fieldsOf(config).includes(field));
    if (isUnrelated || !anyFitHasRows) {
      return { type: 'job_left_out', reason: `${reason} Its rows are left out.` };
    }
    throw badRequest(
      `${reason} To leave its rows out, name the other jobs in the [job] parameter.`,
    );
  });
  return { sources, warnings };
}
