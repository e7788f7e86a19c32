import sortBy from 'lodash/sortBy';
import pLimit from 'p-limit';
import { DAY, SECOND } from '../../../common/duration';
import { settleAll } from '../../../common/settle';
import type { JobKind, Step } from '../../jobs/job_kind';
import type { Host, SendOutcome } from '../../ports';
import { describeUnknown } from '../permission';
import { afterAttempt, retryAfterOf } from './attempt';
import { COURIER } from './calls';
import type { Call, Round } from './calls';
import { closeThreads } from './farewell';
import { deliveryTo, isWaiting, Outbox, standingLetters, waitingFor } from './outbox';
import type { Letter, Mail } from './outbox';

const ALERTS_AT_ONCE = 8;
/** A step starts no attempt after this long, so that other alerts' new messages are soon seen. */
const ROUND_MS = SECOND;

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
    const answered = await settleAll(
      sortBy(calls, 'due_at').map((call) =>
        limit(async () => {
          const isDue = (call.due_at ?? Infinity) <= Date.now() && this.mayGoOn();
          return isDue ? { ...call, due_at: await this.deliver(call.alert) } : call;
        }),
      ),
    );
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
      if (!mail || !next || next.at > Date.now()) return next?.at;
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
      const before = mail;
      mail = await this.outbox.record(alert, letter, progress);
      if (mail?.uid !== before.uid && delivery.state === 'pending') {
        // The alert was deleted during the attempt, and took its leave without knowing of it.
        const letters = [{ ...letter, deliveries: [progress] }];
        await closeThreads(this.host, `${alert}/${key}`, { ...before, letters });
      }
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
