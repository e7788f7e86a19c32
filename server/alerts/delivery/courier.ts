import { randomUUID } from 'node:crypto';
import sortBy from 'lodash/sortBy';
import pLimit from 'p-limit';
import { DAY, SECOND } from '../../../common/duration';
import type { JobKind, Step } from '../../jobs/job_kind';
import { jobRecords } from '../../jobs/job_record';
import type { BackgroundCredentials, Host, SendOutcome, Transport } from '../../ports';
import { describeUnknown } from '../permission';
import { afterAttempt, retryAfterOf } from './attempt';
import { deliveryTo, isWaiting, Outbox, standingLetters, waitingFor } from './outbox';
import type { Letter, Mail } from './outbox';

const COURIER = 'courier';
const ALERTS_AT_ONCE = 8;
/** A step starts no attempt after this long, so that other alerts' new messages are soon seen. */
const ROUND_MS = SECOND;

/** A courier acts for nobody, which a host with security would take for a job that lost its key. */
const NO_KEY = 'none';

const noCluster: Transport = () => Promise.reject(new Error('A courier reads no data'));

export const admittingCouriers = (keys: BackgroundCredentials): BackgroundCredentials => ({
  transportFor: async (handle) => (handle === NO_KEY ? noCluster : keys.transportFor(handle)),
  revoke: (handle) => keys.revoke(handle),
});

/** An alert's word that it has posted something. Each has a new token. */
interface Call {
  alert: string;
  token: string;
}

interface Round {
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

/** One step of one channel's courier. Each alert's letters go in order, and wait for no other's. */
class Rounds {
  private readonly outbox: Outbox;
  private readonly endsAt = Date.now() + ROUND_MS;
  private notBefore: number;

  constructor(
    private readonly step: Step<Call[], Round, unknown>,
    private readonly host: Host,
    private readonly unrecorded: Set<string>,
  ) {
    this.outbox = new Outbox(step.store);
    this.notBefore = step.checkpoint.not_before ?? 0;
  }

  async run() {
    const { definition, checkpoint } = this.step;
    const seen = new Map(checkpoint.answered.map((call) => [call.token, call]));
    const calls = definition.map((call) => seen.get(call.token) ?? { ...call, due_at: 0 });
    const limit = pLimit(ALERTS_AT_ONCE);
    // Nothing may still be sending when the step ends, and with it the lease.
    const outcomes = await Promise.allSettled(
      sortBy(calls, 'due_at').map((call) =>
        limit(async () => {
          const isDue = (call.due_at ?? Infinity) <= Date.now() && this.mayGoOn();
          return isDue ? { ...call, due_at: await this.deliver(call.alert) } : call;
        }),
      ),
    );
    const answered = outcomes.map((outcome) => {
      if (outcome.status === 'rejected') throw outcome.reason;
      return outcome.value;
    });
    const dueAt = Math.min(Date.now() + DAY, ...answered.flatMap(({ due_at }) => due_at ?? []));
    const next = Math.max(dueAt, this.notBefore);
    return {
      checkpoint: { answered, not_before: this.notBefore },
      next: next <= Date.now() ? ('now' as const) : next,
    };
  }

  private mayGoOn(): boolean {
    const now = Date.now();
    return !this.step.signal.aborted && now < this.endsAt && now >= this.notBefore;
  }

  private get channel() {
    return this.host.outreach.channels.get(this.step.id);
  }

  /** The letter to send next, and when: the oldest that waits, or else one to repeat. */
  private findNext(mail: Mail) {
    const repeatMs = this.channel?.repeatMs;
    const [waiting] = waitingFor(this.step.id, mail);
    const letters = waiting ? [waiting] : repeatMs === undefined ? [] : standingLetters(mail);
    const due = letters.flatMap((letter) => {
      const delivery = deliveryTo(this.step.id, letter);
      if (!delivery || delivery.state === 'failed') return [];
      const { state, next_attempt_at = 0, last_attempt_at = 0 } = delivery;
      const at = state === 'pending' ? next_attempt_at : last_attempt_at + (repeatMs ?? 0);
      return { letter, delivery, at };
    });
    return sortBy(due, 'at')[0];
  }

  /** Returns when to come back, if anything is left to do. */
  private async deliver(alert: string): Promise<number | undefined> {
    let mail = await this.outbox.get(alert);
    // The first attempt is made however long the store took, so that every step gets somewhere.
    for (let isFirst = true; ; isFirst = false) {
      if (mail?.is_farewell && !mail.letters.some(isWaiting)) await this.outbox.delete(alert);
      const next = mail && this.findNext(mail);
      if (!next || next.at > Date.now()) return next?.at;
      if (isFirst ? this.step.signal.aborted : !this.mayGoOn()) return Date.now();
      const { letter, delivery } = next;
      const key = `${this.step.id}/${letter.event.event_id}`;
      const outcome = this.unrecorded.has(key)
        ? { status: 'sent' as const }
        : await this.send(letter);
      if (outcome.status === 'sent') this.unrecorded.add(key);
      const now = Date.now();
      this.notBefore = Math.max(this.notBefore, now + retryAfterOf(outcome));
      const { retryDelayMs } = this.step.settings;
      const progress =
        delivery.state === 'sent'
          ? { ...delivery, last_attempt_at: now }
          : afterAttempt(delivery, outcome, {
              raisedAt: letter.event.timestamp,
              now,
              retryDelayMs,
            });
      mail = await this.outbox.record(alert, letter, progress);
      this.unrecorded.delete(key);
      if (progress.state === 'failed') {
        const message = `a message of alert [${letter.event.alert_id}] to channel [${this.step.id}]`;
        this.host.logger.warn(`Could not deliver ${message}: ${progress.reason}`);
      }
    }
  }

  private async send({ event, path }: Letter): Promise<SendOutcome> {
    const { channel } = this;
    // Another server may have it, or this one after a restart.
    if (!channel) return { status: 'passing', reason: describeUnknown(this.step.id) };
    return channel.send({ ...event, url: this.host.outreach.linkTo(path) });
  }
}

/**
 * One job for each channel that has been used. Its lease keeps two servers from both sending, and
 * a receiver that hangs takes one worker, however many alerts wait for it.
 */
export function courierKind(host: Host): JobKind<Call[], Round> {
  /** Sent, while the store would not take note of it. */
  const unrecorded = new Set<string>();
  return {
    name: COURIER,
    label: 'courier',
    footprint: () => ({ read: [], write: [] }),
    maxFailures: () => Infinity,
    step: (step) => new Rounds(step, host, unrecorded).run(),
  };
}
