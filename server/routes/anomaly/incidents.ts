import { silenceRequestSchema } from '../../../common/anomaly/incident_requests';
import { ACKNOWLEDGED } from '../../../common/jobs';
import * as incidents from '../../anomaly/incidents';
import { route } from '../route';
import { JOB } from './runner_route';

const ACKNOWLEDGEMENT = `${JOB}/results/incidents/{incident_id}/_acknowledge`;
const SILENCES = `${JOB}/silences`;

/** Reading incidents is among the routes of results. */
export const incidentRoutes = [
  route({
    method: 'POST',
    path: ACKNOWLEDGEMENT,
    privilege: 'write',
    async handler(context, { params }) {
      await incidents.acknowledgeIncident(context, params.job_id, params.incident_id);
      return ACKNOWLEDGED;
    },
  }),
  route({
    method: 'DELETE',
    path: ACKNOWLEDGEMENT,
    privilege: 'write',
    async handler(context, { params }) {
      await incidents.withdrawAcknowledgement(context, params.job_id, params.incident_id);
      return ACKNOWLEDGED;
    },
  }),
  route({
    method: 'GET',
    path: SILENCES,
    privilege: 'read',
    handler: (context, { params }) => incidents.listSilences(context, params.job_id),
  }),
  route({
    method: 'POST',
    path: SILENCES,
    privilege: 'write',
    body: silenceRequestSchema,
    handler: (context, { params, body }) => incidents.silenceSeries(context, params.job_id, body),
  }),
  route({
    method: 'DELETE',
    path: `${SILENCES}/{silence_id}`,
    privilege: 'write',
    async handler(context, { params }) {
      await incidents.liftSilence(context, params.job_id, params.silence_id);
      return ACKNOWLEDGED;
    },
  }),
];
