import type { AlertConfig, AlertRules } from '../../../common/alerts/alert';
import { HOUR, MINUTE } from '../../../common/duration';
import type { RequestContext } from '../../request_context';
import type { Job } from './jobs';
import type { News } from './news';
import { advanceThreads } from './threads';
import type { Thread } from './threads';

const MAX_INCIDENTS = 10_000;
/** How long threads wait for a job that was reset or reverted to be started again. */
const REWOUND_MS = HOUR;

/** What an alert remembers of one anomaly job. */
export interface Followed {
  id: string;
  sources: string[];
  /** Where the job's results ended at the last look. */
  seen_until: number;
  /** When its results were first found to end earlier than that. */
  rewound_at?: number;
  threads: Thread[];
}

export type AnomalyJob = Job & Required<Pick<Job, 'results'>>;

export const hasResults = (job: Job): job is AnomalyJob => job.results !== undefined;

export const isUnderWay = ({ threads }: Followed) => threads.some(({ resolved }) => !resolved);

export async function readMatching(
  context: RequestContext,
  job: AnomalyJob,
  { min_score: score, filters }: AlertRules,
  start?: number,
) {
  const page = await job.results.read(context, { start, score, filters, size: MAX_INCIDENTS });
  return { ...page, isWhole: !page.truncated && page.count <= page.incidents.length };
}

/** Of a job that joins an alert which is already in force, as by a group, only the present is news. */
export function beginFollowing(
  { id, sources, results, bucketMs }: AnomalyJob,
  isJoining: boolean,
): Followed {
  const seen_until = isJoining ? Math.min(results.until - bucketMs, Date.now() - MINUTE) : 0;
  return { id, sources, seen_until, threads: [] };
}

/** Looks at one job's incidents, unless there can be nothing new in them. */
export async function followIncidents(
  context: RequestContext,
  job: AnomalyJob,
  alert: { config: AlertConfig; since: number },
  before: Followed,
): Promise<{ followed: Followed; news: News[] }> {
  const now = Date.now();
  const { until, historyUntil } = job.results;
  let { seen_until } = before;
  if (until < seen_until) {
    const { rewound_at = now } = before;
    const isReplaying =
      job.state === 'running' ? job.documents === undefined : now < rewound_at + REWOUND_MS;
    if (isReplaying) return { followed: { ...before, rewound_at }, news: [] };
    // Results that were dated in the future must not keep the alert quiet until then.
    seen_until = Math.min(seen_until, now);
  }
  const after = Math.max(alert.since, historyUntil, seen_until);
  const followed = {
    ...before,
    sources: job.sources,
    seen_until: Math.max(until, seen_until),
    rewound_at: undefined,
  };
  if (until <= after && !isUnderWay(before)) return { followed, news: [] };
  const start = Math.min(after, ...before.threads.map((thread) => thread.after));
  const { incidents, isWhole } = await readMatching(context, job, alert.config, start);
  const sighting = { job, incidents, after, isWhole, now };
  const { threads, news } = advanceThreads(before.threads, alert.config, sighting);
  return { followed: { ...followed, threads }, news };
}
