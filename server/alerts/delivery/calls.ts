import { randomUUID } from 'node:crypto';
import { jobRecords } from '../../jobs/job_record';
import type { BackgroundCredentials, Host, Transport } from '../../ports';
import type { Letter } from './outbox';

export const COURIER = 'courier';

/** A courier acts for nobody, which a host with security would take for a job that lost its key. */
const NO_KEY = 'none';

const noCluster: Transport = () => Promise.reject(new Error('A courier reads no data'));

export const admittingCouriers = (keys: BackgroundCredentials): BackgroundCredentials => ({
  transportFor: async (handle) => (handle === NO_KEY ? noCluster : keys.transportFor(handle)),
  revoke: (handle) => keys.revoke(handle),
});

/** An alert's word that it has posted something. Each has a new token. */
export interface Call {
  alert: string;
  token: string;
}

export interface Round {
  /** The calls that have been seen, and when to go back, if anything is left to do. */
  answered: Array<Call & { due_at?: number }>;
  /** The receiver asked to be left alone until then. */
  not_before?: number;
}

export type Post = Pick<Host, 'store' | 'scheduler'>;

async function callCourier({ store, scheduler }: Post, channel: string, alert: string) {
  const now = Date.now();
  await jobRecords<Call[], Round>(store, COURIER).upsert(channel, (known) => {
    const job = known ?? {
      ...{ id: channel, uid: randomUUID(), created_at: now, revision: 0 },
      ...{ definition: [], checkpoint: { answered: [] } },
    };
    const done = job.checkpoint.answered.filter(({ due_at }) => due_at === undefined);
    const others = job.definition.filter(
      (call) => call.alert !== alert && !done.some(({ token }) => token === call.token),
    );
    return {
      ...job,
      definition: [...others, { alert, token: randomUUID() }],
      // Never the same twice, or a step under way would take this call for one that it has seen.
      run: {
        state: 'started',
        credentials: NO_KEY,
        next_run_at: now,
        triggered_at: now + Math.random(),
      },
    };
  });
  await scheduler.wake({ kind: COURIER, id: channel });
}

/** Has the courier of each channel that the letters are for look at the mail at `address`. */
export async function callCouriers(post: Post, address: string, letters: Letter[]) {
  const deliveries = letters.flatMap((letter) => letter.deliveries);
  const channels = new Set(deliveries.map(({ channel }) => channel));
  await Promise.all([...channels].map((channel) => callCourier(post, channel, address)));
}
