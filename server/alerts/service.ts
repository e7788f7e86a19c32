import { randomUUID } from 'node:crypto';
import isEqual from 'lodash/isEqual';
import omit from 'lodash/omit';
import orderBy from 'lodash/orderBy';
import type * as api from '../../common/alerts/alert';
import type { AlertEvent } from '../../common/alerts/events';
import { ALERTS_PATH } from '../../common/alerts/links';
import { badRequest, forbidden, taken } from '../../common/errors';
import { isWildcard, selectByExpression, splitExpression } from '../../common/id_patterns';
import { jobIdSchema, validate } from '../../common/schema';
import { identify } from '../cluster/identity';
import type { Person } from '../cluster/identity';
import { isActive } from '../jobs/job_record';
import type { RequestContext } from '../request_context';
import { countsOf, Outbox } from './delivery/outbox';
import { deliveriesOf, describeAlert, statusOf } from './describe';
import { describeUnknown, findRefusal } from './permission';
import { ALERT, FIRST_CHECKPOINT } from './record';
import type { AlertDefinition, AlertRecord } from './record';
import { findCoveredJobs } from './watching/jobs';
import type { Watches } from './watching/jobs';

export interface DeliveryQuery {
  state?: api.DeliveryState;
  from: number;
  size: number;
}

const rulesOf = ({ config, author }: AlertDefinition) => [
  omit(config, 'description', 'channels'),
  author?.username,
];

/** Alerts and their deliveries, as one caller may see and change them. */
export class AlertService {
  private readonly alerts;
  private readonly outbox: Outbox;

  constructor(
    private readonly context: RequestContext,
    private readonly watches: Watches,
  ) {
    this.alerts = context.jobs(ALERT);
    this.outbox = new Outbox(context.store);
  }

  async list(expression?: string): Promise<api.AlertsResponse> {
    const alerts = (await this.findWithMail(expression)).map(({ record, mail }) => ({
      ...describeAlert(record),
      status: statusOf(record, this.context.outreach, mail),
    }));
    return { count: alerts.length, alerts };
  }

  /** Creates or replaces an alert, which from now on runs with the caller's rights. */
  async put(id: string, config: api.AlertConfig, { create = false } = {}): Promise<api.Alert> {
    validate(jobIdSchema, id, 'alert id');
    const saved_at = Date.now();
    const author = await identify(this.context.cluster);
    this.requireChannels(config.channels, author);
    const { jobs } = await findCoveredJobs(this.watches, this.context, {
      ...config,
      enabled: true,
    });
    const sources = [...new Set(jobs.flatMap((job) => job.sources))];
    const definition = { config, saved_at, since: saved_at, author, sources };
    const created = await this.alerts.create(id, definition, FIRST_CHECKPOINT);
    await this.alerts.hold(id, (held) => {
      const isUnfinished = held.job.revision === 0 && !isActive(held.job);
      if (create && !created && !isUnfinished) {
        const problem = { field: 'id', detail: 'another alert has this ID' };
        throw taken(`An alert with id [${id}] already exists`).withProblems([problem]);
      }
      this.requireSay(held.job, author);
      // Or saving the same again would drop an incident whose bucket is still being analysed.
      const isSame =
        isActive(held.job) && isEqual(rulesOf(held.job.definition), rulesOf(definition));
      if (isSame) definition.since = held.job.definition.since;
      // One that is turned off runs once more, to close what it has opened.
      const change = {
        definition,
        checkpoint: { ...held.job.checkpoint, next_look_at: undefined },
      };
      return isActive(held.job) ? held.save(change) : held.start(change);
    });
    return describeAlert({ id, definition });
  }

  async delete(id: string): Promise<void> {
    const caller = await identify(this.context.cluster);
    await this.alerts.hold(
      id,
      (held) => {
        this.requireSay(held.job, caller);
        return held.delete('delete_outbox');
      },
      { toDelete: true },
    );
  }

