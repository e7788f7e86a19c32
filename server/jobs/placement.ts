import { isActive, isLeased, jobRecords } from './job_record';
import type { JobRecord } from './job_record';
import { keyOf } from './runtime';
import type { Runtime } from './runtime';

/**
 * When this server may take the job. It leaves a lease's term to the server that holds the job's
 * model, which is gone or overloaded if it lets that pass. Once full, it leaves that term to the others.
 */
function dueAt({ run }: JobRecord, { id, host }: Runtime): number {
  const { placement, next_run_at = 0 } = run;
  const standsBack = placement && (placement.server === id) === (placement.full ?? false);
  return next_run_at + (standsBack ? host.settings.leaseMs : 0);
}

export const isDue = (job: JobRecord, runtime: Runtime) =>
  isActive(job) && dueAt(job, runtime) <= Date.now();

/** When a job should next be looked at, or undefined if it is not running. */
export function nextRunOf(job: JobRecord | undefined, runtime: Runtime): number | undefined {
  if (!job || !isActive(job)) return undefined;
  return Math.max(dueAt(job, runtime), isLeased(job) ? (job.lease?.until ?? 0) : 0);
}

/** A server that shuts down says so, and nobody waits for it. */
export async function handOverJobs(runtime: Runtime, kind: string): Promise<void> {
  const records = jobRecords(runtime.host.store, kind);
  const handOver = (job: JobRecord) =>
    job.run.placement?.server === runtime.id
      ? { ...job, run: { ...job.run, placement: undefined } }
      : job;
  const prefix = keyOf({ kind, id: '' });
  const owners = runtime.threads.owners.filter((owner) => owner.startsWith(prefix));
  await Promise.all(owners.map((owner) => records.update(owner.slice(prefix.length), handOver)));
}
