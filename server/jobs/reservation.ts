import type { DocumentStore, Host } from '../ports';
import { Collection } from '../store/collection';
import { Lease } from './lease';
import type { Leased } from './job_record';
import { poll } from './poll';

export const reservationsIn = (store: DocumentStore) =>
  new Collection<Leased>(store, 'reservation');

/**
 * Runs `work` while no other request holds any of the names. A reservation runs out by itself,
 * so a holder that dies leaves nothing to undo.
 */
export async function reserve<T>(host: Host, names: string[], work: () => Promise<T>): Promise<T> {
  // Taken in one order, so that two requests cannot each wait for the other.
  const [id, ...rest] = [...new Set(names)].sort();
  if (id === undefined) return work();
  const reservations = reservationsIn(host.store);
  const { leaseMs } = host.settings;
  const lease = await poll(
    `another request about [${id}]`,
    async () =>
      (await Lease.create(reservations, id, leaseMs)) ??
      (await Lease.tryAcquire(reservations, id, leaseMs)).lease,
  );
  try {
    return await reserve(host, rest, work);
  } finally {
    await lease.deleteRecord().catch(() => undefined);
  }
}
