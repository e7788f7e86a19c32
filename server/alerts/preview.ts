import orderBy from 'lodash/orderBy';
import sortBy from 'lodash/sortBy';
import type { AlertPreview, AlertRules } from '../../common/alerts/alert';
import type { Incident } from '../../common/anomaly/incidents';
import type { RequestContext } from '../request_context';
import { hasResults, readMatching } from './watching/incidents';
import { findCoveredJobs } from './watching/jobs';
import type { Watches } from './watching/jobs';
import { lastsLongEnough, reachOf } from './watching/threads';
import { sayOpened } from './watching/wording';

const EXAMPLES = 5;

interface Group {
  jobId: string;
  start: number;
  incidents: Incident[];
}

function groupByStart(jobId: string, incidents: Incident[], reach: number): Group[] {
  const groups: Group[] = [];
  for (const incident of sortBy(incidents, 'start')) {
    const last = groups.at(-1);
    if (last && incident.start <= last.start + reach) last.incidents.push(incident);
    else groups.push({ jobId, start: incident.start, incidents: [incident] });
  }
  return groups;
}

/** What the alert would have sent. Results keep no trace of when an incident got worse. */
export async function previewAlert(
  watches: Watches,
  context: RequestContext,
  given: AlertRules,
): Promise<AlertPreview> {
  const rules = { ...given, enabled: true, job_health: false };
  const jobs = (await findCoveredJobs(watches, context, rules)).jobs.filter(hasResults);
  const preview = { messages: 0, opened: 0, incident_count: 0, truncated: false };
  let latest: Group[] = [];
  for (const job of jobs) {
    const { incidents, isWhole } = await readMatching(context, job, rules);
    const loud = incidents.filter(lastsLongEnough(rules)).filter(({ silenced }) => !silenced);
    const groups = groupByStart(job.id, loud, reachOf(rules, job.bucketMs));
    const ended = groups.filter((one) => one.incidents.every(({ state }) => state !== 'open'));
    preview.opened += groups.length;
    preview.messages += groups.length + ended.length;
    preview.incident_count += loud.length;
    preview.truncated ||= !isWhole;
    latest = orderBy([...latest, ...groups], 'start', 'desc').slice(0, EXAMPLES);
  }
  const examples = latest.map(({ jobId, start, incidents }) => ({
    start,
    summary: sayOpened(jobId, incidents),
  }));
  return { jobs: jobs.map(({ id }) => id), ...preview, examples };
}
