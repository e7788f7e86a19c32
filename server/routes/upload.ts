import * as z from 'zod';
import { badRequest } from '../../common/errors';
import { ACKNOWLEDGED } from '../../common/jobs';
import { COLUMN_TYPES } from '../../common/upload/columns';
import { checkIndexName } from '../../common/upload/index_name';
import { LIMITS } from '../../common/upload/types';
import type { RequestContext } from '../request_context';
import { indexDestination } from '../upload/index_writer';
import { route } from './route';

const field = z.strictObject({
  field: z.string().min(1),
  type: z.enum(COLUMN_TYPES),
  timeFormat: z.string().optional(),
  unit: z.string().min(1).optional(),
});

// A line break would let a document pass for a bulk action on another index.
const document = z.string().regex(/^\{[^\r\n]*$/, 'must be a JSON object on one line');

function destination({ cluster }: RequestContext, index: string, append?: boolean) {
  const problem = checkIndexName(index);
  if (problem) throw badRequest(problem);
  return indexDestination(cluster, index, append);
}

/** The page reads the file itself and sends it in pages, so no host's body limit bounds it. */
export const uploadRoutes = [
  route({
    method: 'PUT',
    path: '/upload/{index}',
    internal: true,
    privilege: 'write',
    body: z.strictObject({
      fields: z.array(field).max(LIMITS.columns),
      append: z.boolean().optional(),
    }),
    async handler(context, { params, body }) {
      const held = await destination(context, params.index, body.append).prepare(body.fields);
      return { ...ACKNOWLEDGED, ...held };
    },
  }),
  route({
    method: 'POST',
    path: '/upload/{index}/_documents',
    internal: true,
    privilege: 'write',
    body: z.strictObject({ id: z.string().min(1).max(64), documents: z.array(document).min(1) }),
    handler: async (context, { params, body }) => ({
      rejections: await destination(context, params.index).write(body),
    }),
  }),
  route({
    method: 'POST',
    path: '/upload/{index}/_finish',
    internal: true,
    privilege: 'write',
    async handler(context, { params }) {
      await destination(context, params.index).finish();
      return ACKNOWLEDGED;
    },
  }),
];
