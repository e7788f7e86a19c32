import * as z from 'zod';
import {
  alertSchema,
  channelNamesSchema,
  DELIVERY_STATES,
  previewSchema,
} from '../../common/alerts/alert';
import { ACKNOWLEDGED } from '../../common/jobs';
import { countSchema, flagSchema, jobIdSchema } from '../../common/schema';
import { previewAlert } from '../alerts/preview';
import { AlertService } from '../alerts/service';
import type { RequestContext } from '../request_context';
import { WATCHES } from '../watched_jobs';
import { route } from './route';

const alerts = (context: RequestContext) => new AlertService(context, WATCHES);

/** What `GET` adds is ignored, so that its answer can be sent back. */
const generated = z.unknown().optional();
const putSchema = alertSchema
  .extend({ id: generated, saved_at: generated, author: generated, status: generated })
  .transform(({ id: _id, saved_at: _at, author: _author, status: _status, ...config }) => config)
  .refine((config) => config.incidents || config.job_health, {
    path: ['incidents'],
    error: 'an alert must report incidents, job health or both',
  });

export const alertRoutes = [
  route({
    method: 'GET',
    path: '/_alerts/_channels',
    privilege: 'read',
    handler: (context) => alerts(context).channels(),
  }),
  route({
    method: 'GET',
    path: ['/_alerts/_deliveries', '/_alerts/{id}/_deliveries'],
    privilege: 'read',
    query: z.strictObject({
      state: z.enum(DELIVERY_STATES).optional(),
      from: countSchema.default(0),
      size: countSchema.max(1000).default(100),
    }),
    handler: (context, { params, query }) => alerts(context).deliveries(params.id, query),
  }),
  route({
    method: 'POST',
    path: '/_alerts/_preview',
    privilege: 'read',
    body: previewSchema,
    handler: (context, { body }) => previewAlert(WATCHES, context, body),
  }),
  route({
    method: 'POST',
    path: '/_alerts/_test',
    privilege: 'write',
    body: z.strictObject({ channels: channelNamesSchema, alert_id: jobIdSchema.optional() }),
    handler: (context, { body }) => alerts(context).test(body.channels, body.alert_id),
  }),
  route({
    method: 'POST',
    path: '/_alerts/{id}/_test',
    privilege: 'write',
    handler: (context, { params }) => alerts(context).testSaved(params.id),
  }),
  route({
    method: 'GET',
    path: ['/_alerts', '/_alerts/{id}'],
    privilege: 'read',
    handler: (context, { params }) => alerts(context).list(params.id),
  }),
  route({
    method: 'PUT',
    path: '/_alerts/{id}',
    privilege: 'write',
    query: z.strictObject({ create: flagSchema.optional() }),
    body: putSchema,
    handler: (context, { params, query, body }) => alerts(context).put(params.id, body, query),
  }),
  route({
    method: 'DELETE',
    path: '/_alerts/{id}',
    privilege: 'write',
    async handler(context, { params }) {
      await alerts(context).delete(params.id);
      return ACKNOWLEDGED;
    },
  }),
];
