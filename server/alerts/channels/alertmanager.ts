import * as z from 'zod';
import { endsThread } from '../../../common/alerts/events';
import type { AlertEvent } from '../../../common/alerts/events';
import { severityOf } from '../../../common/anomaly/severity';
import { HOUR, isoTime, MINUTE } from '../../../common/duration';
import type { Receiver } from './attempt';
import { httpSettings, post } from './http';
import { oneOrMore, textSchema, urlSchema } from './settings';
import { clip, detailLines, linkOf } from './wording';

/** Alertmanager forgets its alerts when it restarts. */
const REPEAT_MS = MINUTE;
/** Long, so that a restart of Tidemark does not look like a recovery. */
const EXPIRY_MS = HOUR;
const TEST_EXPIRY_MS = 5 * MINUTE;
/** An end that is still to come by Alertmanager's clock would not replace the expiry. */
const CLOCK_SKEW_MS = MINUTE;

const labelsSchema = z
  .record(z.string(), textSchema)
  .refine(
    (labels) => Object.keys(labels).every((name) => /^[a-z_]\w*$/i.test(name)),
    'names may hold only letters, digits and underscores, and not start with a digit',
  );

function endOf(event: AlertEvent): number {
  if (endsThread(event)) return Math.min(event.timestamp, Date.now() - CLOCK_SKEW_MS);
  return Date.now() + (event.event === 'test' ? TEST_EXPIRY_MS : EXPIRY_MS);
}

function nameOf({ event }: AlertEvent): string {
  if (event === 'test') return 'TidemarkTest';
  return event.startsWith('job_') ? 'TidemarkJobUnhealthy' : 'TidemarkAnomaly';
}

function alertFor(event: AlertEvent, labels?: Record<string, string>) {
  const { alert_id, job_id, job_type, thread_id, score } = event;
  const end = endOf(event);
  return {
    // Labels are an alert's identity, so they hold nothing that changes within a thread.
    labels: { ...labels, alertname: nameOf(event), alert_id, job_id, job_type, thread_id },
    annotations: {
      summary: clip(event.summary),
      description: detailLines(event).join('\n') || undefined,
      ...(score !== undefined && { score: String(Math.floor(score)), severity: severityOf(score) }),
    },
    startsAt: isoTime(Math.min(event.started_at, end)),
    endsAt: isoTime(end),
    generatorURL: linkOf(event),
  };
}

function endpointAt(address: string): string {
  const url = new URL(address);
  url.pathname = url.pathname.replace(/(\/api\/v2\/alerts)?\/*$/, '/api/v2/alerts');
  return url.href;
}

/** The members of a cluster do not pass alerts on, so each is told, and one that listens is enough. */
export const alertmanager = httpSettings
  .extend({ url: oneOrMore(urlSchema.transform(endpointAt)), labels: labelsSchema.optional() })
  .transform(({ url: members, labels, ...settings }): Receiver => ({
    repeatMs: REPEAT_MS,
    async send(event, signal) {
      const body = JSON.stringify([alertFor(event, labels)]);
      const posts = members.map((url) => post({ ...settings, url }, { body }, signal));
      const results = await Promise.allSettled(posts);
      const outcomes = results.flatMap((result) =>
        result.status === 'fulfilled' ? result.value : [],
      );
      const best = (status: string) => outcomes.find((outcome) => outcome.status === status);
      const unreached = results.find((result) => result.status === 'rejected');
      const outcome = best('sent') ?? best('passing') ?? (unreached ? undefined : outcomes[0]);
      if (!outcome) throw unreached?.reason;
      return outcome;
    },
  }));
