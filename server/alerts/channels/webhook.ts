import { createHmac } from 'node:crypto';
import { SECOND } from '../../../common/duration';
import { stringifyJson } from '../../../common/json';
import type { Receiver } from './attempt';
import { httpSettings, post } from './http';
import { oneOrMore, textSchema } from './settings';

const ENCODED = 'whsec_';

const keySchema = textSchema
  .regex(/^(?!whsec_)|^whsec_[A-Za-z\d+/]{2,}={0,2}$/, `must be base64 after ${ENCODED}`)
  .transform((secret) =>
    secret.startsWith(ENCODED)
      ? Buffer.from(secret.slice(ENCODED.length), 'base64')
      : Buffer.from(secret),
  );

const signature = (key: Buffer, content: string) =>
  `v1,${createHmac('sha256', key).update(content).digest('base64')}`;

/** The event as it is, with the headers of Standard Webhooks. */
export const webhook = httpSettings
  .extend({ secret: oneOrMore(keySchema).optional() })
  .transform((settings): Receiver => ({
    send(event, signal) {
      const body = stringifyJson(event);
      const seconds = String(Math.floor(Date.now() / SECOND));
      const content = `${event.event_id}.${seconds}.${body}`;
      const signatures = settings.secret?.map((key) => signature(key, content));
      const headers = {
        'webhook-id': event.event_id,
        'webhook-timestamp': seconds,
        ...(signatures && { 'webhook-signature': signatures.join(' ') }),
      };
      return post(settings, { body, headers }, signal);
    },
  }));
