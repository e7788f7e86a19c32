import sumBy from 'lodash/sumBy';
import type { Alert, AlertStatus, Delivery } from '../../common/alerts/alert';
import { healthOf, issueOf } from '../jobs/health';
import { isActive } from '../jobs/job_record';
import type { Outreach } from '../ports';
import { countsOf, deliveryTo } from './delivery/outbox';
import type { Letter, Mail } from './delivery/outbox';
import { describeUnknown, findRefusal } from './permission';
import type { AlertRecord } from './record';

export const describeAlert = ({
  id,
  definition,
}: Pick<AlertRecord, 'id' | 'definition'>): Alert => ({
  id,
  ...definition.config,
  saved_at: definition.saved_at,
  author: definition.author?.username,
});

const notInForce = issueOf('not_in_force', 'The alert is not in force');
const channelFailing = issueOf('channel_failing', 'A channel is not getting its messages');
const jobsUnwatched = issueOf('jobs_unwatched', 'The alert does not see all that it names');

function findChannelTrouble({ definition }: AlertRecord, { channels }: Outreach, mail?: Mail) {
  return definition.config.channels.flatMap((name) => {
    const channel = channels.get(name);
    if (!channel) return describeUnknown(name);
    const tried = mail?.letters.flatMap((letter) => deliveryTo(name, letter) ?? []) ?? [];
    const { reason } = tried.filter(({ attempts }) => attempts > 0).at(-1) ?? {};
    return findRefusal(name, channel, definition.author) ?? (reason ? `[${name}]: ${reason}` : []);
  });
}

export function statusOf(record: AlertRecord, outreach: Outreach, mail?: Mail): AlertStatus {
  const { followed, vitals, warnings } = record.checkpoint;
  const { enabled } = record.definition.config;
  const issues = [
    ...(enabled && !isActive(record)
      ? [notInForce('Saving it was cut short. Save it again.')]
      : []),
    ...findChannelTrouble(record, outreach, mail).map((details) => channelFailing(details)),
    ...warnings.map((details) => jobsUnwatched(details)),
  ];
  const threads = followed.flatMap((job) => job.threads).filter(({ resolved }) => !resolved);
  const counts = mail ? countsOf(mail) : [];
  return {
    health: healthOf(record, issues),
    open: [...threads, ...vitals].filter(({ told }) => told).length,
    deliveries: {
      sent: sumBy(counts, 'sent'),
      failed: sumBy(counts, 'failed'),
      failed_attempts: sumBy(counts, 'failed_attempts'),
      pending: sumBy(counts, 'pending'),
    },
  };
}

export function deliveriesOf({ event: told, path, deliveries }: Letter): Delivery[] {
  const { event_id, event, alert_id, job_id, summary, timestamp } = told;
  const message = { event_id, event, alert_id, job_id, summary, timestamp, path };
  return deliveries.map((delivery) => ({ ...message, ...delivery }));
}
