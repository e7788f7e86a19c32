import groupBy from 'lodash/groupBy';
import pickBy from 'lodash/pickBy';
import type { Incident, IncidentPage } from '../../common/anomaly/incidents';
import { DAY, SECOND } from '../../common/duration';

const RECENT_BUCKETS = 10;

/** The incidents of one job that one run of a rule found new. */
export interface RuleAlert {
  id: string;
  job_id: string;
  incident_ids: string[];
  start: number;
  score: number;
}

/** Whoever may read the rule may read this, so it holds no value from the data. */
export interface RuleMemory {
  /** When the rule first ran. What had ended by then is history. */
  since: number;
  alerts: RuleAlert[];
  /** By incident, how much of it has been reported, so that a re-analysis is no news. */
  told: Record<string, { end: number; forget_at: number }>;
}

const staleAt = ({ end, bucket_span }: Incident) =>
  end + Math.max(DAY, RECENT_BUCKETS * bucket_span * SECOND);

/**
 * One run of a rule, given every incident that is open or has changed, worst first. An incident that
 * opened and closed between two runs is active for one.
 */
export function advance(memory: RuleMemory, page: IncidentPage, now: number, maxAlerts: number) {
  const byId = new Map(page.incidents.map((incident) => [incident.incident_id, incident]));
  const isPartial = page.truncated === true || page.count > page.incidents.length;
  const isOpen = (id: string) => (byId.has(id) ? byId.get(id)?.state === 'open' : isPartial);
  const held = new Set(memory.alerts.flatMap(({ incident_ids }) => incident_ids));
  const isNews = (incident: Incident) =>
    !held.has(incident.incident_id) &&
    !(incident.silenced ?? incident.acknowledged) &&
    (incident.state === 'open' || incident.end >= memory.since) &&
    incident.end > (memory.told[incident.incident_id]?.end ?? -Infinity) &&
    now < staleAt(incident);

  const lasting = memory.alerts.filter(({ incident_ids }) => incident_ids.some(isOpen));
  const fresh = Object.entries(groupBy(page.incidents.filter(isNews), 'job_id')).map(
    ([job_id, incidents]): RuleAlert => ({
      id: `${job_id}:${incidents[0]?.incident_id}`,
      job_id,
      incident_ids: incidents.map(({ incident_id }) => incident_id),
      start: Math.min(...incidents.map(({ start }) => start)),
      score: 0,
    }),
  );
  const active = [...lasting, ...fresh].slice(0, maxAlerts).map((alert) => {
    const ids = new Set(alert.incident_ids);
    const incidents = page.incidents.filter(({ incident_id }) => ids.has(incident_id));
    return {
      alert: { ...alert, score: Math.max(alert.score, incidents[0]?.score ?? 0) },
      incidents,
    };
  });

  const told = pickBy(memory.told, ({ forget_at }) => forget_at > now);
  for (const id of new Set([...held, ...active.flatMap(({ alert }) => alert.incident_ids)])) {
    const incident = byId.get(id);
    if (incident && incident.end > (told[id]?.end ?? -Infinity)) {
      told[id] = { end: incident.end, forget_at: staleAt(incident) };
    }
  }
  const alerts = active.map(({ alert }) => alert);
  return { active, memory: { since: memory.since, alerts, told } satisfies RuleMemory };
}
