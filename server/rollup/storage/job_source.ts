import type { Problem } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import { findFieldProblems } from '../../../common/rollup/field_rules';
import { fieldsOf, timeFieldOf } from '../../../common/rollup/job_config';
import type { RollupConfig, RollupShape } from '../../../common/rollup/job_config';
import { JOB_ID_FIELD, rowField } from '../../../common/rollup/row_fields';
import { findTierProblems } from '../../../common/rollup/tiers';
import type { Lineage } from '../../../common/rollup/types';
import { validationFailed } from '../../../common/schema';
import { hasType, INTEGER_TYPES, NUMERIC_TYPES } from '../../../common/sources';
import type { SourceField } from '../../../common/sources';
import type { Cluster } from '../../cluster/cluster';
import { allOf, timeRange } from '../../cluster/search';
import { describeTypes, readFields, whyUnreadable } from '../../sources';
import type { FieldUse, SourceFields } from '../../sources';
import { originOf, readCatalog } from '../../sources/rollups';
import type { StoredJob } from '../../sources/rollups';
import { listLeaves } from './query_tree';

type Draft = RollupShape & { rollup_index?: string };

/** What a job reads. A tier's `fields` are those that the rows below were made from. */
export interface JobSource {
  fields: Map<string, SourceField>;
  lineage?: Lineage;
}

const refusal = (problems: Problem[]) =>
  validationFailed(problems, 'rollup_action_request_validation_exception');

async function findUnreadable(cluster: Cluster, job: RollupShape, fields: SourceFields) {
  const uses: Array<[option: string, use: FieldUse, names?: string[]]> = [
    ['groups.date_histogram.field', 'time', [timeFieldOf(job)]],
    ['groups.histogram.fields', 'groups', job.groups.histogram?.fields],
    ['groups.terms.fields', 'groups', job.groups.terms?.fields],
    // Like a group, a metric needs the single values that a pre-aggregated field has lost.
    ['metrics', 'groups', job.metrics.map(({ field }) => field)],
  ];
  const problems: Problem[] = [];
  for (const [field, use, names = []] of uses) {
    for (const name of names) {
      const detail = await whyUnreadable(cluster, fields, name, use);
      if (detail) problems.push({ field, detail });
    }
  }
  return problems;
}

function findFeedProblems(job: Draft, { config: below }: StoredJob): Problem[] {
  const kept = below.groups.terms?.fields ?? [];
  const unknown = job.query
    ? listLeaves(job.query).filter(({ field }) => !kept.includes(field))
    : [];
  return [
    ...findTierProblems(job, below),
    ...unknown.map(({ field }) => ({
      field: 'query',
      detail: `Job [${below.id}] can be filtered by its terms fields [${kept.join(', ')}], and not by [${field}]`,
    })),
  ];
}

/** The one job in a rollup index that a tier reads. */
function chooseBelow(job: Draft, jobs: StoredJob[]): StoredJob {
  const ids = (some: StoredJob[]) => some.map(({ config }) => config.id).join(', ');
  const named = jobs.filter(({ config }) => config.id === (job.source_job ?? config.id));
  const able = named.filter((one) => findFeedProblems(job, one).length === 0);
  if (able[0] && able.length === 1) return able[0];
  if (able.length === 0 && named.length > 0) {
    throw refusal(named.flatMap((one) => findFeedProblems(job, one)));
  }
  const detail = `[source_job] must name one of the jobs in [${job.index_pattern}]: [${ids(able.length > 0 ? able : jobs)}]`;
  throw refusal([{ field: 'source_job', detail }]);
}

function lineageOver(feed: StoredJob, { query }: Draft): Lineage {
  const { config, index, below = [] } = feed;
  const { index_pattern, query: inherited } = originOf(feed);
  const both = inherited && query && (allOf(inherited, query) as JsonObject);
  return {
    below: [{ index, id: config.id }, ...below],
    origin: { index_pattern, query: both ?? inherited ?? query },
  };
}

