import type { DeliveryCounts, DeliveryProgress } from '../../../common/alerts/alert';
import { endsThread } from '../../../common/alerts/events';
import type { AlertEvent } from '../../../common/alerts/events';
import type { DocumentStore } from '../../ports';
import { Collection } from '../../store/collection';

/** Of each alert: the messages that may wait for one channel, and those kept once finished. */
export const MAX_PENDING = 200;
export const MAX_FINISHED = 100;

const OVERFLOW = `Given up, since ${MAX_PENDING} later messages were waiting for the channel`;
const DELETED = 'Given up, since the alert was deleted';

export interface Letter {
  /** Its place among the alert's events, from 1. */
  number: number;
  event: Omit<AlertEvent, 'url'>;
  path: string;
  /** Whoever may read these may see it. */
  sources: string[];
  deliveries: DeliveryProgress[];
}

export type ChannelCounts = Omit<DeliveryCounts, 'pending'> & { channel: string };

/** One alert's messages, oldest first: both the queue, and the log of what was sent. */
export interface Mail {
  alert_id: string;
  /** Differs between two alerts that had the same id at different times. */
  uid: string;
  posted: number;
  letters: Letter[];
  counts: ChannelCounts[];
  /** The last words of a deleted alert. Such mail goes once nothing in it waits. */
  is_farewell?: boolean;
}

export const deliveryTo = (channel: string, { deliveries }: Letter) =>
  deliveries.find((delivery) => delivery.channel === channel);

export const isWaiting = ({ deliveries }: Letter) =>
  deliveries.some(({ state }) => state === 'pending');

export const waitingFor = (channel: string, { letters }: Mail) =>
  letters.filter((letter) => deliveryTo(channel, letter)?.state === 'pending');

/** The last letter of each thread that has not ended. */
export function standingLetters({ letters }: Mail): Letter[] {
  const latest = new Map(letters.map((letter) => [letter.event.thread_id, letter]));
  return [...latest.values()].filter(({ event }) => !endsThread(event));
}

const isGivenUp = ({ letters }: Mail) =>
  letters.some(({ deliveries }) => deliveries.some(({ reason }) => reason === DELETED));

export const countsOf = (mail: Mail) =>
  mail.counts.map((counts) => ({ ...counts, pending: waitingFor(counts.channel, mail).length }));

function count(mail: Mail, after: DeliveryProgress, before?: DeliveryProgress): Mail {
  const { channel, state, attempts } = after;
  const others = mail.counts.filter((counts) => counts.channel !== channel);
  const known = mail.counts.find((counts) => counts.channel === channel);
  const { sent = 0, failed = 0, failed_attempts = 0 } = known ?? {};
  const hasChanged = state !== before?.state;
  const counts = {
    channel,
    sent: sent + Number(hasChanged && state === 'sent'),
    failed: failed + Number(hasChanged && state === 'failed'),
    failed_attempts:
      failed_attempts + Number(state !== 'sent' && attempts > (before?.attempts ?? 0)),
  };
  return { ...mail, counts: [...others, counts] };
}

function withProgress(mail: Mail, eventId: string, progress: DeliveryProgress): Mail {
  const letter = mail.letters.find(({ event }) => event.event_id === eventId);
  const before = letter && deliveryTo(progress.channel, letter);
  if (!letter || !before) return mail;
  const deliveries = letter.deliveries.map((one) => (one === before ? progress : one));
  const letters = mail.letters.map((one) => (one === letter ? { ...letter, deliveries } : one));
  return count({ ...mail, letters }, progress, before);
}

/** Forgets the oldest finished letters, and the incidents of any that will not be sent again. */
function trimmed(mail: Mail): Mail {
  const standing = new Set(standingLetters(mail));
  const isNeeded = (letter: Letter) => standing.has(letter) || isWaiting(letter);
  const forgotten = new Set(mail.letters.filter((one) => !isNeeded(one)).slice(0, -MAX_FINISHED));
  // Or a letter that still waits for some channel would come to stand for a thread that has ended.
  const needed = new Set(mail.letters.filter(isNeeded).map(({ event }) => event.thread_id));
  const letters = mail.letters
    .filter((letter) => !forgotten.has(letter) || needed.has(letter.event.thread_id))
    .map((one) => (isNeeded(one) ? one : { ...one, event: { ...one.event, incidents: [] } }));
  return { ...mail, letters };
}

/** Adds those letters that the mail has not had before. */
export function withLetters(before: Mail, letters: Letter[]): Mail {
  let mail = before;
  for (const letter of letters.filter(({ number }) => number > before.posted)) {
    mail = { ...mail, posted: letter.number, letters: [...mail.letters, letter] };
    for (const delivery of letter.deliveries) {
      mail = count(mail, delivery);
      const { channel } = delivery;
      for (const oldest of waitingFor(channel, mail).slice(0, -MAX_PENDING)) {
        const { attempts = 0 } = deliveryTo(channel, oldest) ?? {};
        const dropped = { channel, attempts, state: 'failed', reason: OVERFLOW } as const;
        mail = withProgress(mail, oldest.event.event_id, dropped);
      }
    }
  }
  return trimmed(mail);
}

/** Every alert's mail. Each change is one compare-and-set, so alerts and couriers share it. */
export class Outbox {
  private readonly mail: Collection<Mail>;

  constructor(store: DocumentStore) {
    this.mail = new Collection(store, 'alert_outbox');
  }

  get(alertId: string) {
    return this.mail.get(alertId);
  }

  list() {
    return this.mail.list();
  }

  delete(alertId: string) {
    return this.mail.delete(alertId);
  }

  async post(alert_id: string, uid: string, letters: Letter[]): Promise<void> {
    const empty = { alert_id, uid, posted: 0, letters: [], counts: [] };
    await this.mail.upsert(alert_id, (mail) =>
      withLetters(mail?.uid === uid ? mail : empty, letters),
    );
  }

  /** Keeps mail under an address of its own, unless an earlier attempt already has. */
  async keep(address: string, mail: Mail): Promise<void> {
    await this.mail.create(address, mail);
  }

  /**
   * Gives up all that waits, in the mail of an alert that is being deleted. An attempt under way is
   * either in the mail that this returns, or is refused by `record`.
   */
  async giveUp(alertId: string): Promise<Mail | undefined> {
    const givenUp = (one: DeliveryProgress): DeliveryProgress =>
      one.state === 'pending' ? { ...one, state: 'failed', reason: DELETED } : one;
    const change = (mail: Mail) => {
      if (!mail.letters.some(isWaiting)) return mail;
      const letters = mail.letters.map((one) => ({
        ...one,
        deliveries: one.deliveries.map(givenUp),
      }));
      return { ...mail, letters };
    };
    return (await this.mail.update(alertId, change))?.value;
  }

  /** The mail as it then stands, or undefined if the alert has been deleted. */
  async record(address: string, { event }: Letter, progress: DeliveryProgress) {
    const change = (mail: Mail) =>
      isGivenUp(mail) ? mail : trimmed(withProgress(mail, event.event_id, progress));
    const mail = (await this.mail.update(address, change))?.value;
    return mail && !isGivenUp(mail) ? mail : undefined;
  }
}
