import { setTimeout as sleep } from 'node:timers/promises';
import { MINUTE } from '../../common/duration';
import { TidemarkError } from '../../common/errors';

export const POLL_MS = 50;

/** Repeats `attempt` until it gives something. A 408 if that takes too long. */
export async function poll<T>(
  awaited: string,
  attempt: () => Promise<T | undefined>,
  timeoutMs = MINUTE,
): Promise<T> {
  const giveUpAt = Date.now() + timeoutMs;
  for (;;) {
    const outcome = await attempt();
    if (outcome !== undefined) return outcome;
    if (Date.now() >= giveUpAt) {
      throw new TidemarkError(408, 'timeout_exception', `Timed out waiting for ${awaited}`);
    }
    await sleep(POLL_MS);
  }
}
