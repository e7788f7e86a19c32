import { isLeased, jobRecords } from './job_record';
import { Lease } from './lease';
import { reservationsIn } from './reservation';
import type { Runtime } from './runtime';

/** Clears away what requests that were cut short have left: reservations, and keys of no job. */
export async function clearLeftovers(runtime: Runtime): Promise<void> {
  const { store, settings } = runtime.host;
  const reservations = reservationsIn(store);
  for (const { id } of (await reservations.list()).filter((held) => !isLeased(held))) {
    await (await Lease.tryAcquire(reservations, id, settings.leaseMs)).lease?.deleteRecord();
  }
  for (const { handle, kind, id } of await runtime.grants.list()) {
    // A job that cannot be read may be using its key, and one that is held may be about to.
    const job = await jobRecords(store, kind)
      .get(id)
      .catch(() => null);
    if (job === null || (job && (job.run.credentials === handle || isLeased(job)))) continue;
    await runtime.revoke(handle);
  }
}
