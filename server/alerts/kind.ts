import { randomUUID } from 'node:crypto';
import type { DeliveryProgress } from '../../common/alerts/alert';
import { badRequest, hasStatus, messageOf } from '../../common/errors';
import type { Cluster } from '../cluster/cluster';
import type { Person } from '../cluster/identity';
import type { JobKind } from '../jobs/job_kind';
import type { Host } from '../ports';
import type { RequestContext } from '../request_context';
import { callCouriers } from './delivery/calls';
import { Outbox } from './delivery/outbox';
import { Look } from './look';
import { findRefusal } from './permission';
import { ALERT } from './record';
import type { AlertCheckpoint, AlertDefinition } from './record';
import type { Watches } from './watching/jobs';

/** What alerts are handed by whoever knows every feature. */
export interface Surroundings {
  host: Host;
  watches: Watches;
  /** A context that reads with the rights of `cluster`. */
  contextOf(cluster: Cluster): RequestContext;
}

/** The operator may have limited the channel since the alert was saved. */
function address({ outreach }: Host, channel: string, author?: Person): DeliveryProgress {
  const known = outreach.channels.get(channel);
  const reason = known && findRefusal(channel, known, author);
  return { channel, state: reason ? 'failed' : 'pending', attempts: 0, reason };
}

function explain(error: unknown): never {
  if (!hasStatus(error, 401, 403)) throw error;
  throw badRequest(`The alert's credentials were refused: save it again. ${messageOf(error)}`);
}

/** An alert looks and stores what it has to say in one step, and posts that in the next. */
export const alertKind = ({
  host,
  watches,
  contextOf,
}: Surroundings): JobKind<AlertDefinition, AlertCheckpoint, undefined, 'delete_outbox'> => ({
  ...ALERT,
  // An alert that gave up would have nobody to say so.
  maxFailures: () => Infinity,
  async step({ id, uid, definition, checkpoint, cluster, triggered }) {
    const rest = (until = 0) => (definition.config.enabled ? until : ('done' as const));
    if (checkpoint.unposted.length > 0) {
      await new Outbox(host.store).post(id, uid, checkpoint.unposted);
      await callCouriers(host, id, checkpoint.unposted);
      const { next_look_at } = checkpoint;
      const next = triggered || next_look_at === undefined ? 'now' : rest(next_look_at);
      return { checkpoint: { ...checkpoint, unposted: [] }, next };
    }
    const look = new Look(contextOf(cluster), definition, checkpoint);
    const { state, news } = await look.run(watches).catch(explain);
    const unposted = news.map(({ path, sources, channels, ...told }, index) => ({
      number: checkpoint.raised + index + 1,
      event: { event_id: randomUUID(), alert_id: id, timestamp: Date.now(), ...told },
      path,
      sources,
      deliveries: channels.map((channel) => address(host, channel, definition.author)),
    }));
    return {
      checkpoint: { ...state, unposted, raised: checkpoint.raised + news.length },
      next: news.length > 0 ? 'now' : rest(state.next_look_at),
    };
  },
});
