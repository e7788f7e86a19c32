import clamp from 'lodash/clamp';
import pLimit from 'p-limit';
import { HOUR, MINUTE, parseDuration, SECOND } from '../../common/duration';
import { messageOf } from '../../common/errors';
import { fitsAny } from '../../common/id_patterns';
import type { RequestContext } from '../request_context';
import type { AlertCheckpoint, AlertDefinition } from './record';
import { followHealth, withdrawComplaint } from './watching/health';
import { beginFollowing, followIncidents, hasResults, isUnderWay } from './watching/incidents';
import { findCoveredJobs, keyOfJob } from './watching/jobs';
import type { CoveredJobs, Job, Watches } from './watching/jobs';
import type { News } from './watching/news';
import { withdrawThreads } from './watching/threads';
import { NO_LONGER_WATCHED } from './watching/wording';

const JOBS_AT_ONCE = 4;
/** The longest rest: with nothing to ask about, with little, and with something under way. */
const REST_MS = { idle: HOUR, calm: 5 * MINUTE, busy: MINUTE, retry: 5 * SECOND };
const LOOKS_PER_PATIENCE = 3;
const MAX_WARNINGS = 10;

/** The cluster's bucket is looked for when it is due, and ever less often if it does not come. */
function nextResultAt({ results }: Job, now: number): number {
  const { nextAt = Infinity } = results ?? {};
  return nextAt > now ? nextAt + SECOND : now + Math.max(2 * SECOND, (now - nextAt) / 10);
}

/** One look of an alert at its jobs, with the rights of `context`. */
export class Look {
  private readonly now = Date.now();
  private readonly news: News[] = [];
  private readonly failures: string[] = [];

  constructor(
    private readonly context: RequestContext,
    private readonly alert: AlertDefinition,
    private readonly before: AlertCheckpoint,
  ) {}

  async run(watches: Watches) {
    const { config } = this.alert;
    const covered = await findCoveredJobs(watches, this.context, config);
    const followed = await this.followIncidents(config.incidents ? covered.jobs : []);
    const vitals = this.followHealth(config.job_health ? covered.jobs : []);
    const names = covered.jobs.flatMap(({ id, groups = [] }) => [id, ...groups]);
    const unmatched = (config.enabled ? config.jobs : [])
      .filter((pattern) => !fitsAny([pattern], names))
      .map((pattern) => `[${pattern}] matches no job that the alert's author may read.`);
    const warnings = [...this.failures, ...covered.refusals, ...unmatched].slice(0, MAX_WARNINGS);
    const next_look_at = this.planNext(covered, { followed, vitals });
    return { state: { followed, vitals, warnings, next_look_at }, news: this.news };
  }

  private async followIncidents(jobs: Job[]) {
    const earlier = new Map(this.before.followed.map((one) => [one.id, one]));
    const isInForce = this.before.next_look_at !== undefined;
    const limit = pLimit(JOBS_AT_ONCE);
    const followed = await Promise.all(
      jobs.filter(hasResults).map(async (job) => {
        const before = earlier.get(job.id) ?? beginFollowing(job, isInForce);
        earlier.delete(job.id);
        try {
          const outcome = await limit(() => followIncidents(this.context, job, this.alert, before));
          this.news.push(...outcome.news);
          return outcome.followed;
        } catch (error) {
          // One job whose results cannot be read does not keep the others' from being reported.
          this.failures.push(`The incidents of a job could not be read: ${messageOf(error)}`);
          return before;
        }
      }),
    );
    for (const gone of earlier.values()) {
      this.news.push(...withdrawThreads(gone.threads, gone, NO_LONGER_WATCHED));
    }
    return followed;
  }

  private followHealth(jobs: Job[]) {
    const { now, before } = this;
    const earlier = new Map(before.vitals.map((one) => [keyOfJob(one), one]));
    const lateMs = now - (before.next_look_at ?? now);
    const moment = { now, missedMs: lateMs > 10 * SECOND ? lateMs : 0 };
    const vitals = jobs.map((job) => {
      const outcome = followHealth(job, this.alert.config, moment, earlier.get(keyOfJob(job)));
      earlier.delete(keyOfJob(job));
      this.news.push(...outcome.news);
      return outcome.vitals;
    });
    this.news.push(...[...earlier.values()].flatMap(withdrawComplaint));
    return vitals.filter(({ progress, told }) => progress ?? told);
  }

  /** Built-in jobs need no asking: the lookout wakes the alert when one of them has news. */
  private planNext(covered: CoveredJobs, state: Pick<AlertCheckpoint, 'followed' | 'vitals'>) {
    const { now } = this;
    const { followed, vitals } = state;
    const { config } = this.alert;
    const isBusy = covered.hasNative || followed.some(isUnderWay) || vitals.some((one) => one.told);
    const patience = parseDuration(config.unhealthy_after) / LOOKS_PER_PATIENCE;
    const rest = Math.min(
      isBusy ? REST_MS.busy : covered.mayHaveNative ? REST_MS.calm : REST_MS.idle,
      vitals.length > 0 ? clamp(patience, SECOND / 2, REST_MS.calm) : Infinity,
      this.failures.length > 0 ? REST_MS.retry : Infinity,
    );
    const threads = followed.flatMap((job) => (job.rewound_at ? [] : job.threads));
    const dueAt = Math.min(
      ...threads.flatMap(({ due_at }) => due_at ?? []),
      ...(config.incidents ? covered.jobs.map((job) => nextResultAt(job, now)) : []),
    );
    return Math.min(now + rest, Math.max(dueAt, now + SECOND));
  }
}
