import * as z from 'zod';
import { endsThread } from '../../../common/alerts/events';
import type { AlertEvent } from '../../../common/alerts/events';
import { severityOf } from '../../../common/anomaly/severity';
import { isoTime } from '../../../common/duration';
import type { Receiver } from './attempt';
import { httpSettings, post } from './http';
import { urlSchema } from './settings';
import { clip, detailLines, linkOf } from './wording';

const SUMMARY_LENGTH = 1024;
const SEVERITIES = {
  critical: 'critical',
  major: 'error',
  minor: 'warning',
  warning: 'warning',
  low: 'info',
};

function severityFor({ score, problem }: AlertEvent): string {
  if (problem) return 'error';
  return SEVERITIES[severityOf(score ?? 0)];
}

function actionFor(event: AlertEvent) {
  if (endsThread(event)) return { event_action: 'resolve' };
  const href = linkOf(event);
  return {
    event_action: 'trigger',
    client: 'Tidemark',
    client_url: href,
    links: href && [{ href, text: 'Open in Tidemark' }],
    payload: {
      summary: clip(event.summary, SUMMARY_LENGTH),
      source: event.job_id ?? 'tidemark',
      severity: severityFor(event),
      timestamp: isoTime(event.timestamp),
      group: event.alert_id,
      class: event.problem?.type ?? (event.event === 'test' ? 'test' : 'anomaly'),
      custom_details: {
        score: event.score,
        started_at: isoTime(event.started_at),
        details: detailLines(event),
      },
    },
  };
}

const explain = (status: number, answer: string) =>
  status === 400 && /routing.key/i.test(answer) ? 'the routing key is not valid' : undefined;

/** Events API v2. A thread is one PagerDuty alert, so a repeated event pages nobody again. */
export const pagerduty = httpSettings
  .extend({
    url: urlSchema.default('https://events.pagerduty.com/v2/enqueue'),
    routing_key: z.string().regex(/^\S+$/, 'must be an integration key, without spaces'),
  })
  .transform(({ routing_key, ...settings }): Receiver => ({
    send(event, signal) {
      const body = JSON.stringify({ routing_key, dedup_key: event.thread_id, ...actionFor(event) });
      return post(settings, { body, explain }, signal);
    },
  }));
