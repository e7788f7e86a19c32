import * as z from 'zod';
import { badRequest } from '../../../common/errors';
import { isJsonObject } from '../../../common/json';
import { findProblems } from '../../../common/schema';
import type { Channel } from '../../ports';
import { alertmanager } from './alertmanager';
import { attempt } from './attempt';
import type { Receiver } from './attempt';
import { email } from './email';
import { pagerduty } from './pagerduty';
import { commonSettings } from './settings';
import { slack } from './slack';
import { webhook } from './webhook';

/** Each type's schema turns its settings into what sends. */
const TYPES = { webhook, slack, pagerduty, alertmanager, email };

const typeSchema = z.object({ type: z.enum(Object.keys(TYPES) as Array<keyof typeof TYPES>) });

function parse<T>(schema: z.ZodType<T>, name: string, settings: unknown): T {
  const parsed = schema.safeParse(settings);
  if (parsed.success) return parsed.data;
  const problems = findProblems(schema, settings, 'channel').map(({ message }) => message);
  throw badRequest(`The channel [${name}] cannot be used: ${problems.join('; ')}.`);
}

function createChannel(name: string, settings: unknown): Channel {
  const { type } = parse(typeSchema, name, settings);
  const receiver = parse<Receiver>(TYPES[type], name, settings);
  const { allow } = parse(z.object({ allow: commonSettings.shape.allow }), name, settings);
  return { type, allow, repeatMs: receiver.repeatMs, send: (event) => attempt(receiver, event) };
}

/** The operator's channels by name. A refusal names the setting, and never quotes its value. */
export function createChannels(settings: unknown): Map<string, Channel> {
  if (settings === undefined || settings === null) return new Map();
  if (!isJsonObject(settings) || typeof settings.type === 'string') {
    throw badRequest(
      'Channels must be given by name, as in {"ops": {"type": "webhook", "url": "https://…"}}.',
    );
  }
  return new Map(
    Object.entries(settings).map(([name, channel], index) => {
      if (/^[a-z\d][\w-]{0,63}$/i.test(name)) return [name, createChannel(name, channel)];
      throw badRequest(
        `The name of channel ${index + 1} must be up to 64 letters, digits, hyphens and underscores.`,
      );
    }),
  );
}
