import type { AlertEvent } from '../../common/alerts/events';

/** A `reason` is stored and shown to users, so it holds no secret and no address. */
export type SendOutcome =
  | { status: 'sent' }
  | { status: 'passing'; reason: string; retryAfterMs?: number }
  | { status: 'lasting'; reason: string };

/** Where the operator lets alerts send. */
export interface Channel {
  type: string;
  /** Only these users, and holders of these roles, may use it. Everyone, if absent. */
  allow?: { users?: string[]; roles?: string[] };
  /** For a receiver that forgets what is not repeated: how often to send an open thread's last event again. */
  repeatMs?: number;
  /** One attempt, which never throws, and ends soon after `signal` aborts. */
  send(event: AlertEvent, signal: AbortSignal): Promise<SendOutcome>;
}

/** What a host gives alerts. */
export interface Outreach {
  channels: ReadonlyMap<string, Channel>;
  /** Where a person reaches a page, given its path such as `/anomaly/explorer?…`. */
  linkTo(path: string): string;
}
