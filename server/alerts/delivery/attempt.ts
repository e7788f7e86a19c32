import type { DeliveryProgress } from '../../../common/alerts/alert';
import { DAY, HOUR } from '../../../common/duration';
import { backOff } from '../../jobs/retry';
import type { SendOutcome } from '../../ports';

const MAX_RETRY_AFTER_MS = HOUR;
const GIVE_UP_MS = DAY;

export const retryAfterOf = (outcome: SendOutcome) =>
  outcome.status === 'passing' ? Math.min(outcome.retryAfterMs ?? 0, MAX_RETRY_AFTER_MS) : 0;

export function afterAttempt(
  before: DeliveryProgress,
  outcome: SendOutcome,
  { raisedAt, now, retryDelayMs }: { raisedAt: number; now: number; retryDelayMs: number },
): DeliveryProgress {
  const tried = { channel: before.channel, attempts: before.attempts + 1, last_attempt_at: now };
  if (outcome.status === 'sent') return { ...tried, state: 'sent' };
  const { reason } = outcome;
  if (outcome.status === 'lasting') return { ...tried, state: 'failed', reason };
  if (now >= raisedAt + GIVE_UP_MS) {
    return { ...tried, state: 'failed', reason: `Given up after a day: ${reason}` };
  }
  const next_attempt_at =
    now + Math.max(backOff(retryDelayMs, tried.attempts), retryAfterOf(outcome));
  return { ...tried, state: 'pending', reason, next_attempt_at };
}
