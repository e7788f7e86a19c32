import * as z from 'zod';
import { SAVED_SCHEMAS } from '../../common/dashboard/saved_items';
import type { SavedContent, SavedKind } from '../../common/dashboard/saved_items';
import { ACKNOWLEDGED } from '../../common/jobs';
import { countSchema } from '../../common/schema';
import { SavedItems } from '../dashboard/saved_items';
import { route } from './route';

function routesFor(kind: SavedKind) {
  const body: z.ZodType<SavedContent<SavedKind>> = SAVED_SCHEMAS[kind];
  return [
    route({
      method: 'GET',
      path: `/saved/${kind}`,
      internal: true,
      privilege: 'read',
      handler: (context) => new SavedItems(context, kind).list(),
    }),
    route({
      method: 'POST',
      path: `/saved/${kind}`,
      internal: true,
      privilege: 'write',
      body,
      handler: (context, request) => new SavedItems(context, kind).create(request.body),
    }),
    route({
      method: 'PUT',
      path: `/saved/${kind}/{id}`,
      internal: true,
      privilege: 'write',
      query: z.strictObject({ revision: countSchema }),
      body,
      handler: (context, { params, query, body: content }) =>
        new SavedItems(context, kind).update(params.id, query.revision, content),
    }),
    route({
      method: 'DELETE',
      path: `/saved/${kind}/{id}`,
      internal: true,
      privilege: 'write',
      async handler(context, { params }) {
        await new SavedItems(context, kind).delete(params.id);
        return ACKNOWLEDGED;
      },
    }),
  ];
}

export const dashboardRoutes = (['patterns', 'visualizations', 'dashboards'] as const).flatMap(
  routesFor,
);
