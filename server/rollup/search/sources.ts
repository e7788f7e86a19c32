import groupBy from 'lodash/groupBy';
import { badRequest } from '../../../common/errors';
import {
  included,
  patternMatches,
  patternsMayMeet,
  splitExpression,
} from '../../../common/id_patterns';
import { stringifyJson } from '../../../common/json';
import { fieldsOf, gridOf } from '../../../common/rollup/job_config';
import type { RollupConfig } from '../../../common/rollup/job_config';
import type { SearchWarning } from '../../../common/rollup/types';
import type { Cluster } from '../../cluster/cluster';
import { resolveIndices } from '../../cluster/indices';
import type { CoveringJob } from '../storage/coverage';
import { fieldsNamedIn, findMisfit, noJobFits } from './fit';
import { earliestMatch } from './job_query';
import type { SearchRequest } from './request';
import { isBeneath } from './segments';

/** Jobs that roll up the same documents, so that one of them must stand for all. */
export interface Source {
  /** Any one of its jobs, for the pattern and query that they share. */
  sample: RollupConfig;
  /** Those that can answer the search. */
  jobs: CoveringJob[];
  /** Those that could, whose rows retention has deleted in part or wholly. */
  expired: CoveringJob[];
}

const queryOf = ({ query }: RollupConfig) => stringifyJson(query ?? null);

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

/** The sources that no other one holds. Of two that hold each other, the first. */
const outermost = (sources: Source[]) =>
  sources.filter(({ sample }, i) =>
    sources.every(
      (other, j) =>
        i === j || !contains(other.sample, sample) || (i < j && contains(sample, other.sample)),
    ),
  );

/** What it means for the answer that a job with rows cannot answer the search. */
function accountFor(
  { config, span }: CoveringJob,
  sources: Source[],
  request: SearchRequest,
): SearchWarning[] {
  const misfit = findMisfit(request, config);
  if (!misfit || !span) return [];
  const cannot = `Job [${config.id}] over [${config.index_pattern}] cannot answer this search: ${misfit.reason}.`;
  const leftOut = (rows: string): SearchWarning[] => [
    { type: 'job_left_out', reason: `${cannot} Its ${rows} are left out.` },
  ];
  const standIns = sources.filter(({ sample }) => contains(sample, config));
  const starts = standIns.flatMap(({ jobs }) => jobs.flatMap((job) => job.span?.from ?? []));
  if (starts.length > 0) {
    const start = Math.min(...starts);
    const hasOlderRows =
      gridOf(config).next(span.from) <= start &&
      earliestMatch(request.query, config, request.now) < start;
    return hasOlderRows ? leftOut(`rows before ${new Date(start).toISOString()}`) : [];
  }
  const isUnrelated = fieldsNamedIn(request).some((field) => !fieldsOf(config).includes(field));
  if (isUnrelated || standIns.length > 0) return leftOut('rows');
  throw badRequest(`${cannot} To leave its rows out, name the other jobs in the [job] parameter.`);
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
  const direct = all.filter(({ config }) => !findMisfit(request, config));
  // Whatever a tier can answer, so can the rows that it is made of.
  const fitting = all.filter((job) => direct.some((one) => one === job || isBeneath(job, one)));
  if (fitting.length === 0)
    throw noJobFits(
      request,
      all.map(({ config }) => config),
    );
  // A job without rows has no say, unless no other fits.
  const withRows = fitting.filter(({ span }) => span);
  const usable = withRows.length > 0 ? withRows : fitting.slice(0, 1);
  const groups = Object.values(groupBy(usable, ({ config }) => sourceKey(config)));
  const sources = outermost(
    groups.flatMap((jobs) => {
      const sample = jobs[0]?.config;
      if (!sample) return [];
      const expired = fitting.filter(
        (job) => job.expired_until !== undefined && sourceKey(job.config) === sourceKey(sample),
      );
      return [{ sample, jobs, expired }];
    }),
  );
  if (!areNamed)
    await refuseOverlaps(
      cluster,
      sources.map(({ sample }) => sample),
    );
  const misfits = all.filter((job) => !fitting.includes(job));
  return { sources, warnings: misfits.flatMap((job) => accountFor(job, sources, request)) };
}
