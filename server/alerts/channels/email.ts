import { createHash } from 'node:crypto';
import addressparser from 'nodemailer/lib/addressparser';
import MailComposer from 'nodemailer/lib/mail-composer';
import * as z from 'zod';
import type { AlertEvent } from '../../../common/alerts/events';
import { SENT } from './attempt';
import type { Receiver } from './attempt';
import { commonSettings, oneOrMore, textSchema } from './settings';
import { outcomeOfRefusal, submit } from './smtp';
import { clip, detailLines, linkOf } from './wording';

const SUBJECT_LENGTH = 200;

const mailboxSchema = z.string().transform((text, { issues }) => {
  const [mailbox, ...others] = addressparser(text, { flatten: true });
  const { name = '', address = '' } = mailbox ?? {};
  if (others.length === 0 && /^[^\s@]+@[^\s@]+$/.test(address)) return { name, address };
  const message = 'must be one address, such as ops@example.com';
  issues.push({ code: 'custom', message, input: undefined });
  return z.NEVER;
});

const settingsSchema = commonSettings
  .extend({
    host: z
      .string()
      .regex(/^([\w.-]+|[\da-f]*:[\da-f]*:[\da-f:.]*)$/i, 'must be a host name alone'),
    port: z.coerce.number().int().min(1).max(65535).optional(),
    tls: z.enum(['implicit', 'starttls', 'none']).optional(),
    user: textSchema.optional(),
    password: textSchema.optional(),
    from: mailboxSchema,
    to: oneOrMore(mailboxSchema),
  })
  .refine(({ user, password }) => !user === !password, 'needs both user and password, or neither');

function compose({ from, to }: z.infer<typeof settingsSchema>, event: AlertEvent) {
  const idOf = (key: string) =>
    `<${createHash('sha256').update(key).digest('hex').slice(0, 32)}@${from.address.split('@')[1]}>`;
  const thread = idOf(`thread ${event.thread_id}`);
  const opens = ['opened', 'job_unhealthy', 'test'].includes(event.event);
  const paragraphs = [clip(event.summary), detailLines(event).join('\n'), linkOf(event)];
  return new MailComposer({
    from,
    to,
    // A mail reader would decode `=?…?=` in a value, line breaks and all.
    subject: clip(`[Tidemark] ${event.summary.replaceAll('=?', '= ?')}`, SUBJECT_LENGTH),
    text: `${paragraphs.filter(Boolean).join('\n\n')}\n`,
    date: new Date(event.timestamp),
    messageId: opens ? thread : idOf(`event ${event.event_id}`),
    ...(!opens && { inReplyTo: thread, references: thread }),
    headers: { 'Auto-Submitted': 'auto-generated' },
  })
    .compile()
    .build();
}

/** Plain text, with the messages of a thread as replies to its first. */
export const email = settingsSchema.transform((settings): Receiver => {
  /** By event, the recipients for whom the server said "later" while it took the others. */
  const deferred = new Map<string, string[]>();
  return {
    async send(event, signal) {
      const to = deferred.get(event.event_id) ?? settings.to.map(({ address }) => address);
      const envelope = { from: settings.from.address, to };
      const result = await submit(settings, envelope, await compose(settings, event), signal);
      if ('status' in result) return result;
      deferred.delete(event.event_id);
      const refusals = result.rejectedErrors ?? [];
      const later = refusals.filter((refusal) => outcomeOfRefusal(refusal).status === 'passing');
      const refusal = later[0] ?? refusals[0];
      if (!refusal) return SENT;
      if (later.length > 0) {
        deferred.set(
          event.event_id,
          later.flatMap(({ recipient }) => recipient ?? []),
        );
      }
      const { status, reason } = outcomeOfRefusal(refusal);
      const reached = `${settings.to.length - refusals.length} of ${settings.to.length}`;
      return { status, reason: `${reason} It took the message for ${reached} recipients.` };
    },
  };
});
