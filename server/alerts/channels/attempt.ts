import { SECOND } from '../../../common/duration';
import type { AlertEvent } from '../../../common/alerts/events';
import type { Channel, SendOutcome } from '../../ports';

// A receiver may echo a secret in any encoding, and Node's messages hold addresses. So a reason is
// made only of our own words and of codes.

const TIME_LIMIT_MS = 10 * SECOND;

/** A channel whose `send` may throw, and leaves the time limit to `signal`. */
export interface Receiver extends Pick<Channel, 'repeatMs'> {
  send(event: AlertEvent, signal: AbortSignal): Promise<SendOutcome>;
}

export const SENT: SendOutcome = { status: 'sent' };

const CAUSES: Array<[code: RegExp, cause: string]> = [
  [/^ECONNREFUSED$/, 'The receiver refused the connection'],
  [/^(ENOTFOUND|EAI_AGAIN|EDNS)$/, "The receiver's name could not be resolved"],
  [/^(ECONNRESET|EPIPE|ECONNECTION)$/, 'The receiver closed the connection'],
  [/CERT|^UNABLE_TO_/, "The receiver's certificate is not trusted"],
  [/^(EPROTO|ETLS|ERR_SSL_.*)$/, 'No TLS connection could be made with the receiver'],
];

function describeFailure(error: unknown): string {
  const { code = '' } = error as NodeJS.ErrnoException;
  const cause = CAUSES.find(([codes]) => codes.test(code))?.[1] ?? 'The receiver was not reached';
  return /^[A-Z\d_]+$/.test(code) ? `${cause} (${code}).` : `${cause}.`;
}

export async function attempt(receiver: Receiver, event: AlertEvent): Promise<SendOutcome> {
  const ending = new AbortController();
  const timer = setTimeout(() => ending.abort(), TIME_LIMIT_MS);
  try {
    return await receiver.send(event, ending.signal);
  } catch (error) {
    const reason = ending.signal.aborted
      ? `The receiver did not answer within ${TIME_LIMIT_MS / SECOND} s.`
      : describeFailure(error);
    return { status: 'passing', reason };
  } finally {
    clearTimeout(timer);
  }
}
