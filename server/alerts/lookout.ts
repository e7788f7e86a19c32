import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import type { AlertRules } from '../../common/alerts/alert';
import { matchesQuery } from '../../common/anomaly/incident_query';
import type { IncidentPage } from '../../common/anomaly/incidents';
import { SECOND } from '../../common/duration';
import { messageOf, TidemarkError } from '../../common/errors';
import { isActive, isLeased, jobRecords } from '../jobs/job_record';
import type { JobRecord } from '../jobs/job_record';
import type { Runtime } from '../jobs/runtime';
import type { JobRef } from '../ports';
import type { Surroundings } from './kind';
import { ALERT } from './record';
import type { AlertCheckpoint, AlertDefinition, AlertRecord } from './record';
import { isUnderWay } from './watching/incidents';
import { covers, describeBuiltIn, keyOfJob, watchesFor } from './watching/jobs';
import type { Job } from './watching/jobs';

/** The least time between two rounds, however much happens. */
const PAUSE_MS = SECOND;
const AT_ONCE = 8;
const MAX_RECENT = 100;
/** The cluster's own jobs are out of its sight, so after such a request every alert looks. */
const MAY_START_NATIVE_JOB = /\/_(ml|rollup|transform)\/.*\/_(start|flush)$/;

interface Change {
  job: Job;
  /** The job appeared, went, started, caught up, stopped, failed or changed its groups. */
  isShift: boolean;
  /** The worst incidents of its new buckets, unless they could not be read. */
  recent?: IncidentPage;
}

const NONE: IncidentPage = { count: 0, incidents: [] };

function mayReport({ min_score: score, filters }: AlertRules, recent?: IncidentPage): boolean {
  if (!recent) return true;
  const { count, incidents } = recent;
  const mayBeUnlisted = count > incidents.length && (incidents.at(-1)?.score ?? score) >= score;
  return mayBeUnlisted || incidents.some((one) => matchesQuery(one, { score, filters }));
}

const shapeOf = ({ state, groups, documents }: Job) =>
  JSON.stringify([state, groups, documents === undefined]);

function concerns(alert: AlertRecord, { job, isShift, recent }: Change): boolean {
  const { config } = alert.definition;
  const { followed, vitals } = alert.checkpoint;
  const isFollowing = followed.some((one) => one.id === job.id && isUnderWay(one));
  if (isFollowing || vitals.some((one) => one.told && keyOfJob(one) === keyOfJob(job))) return true;
  if (!covers(config, job)) return false;
  // One that is being looked at may be about to follow the job.
  return isShift || (config.incidents && (mayReport(config, recent) || isLeased(alert)));
}

/**
 * Wakes the alerts that a change in a built-in job concerns, so that no alert has to poll. It looks
 * once for all of them, and only wakes: each then reads for itself, with its author's rights.
 * It stores nothing, so after a restart every job is new to it and wakes its alerts.
 */
export class Lookout {
  private readonly alerts;
  private known = new Map<string, Job>();
  private hasAlerts = false;
  private wakesAll = false;
  private isWanted = false;
  private isLooking = false;
  private shutdown?: AbortSignal;

  constructor(
    private readonly runtime: Runtime,
    private readonly surroundings: Surroundings,
  ) {
    const { store } = runtime.host;
    this.alerts = jobRecords<AlertDefinition, AlertCheckpoint, 'delete_outbox'>(store, ALERT.name);
  }

  /** Whatever was missed, as when a server died, comes to light at the next sweep. */
  afterSweep(running: JobRef[]): void {
    this.hasAlerts = running.some(({ kind }) => kind === ALERT.name);
    if (this.hasAlerts) this.notice();
  }

  /** Only an anomaly job has news while it runs. Another server may have saved the first alert. */
  afterTurn(kind: string, goesOn: boolean, shutdown: AbortSignal): void {
    this.shutdown = shutdown;
    this.hasAlerts ||= kind === ALERT.name;
    if (kind === 'anomaly' || (this.hasAlerts && !goesOn)) this.notice();
  }