  /** Newest first, and only those about jobs whose data the caller may read. */
  async deliveries(expression: string | undefined, { state, from, size }: DeliveryQuery) {
    const letters = (await this.findWithMail(expression)).flatMap(
      ({ mail }) => mail?.letters ?? [],
    );
    const visible = await this.context.access.keepReadable(letters, ({ sources }) => sources);
    const deliveries = orderBy(visible, ['event.timestamp', 'number'], ['desc', 'desc'])
      .flatMap(deliveriesOf)
      .filter((delivery) => !state || delivery.state === state);
    return { count: deliveries.length, deliveries: deliveries.slice(from, from + size) };
  }

  /** What became of each alert's messages to each of its channels, since it was created. */
  async deliveryCounts() {
    return (await this.findWithMail('_all')).flatMap(({ record, mail }) => {
      const counted = mail ? countsOf(mail) : [];
      const unused = record.definition.config.channels
        .filter((channel) => !counted.some((counts) => counts.channel === channel))
        .map((channel) => ({ channel, sent: 0, failed: 0, failed_attempts: 0, pending: 0 }));
      return [...counted, ...unused].map((counts) => ({ alert_id: record.id, ...counts }));
    });
  }

  async channels(): Promise<api.ChannelsResponse> {
    const caller = await identify(this.context.cluster);
    const channels = [...this.context.outreach.channels].map(([name, channel]) => ({
      name,
      type: channel.type,
      refusal: findRefusal(name, channel, caller),
    }));
    return { channels };
  }

  async testSaved(id: string): Promise<api.TestResponse> {
    return this.test((await this.alerts.get(id)).definition.config.channels, id);
  }

  /** Sends at once and only once, so that the caller learns the outcome. */
  async test(names: string[], alert_id = 'test'): Promise<api.TestResponse> {
    const channels = this.requireChannels(names, await identify(this.context.cluster));
    const event: AlertEvent = {
      event_id: randomUUID(),
      event: 'test',
      thread_id: randomUUID(),
      alert_id,
      summary: `This is a test of the Tidemark alert ${alert_id}, and nothing is wrong.`,
      url: this.context.outreach.linkTo(ALERTS_PATH),
      timestamp: Date.now(),
      started_at: Date.now(),
      incident_count: 0,
      incidents: [],
    };
    const results = channels.map(async ({ name, channel }) => {
      const outcome = await channel.send(event);
      const reason = outcome.status === 'sent' ? undefined : outcome.reason;
      return { channel: name, sent: outcome.status === 'sent', reason };
    });
    return { results: await Promise.all(results) };
  }

  private async findWithMail(expression: string | undefined) {
    const patterns = splitExpression(expression);
    const records = selectByExpression(await this.alerts.matching(patterns), expression, {
      namesOf: ({ id }) => [id],
      describeMissing: (id) => `Could not find alert [${id}]`,
    });
    const all = patterns.some(isWildcard)
      ? await this.outbox.list()
      : await Promise.all(records.map(({ id }) => this.outbox.get(id)));
    return records.map((record) => ({ record, mail: all.find((one) => one?.uid === record.uid) }));
  }

  private requireChannels(names: string[], person: Person | undefined) {
    const { channels } = this.context.outreach;
    return names.map((name) => {
      const channel = channels.get(name);
      const detail = channel ? findRefusal(name, channel, person) : describeUnknown(name);
      if (channel && !detail) return { name, channel };
      const problem = { field: 'channels', detail: detail ?? '' };
      throw (channel ? forbidden : badRequest)(problem.detail).withProblems([problem]);
    });
  }

  /** Whoever may not use a channel may not take another's messages away from it either. */
  private requireSay({ definition }: AlertRecord, person: Person | undefined): void {
    if (person?.username === definition.author?.username) return;
    const { channels } = this.context.outreach;
    this.requireChannels(
      definition.config.channels.filter((name) => channels.has(name)),
      person,
    );
  }
}
