import groupBy from 'lodash/groupBy';
import { endsThread } from '../../../common/alerts/events';
import { sayWithdrawn } from '../wording';
import { callCouriers } from './calls';
import type { Post } from './calls';
import { Outbox } from './outbox';
import type { Letter, Mail } from './outbox';

const channelsTold = (letters: Letter[]) =>
  new Set(
    letters
      .flatMap(({ deliveries }) => deliveries)
      .flatMap(({ channel, state }) => (state === 'sent' ? channel : [])),
  );

/** The same in every attempt, so a receiver can tell a repeat. */
function withdrawalOf({ event, ...letter }: Letter): Letter {
  return {
    ...letter,
    event: {
      ...event,
      event_id: event.thread_id,
      event: event.problem ? 'job_healthy' : 'resolved',
      summary: sayWithdrawn(event.job_id ?? '', 'the alert was deleted'),
      timestamp: Date.now(),
      incident_count: 0,
      incidents: [],
    },
  };
}

/** The letter that ends a thread, for the channels that have heard only of its beginning. */
function closingOf(thread: Letter[]): Letter[] {
  const ending = thread.filter(({ event }) => endsThread(event));
  const ended = channelsTold(ending);
  const deliveries = [...channelsTold(thread)]
    .filter((channel) => !ended.has(channel))
    .map((channel) => ({ channel, state: 'pending' as const, attempts: 0 }));
  const last = thread.at(-1);
  if (!last || deliveries.length === 0) return [];
  return [{ ...(ending[0] ?? withdrawalOf(last)), deliveries }];
}

/** Closes what a deleted alert's mail has opened, which would page someone for ever. */
export async function closeThreads(post: Post, address: string, mail: Mail): Promise<void> {
  const letters = Object.values(groupBy(mail.letters, 'event.thread_id')).flatMap(closingOf);
  if (letters.length === 0) return;
  await new Outbox(post.store).keep(address, { ...mail, letters, is_farewell: true });
  await callCouriers(post, address, letters);
}

export async function takeLeave(post: Post, alertId: string): Promise<void> {
  const outbox = new Outbox(post.store);
  const mail = await outbox.giveUp(alertId);
  if (!mail) return;
  // Apart from the mail of any later alert with this id.
  await closeThreads(post, `${alertId}/${mail.uid}`, mail);
  await outbox.delete(alertId);
}