  afterRequest(paths: string[]): void {
    if (!this.hasAlerts) return;
    this.wakesAll ||= paths.some((path) => MAY_START_NATIVE_JOB.test(path));
    this.notice();
  }

  private notice(): void {
    this.isWanted = true;
    if (!this.isLooking) void this.keepLooking();
  }

  private async keepLooking(): Promise<void> {
    this.isLooking = true;
    while (this.isWanted && !this.shutdown?.aborted) {
      const { wakesAll } = this;
      this.isWanted = this.wakesAll = false;
      // The scheduler says so when the store is down, and a later round finds the same changes.
      await this.look(wakesAll).catch((error: unknown) => {
        this.wakesAll ||= wakesAll;
        if (error instanceof TidemarkError) return;
        this.runtime.warnOnce(`Alerts are waiting: ${messageOf(error)}`);
      });
      await sleep(PAUSE_MS, undefined, { ref: false });
    }
    this.isLooking = false;
  }

  private async look(mayHaveNativeNews: boolean): Promise<void> {
    const { runtime, surroundings } = this;
    const { host } = runtime;
    const wakesAll = mayHaveNativeNews && (await this.hasNativeJobs());
    const context = surroundings.contextOf(runtime.cluster(host.transport));
    const listAlerts = async () => (await this.alerts.list()).filter(isActive);
    let alerts = await listAlerts();
    this.hasAlerts = alerts.length > 0;
    const rules = alerts.map(({ definition }) => definition.config);
    const current = new Map<string, Job>();
    const pending: Array<Promise<Change>> = [];
    const limit = pLimit(AT_ONCE);
    for (const watch of watchesFor(surroundings.watches, rules)) {
      for (const record of await jobRecords(host.store, watch.kind.name).list()) {
        const job = describeBuiltIn(watch, record, context);
        const before = this.known.get(keyOfJob(job));
        current.set(keyOfJob(job), job);
        const isShift = !before || shapeOf(before) !== shapeOf(job);
        if (!isShift && before.results?.until === job.results?.until) continue;
        const isRead = !isShift && rules.some((one) => one.incidents && covers(one, job));
        const read = isRead ? limit(() => this.readRecent(job, record, before)) : NONE;
        pending.push(Promise.resolve(read).then((recent) => ({ job, isShift, recent })));
      }
    }
    const changes = await Promise.all(pending);
    for (const [key, job] of this.known) {
      if (!current.has(key)) changes.push({ job, isShift: true });
    }
    // An alert that was saved meanwhile may have had its first look before the jobs changed.
    if (changes.length > 0) alerts = await listAlerts();
    const concerned = alerts.filter((one) => wakesAll || changes.some((c) => concerns(one, c)));
    await Promise.all(concerned.map(({ id }) => limit(() => this.wake(id))));
    this.known = current;
  }

  private async hasNativeJobs(): Promise<boolean> {
    const { features } = await this.runtime.cluster(this.runtime.host.transport).status();
    return Object.values(features).some(({ native_api }) => native_api);
  }

  /** Reads with the job's own credentials. Whatever keeps it from knowing wakes the alerts. */
  private async readRecent(job: Job, { run }: JobRecord, before?: Job) {
    try {
      const transport = await this.runtime.host.credentials.transportFor(run.credentials);
      const context = this.surroundings.contextOf(this.runtime.cluster(transport));
      const start = Math.max(before?.results?.until ?? 0, job.results?.historyUntil ?? 0);
      if (!job.results || job.results.until <= start) return NONE;
      return await job.results.read(context, { start, size: MAX_RECENT });
    } catch {
      return undefined;
    }
  }

  private async wake(id: string): Promise<void> {
    const now = Date.now();
    // One that is failing keeps to its back-off, and sees everything once it succeeds.
    await this.alerts.update(id, (alert) =>
      isActive(alert) && !alert.run.failures
        ? { ...alert, run: { ...alert.run, triggered_at: now, next_run_at: now } }
        : alert,
    );
    await this.runtime.host.scheduler.wake({ kind: ALERT.name, id });
  }
}