async function readTierSource<Job extends Draft>(cluster: Cluster, job: Job, rows: SourceFields) {
  const catalog = await readCatalog(cluster, job.index_pattern);
  const jobs = catalog.get(job.index_pattern);
  if (!jobs) {
    const found = catalog.size > 0 ? `, such as [${[...catalog.keys()].join('] or [')}]` : '';
    const detail = `A tier reads one rollup index, which [index_pattern] must name in full${found}`;
    throw refusal([{ field: 'index_pattern', detail }]);
  }
  const below = chooseBelow(job, jobs);
  const lineage = lineageOver(below, job);
  if (lineage.below.some(({ index }) => index === job.rollup_index)) {
    const detail = `A tier needs another [rollup_index] than those beneath it, but has [${job.rollup_index}]`;
    throw refusal([{ field: 'rollup_index', detail }]);
  }
  const fields = new Map<string, SourceField>();
  for (const name of fieldsOf(job)) {
    const isDate = below.date_fields.includes(name) || name === timeFieldOf(job);
    const types = isDate ? ['date'] : rows.get(rowField.group(name, 'terms'))?.types;
    if (types) fields.set(name, { name, types, aggregatable: true });
  }
  return { job: { ...job, source_job: below.config.id }, source: { fields, lineage } };
}

/**
 * A job's source, or a 400 that names each field that the job cannot use. A job that names the
 * original fields of a rollup index is a tier, and comes back with its `source_job`.
 */
export async function readSource<Job extends Draft>(
  cluster: Cluster,
  job: Job,
): Promise<{ job: Job; source: JobSource }> {
  const fields = await readFields(cluster, job.index_pattern);
  const isTier = job.source_job ?? (fields.has(JOB_ID_FIELD) && !fields.has(timeFieldOf(job)));
  if (isTier) return readTierSource(cluster, job, fields);
  const problems = [
    ...findFieldProblems(job, fields),
    ...(await findUnreadable(cluster, job, fields)),
  ];
  if (problems.length > 0) throw refusal(problems);
  return { job, source: { fields } };
}

/** Terms fields whose values the rollup index would now round, or refuse. */
async function findOutgrown(cluster: Cluster, job: RollupConfig, source: SourceFields) {
  const terms = job.groups.terms?.fields.flatMap((name) => source.get(name) ?? []) ?? [];
  if (terms.length === 0) return [];
  const rows = await readFields(cluster, job.rollup_index);
  return terms.flatMap((field) => {
    const stored = rows.get(rowField.group(field.name, 'terms'));
    const family = stored && [INTEGER_TYPES, NUMERIC_TYPES].find((types) => hasType(stored, types));
    if (!family || hasType(field, family)) return [];
    const detail = `Field [${field.name}] is now ${describeTypes(field)}, which [${job.rollup_index}] cannot hold: it has ${describeTypes(stored)}`;
    return [{ field: 'groups.terms.fields', detail }];
  });
}

/**
 * Refuses to go on if the indices with data from `from` on have changed so that a field cannot be
 * read, since rows written without it might never be put right. Gives their signature.
 */
export async function recheckSource(
  cluster: Cluster,
  job: RollupConfig,
  from: number | undefined,
  known: string | undefined,
): Promise<string> {
  const fields = await readFields(cluster, job.index_pattern, {
    only: fieldsOf(job),
    indexFilter: from === undefined ? undefined : timeRange(timeFieldOf(job), from),
  });
  if (fields.signature === known) return known;
  const unreadable = await findUnreadable(cluster, job, fields);
  // A field that is gone is no fault of type. The job's health tells when it has no values.
  const mistyped = findFieldProblems(job, fields, { mayBeAbsent: true });
  const problems = unreadable.length > 0 ? unreadable : mistyped;
  if (problems.length === 0) problems.push(...(await findOutgrown(cluster, job, fields)));
  if (problems.length > 0) throw refusal(problems);
  return fields.signature;
}

/** Refuses to go on if the job below has been replaced by one that cannot feed the tier. */
export function recheckFeed(tier: RollupConfig, below: RollupConfig): void {
  const problems = findTierProblems(tier, below);
  if (problems.length > 0) throw refusal(problems);
}
