import type { RuleExecutorOptions, RuleType } from '@kbn/alerting-plugin/server';
import * as z from 'zod';
import { MAX_LISTED_INCIDENTS } from '../../common/alerts/events';
import { RESULT_WINDOW } from '../../common/anomaly/explorer_limits';
import { entityFilterSchema, jobListSchema } from '../../common/anomaly/explorer_requests';
import { incidentPath } from '../../common/anomaly/incident_links';
import type { Incident } from '../../common/anomaly/incidents';
import { severityOf } from '../../common/anomaly/severity';
import { MINUTE } from '../../common/duration';
import { DEFAULT_RULE_SCORE, PLUGIN_ID, RULE_TYPE_ID } from '../../common/plugin_ids';
import { validate } from '../../common/schema';
import { listIncidents, sayOpened } from '../alerts/watching/wording';
import { readIncidents } from '../anomaly/incidents';
import type { Product } from '../product';
import { advance } from './rule_alerts';
import type { RuleAlert, RuleMemory } from './rule_alerts';
import { transportOver } from './transport';

const ACTION_GROUP = { id: 'incident_open', name: 'Incident is open' };
const TIMEOUT_MINUTES = 5;
/** Covers a write that was under way at the last run, and clocks that differ. */
const OVERLAP_MS = MINUTE;

const paramsSchema = z.strictObject({
  jobs: jobListSchema,
  min_score: z.number().min(0).max(100).default(DEFAULT_RULE_SCORE),
  filters: z.array(entityFilterSchema).max(100).optional(),
});

type Params = z.infer<typeof paramsSchema>;
type State = Partial<RuleMemory> & { read_at?: number };

export interface RuleServices {
  product: Pick<Product, 'contextFor'>;
  linkTo(path: string, space: string): string;
}

const VARIABLES = {
  summary: 'One sentence about the worst incident, or about the recovery.',
  url: 'A link to the worst incident.',
  job_id: 'The anomaly job.',
  score: 'The worst score so far, from 0 to 100.',
  severity: 'The band of that score: low, warning, minor, major or critical.',
  start: 'When the first incident began, in ISO 8601.',
  incident_count: 'How many incidents the alert holds.',
  incidents: `The worst ${MAX_LISTED_INCIDENTS}, each with description, score, state, actual, typical and its split values. Empty on recovery.`,
};

/** Without incidents, the alert has recovered. */
function variablesOf(
  { job_id, incident_ids: ids, score, start }: RuleAlert,
  incidents: Incident[] | undefined,
  linkTo: (path: string) => string,
): Record<keyof typeof VARIABLES, unknown> {
  const listed = listIncidents(incidents ?? []);
  const subject =
    ids.length === 1
      ? `The incident in ${job_id} is`
      : `The ${ids.length} incidents in ${job_id} are`;
  return {
    summary: incidents?.length
      ? sayOpened(job_id, incidents)
      : `${subject} ${incidents ? 'still open' : 'over'}.`,
    url: linkTo(incidentPath({ job_id, incident_id: listed[0]?.incident_id ?? ids[0] ?? '' })),
    job_id,
    score: Math.floor(score),
    severity: severityOf(score),
    start: new Date(start).toISOString(),
    incident_count: ids.length,
    incidents: listed,
  };
}

async function execute(
  { params, state, spaceId, services }: RuleExecutorOptions<Params, State>,
  { product, linkTo }: RuleServices,
): Promise<{ state: State }> {
  const { alertFactory, scopedClusterClient } = services;
  const caller = {
    transport: transportOver(scopedClusterClient.asCurrentUser),
    space: spaceId,
    grantCredentials: () => Promise.reject(new Error('A rule only reads.')),
  };
  const now = Date.now();
  const context = product.contextFor(caller, AbortSignal.timeout(TIMEOUT_MINUTES * MINUTE));
  const page = await readIncidents(context, params.jobs, {
    score: params.min_score,
    filters: params.filters,
    changed_since: (state.read_at ?? now) - OVERLAP_MS,
    size: RESULT_WINDOW,
  });

  const before = { since: now, alerts: [], told: {}, ...state };
  const { active, memory } = advance(before, page, now, alertFactory.alertLimit.getValue());
  // Saying that it was reached would keep Kibana from recovering any alert, and so from making room.
  alertFactory.alertLimit.setLimitReached(false);
  const link = (path: string) => linkTo(path, spaceId);
  for (const { alert, incidents } of active) {
    const variables = variablesOf(alert, incidents, link);
    alertFactory.create(alert.id).scheduleActions(ACTION_GROUP.id, variables);
  }
  for (const recovered of alertFactory.done().getRecoveredAlerts()) {
    const alert = before.alerts.find(({ id }) => id === recovered.getId());
    if (alert) recovered.setContext(variablesOf(alert, undefined, link));
  }
  return { state: { ...memory, read_at: now } };
}

/** Kibana's own alerting over incidents. It reads with the key of the rule's last editor. */
export const ruleType = (services: Promise<RuleServices>): RuleType<Params, State> => ({
  id: RULE_TYPE_ID,
  name: 'Tidemark incident',
  actionGroups: [ACTION_GROUP],
  defaultActionGroupId: ACTION_GROUP.id,
  actionVariables: {
    context: Object.entries(VARIABLES).map(([name, description]) => ({
      name,
      description,
      useWithTripleBracesInTemplates: name === 'url',
    })),
  },
  validate: { params: { validate: (params) => validate(paramsSchema, params, 'parameters') } },
  executor: async (options) => execute(options, await services),
  doesSetRecoveryContext: true,
  ruleTaskTimeout: `${TIMEOUT_MINUTES}m`,
  category: 'management',
  producer: PLUGIN_ID,
  solution: 'stack',
  minimumLicenseRequired: 'basic',
  isExportable: true,
});
