import { hasStatus, messageOf } from '../../common/errors';
import type { JobRef } from '../ports';
import { reportingTo } from '../store/collection';
import type { JobKind } from './job_kind';
import { isActive, jobRecords } from './job_record';
import { Lease } from './lease';
import { MessageLog } from './messages';
import { isDue, nextRunOf } from './placement';
import { keyOf } from './runtime';
import type { Runtime } from './runtime';
import { Worker } from './worker';
import type { Turn } from './worker';

/** The store is working again, so the job's messages can now say that it was not. */
async function reportStall({ host, stalls }: Runtime, kind: string, id: string): Promise<void> {
  const key = keyOf({ kind, id });
  const stall = stalls.get(key);
  if (!stall) return;
  stalls.delete(key);
  const message = `Was held up from ${new Date(stall.first_at).toISOString()}. ${stall.reason}`;
  await new MessageLog(host, kind).add(id, [{ level: 'warning', message }]);
}

function recordStall({ stalls }: Runtime, key: string, error: unknown): void {
  const { count = 0, first_at = Date.now() } = stalls.get(key) ?? {};
  const reason = `The job's position could not be stored: ${messageOf(error)}`;
  stalls.set(key, { count: count + 1, first_at, reason });
}

/** Gives a job a turn if it is due and free. Returns when to come back. */
export async function runJob(
  runtime: Runtime,
  kind: JobKind,
  id: string,
  turn: Turn,
): Promise<number | undefined> {
  const { store, settings } = runtime.host;
  const key = keyOf({ kind: kind.name, id });
  try {
    const records = jobRecords(store, kind.name);
    const { job, lease } = await Lease.tryAcquire(records, id, settings.leaseMs, (found) =>
      isDue(found, runtime),
    );
    // A lease that could not be released still holds the job up, until it runs out.
    if (!job) runtime.stalls.delete(key);
    else if (lease || !job.lease) await reportStall(runtime, kind.name, id);
    if (lease) return await new Worker(runtime, kind, lease, turn).work();
    if (!job || !isActive(job)) runtime.carried.delete(key);
    // A model is of no use here once its job has moved on elsewhere.
    const { server = runtime.id } = job?.run.placement ?? {};
    if (!job || server !== runtime.id) runtime.threads.evictIfUnused(key);
    return nextRunOf(job, runtime);
  } catch (error) {
    // Losing the job to another server is no fault.
    if (!hasStatus(error, 409)) recordStall(runtime, key, error);
    throw error;
  }
}

/** Every running job and when it is due. Frees what this process still carries for any other. */
export async function findRunningJobs(runtime: Runtime, kinds: string[]) {
  const store = reportingTo(runtime.host.store, (problem) => runtime.warnOnce(problem));
  const running: Array<JobRef & { runAt: number }> = [];
  const outdated = new Map(runtime.carried);
  for (const kind of kinds) {
    for (const job of await jobRecords(store, kind).list()) {
      const runAt = nextRunOf(job, runtime);
      if (runAt === undefined) continue;
      running.push({ kind, id: job.id, runAt });
      const key = keyOf({ kind, id: job.id });
      if ((outdated.get(key)?.revision ?? 0) >= job.revision) outdated.delete(key);
    }
  }
  for (const [key, state] of outdated) {
    if (runtime.carried.get(key) === state) runtime.carried.delete(key);
  }
  return running;
}
