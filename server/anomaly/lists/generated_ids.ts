import { notFound } from '../../../common/errors';
import type { ClusterPath } from '../../cluster/path';

/** Ids that the cluster makes up can start with an underscore, which `path` takes for an endpoint. */
export const pathWithId = (base: ClusterPath, id: string): ClusterPath => ({
  encode() {
    if (!/^[\w-]{20}$|^[a-zA-Z0-9][\w-]*$/.test(id)) throw notFound(`[${id}] is not a known id`);
    return `${base.encode()}/${id}`;
  },
});
