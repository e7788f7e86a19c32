import type { AlertRules } from '../../../common/alerts/alert';
import { hasStatus, messageOf } from '../../../common/errors';
import { fitsAny } from '../../../common/id_patterns';
import type { JobRecord } from '../../jobs/job_record';
import { runOf } from '../../jobs/watched_job';
import type { JobWatch, WatchedJob } from '../../jobs/watched_job';
import type { RequestContext } from '../../request_context';

export type Job = WatchedJob<RequestContext>;
export type Watches = Array<JobWatch<RequestContext>>;

export interface CoveredJobs {
  jobs: Job[];
  /** Some are the cluster's own, whose changes only asking brings to light. */
  hasNative: boolean;
  /** The cluster could come to have such a job. */
  mayHaveNative: boolean;
  /** Why some of the cluster's own jobs are hidden from the caller. */
  refusals: string[];
}

export const keyOfJob = ({ type, id }: Pick<Job, 'type' | 'id'>) => `${type}/${id}`;

const looksAt = (rules: AlertRules, type: Job['type']) =>
  rules.enabled && (rules.job_health || (rules.incidents && type === 'anomaly'));

export const covers = (rules: AlertRules, { type, id, groups = [] }: Job) =>
  looksAt(rules, type) && fitsAny(rules.jobs, [id, ...groups]);

export const watchesFor = (watches: Watches, alerts: AlertRules[]) =>
  watches.filter(({ type }) => alerts.some((rules) => looksAt(rules, type)));

export const describeBuiltIn = (
  watch: Watches[number],
  record: JobRecord,
  context: RequestContext,
): Job => ({
  type: watch.type,
  sources: watch.kind.footprint(record.definition, context.settings).read,
  ...runOf(record),
  ...watch.builtIn(record, context),
});

/** The jobs of both runners that the alert names, and whose data the caller may read. */
export async function findCoveredJobs(
  watches: Watches,
  context: RequestContext,
  rules: AlertRules,
): Promise<CoveredJobs> {
  const { features } = await context.cluster.status();
  const found: CoveredJobs = { jobs: [], hasNative: false, mayHaveNative: false, refusals: [] };
  const isCovered = (job: Job) => covers(rules, job);
  for (const watch of watchesFor(watches, [rules])) {
    const records = await context.jobs(watch.kind).list();
    found.jobs.push(
      ...records.map((one) => describeBuiltIn(watch, one, context)).filter(isCovered),
    );
    if (!features[watch.type].native_api) continue;
    const listed = await watch.native(context, rules.jobs).catch((error: unknown) => {
      if (!hasStatus(error, 403)) throw error;
      found.refusals.push(messageOf(error));
      return [];
    });
    const native = await context.access.keepReadable(
      listed.filter(isCovered),
      (job) => job.sources,
    );
    found.jobs.push(...native);
    found.hasNative ||= native.length > 0;
    found.mayHaveNative = true;
  }
  return found;
}
