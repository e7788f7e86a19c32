import chunk from 'lodash/chunk';
import { badRequest, hasStatus } from '../../../common/errors';
import { valueAt } from '../../../common/json';
import type { JsonObject } from '../../../common/json';
import type { TransformConfig } from '../../../common/transform/config';
import type { Cluster } from '../../cluster/cluster';
import { ClusterError, ignoreForbidden, ignoreMissing } from '../../cluster/errors';
import { ensureIndex, refresh, resolveIndices } from '../../cluster/indices';
import { path } from '../../cluster/path';
import { designDestination } from './design';
import type { Plan } from '../rows/plan';

/** A destination that exists. Without `view_index_metadata` on it, that is all that is known. */
export interface Destination {
  isPlainIndex: boolean;
  uuid?: string;
  defaultPipeline?: string;
  finalPipeline?: string;
}

export async function findDestination(
  cluster: Cluster,
  index: string,
): Promise<Destination | undefined> {
  try {
    const answer = await cluster.request<Record<string, { settings: Record<string, string> }>>(
      'GET',
      path`/${index}/_settings`,
      { query: { flat_settings: true } },
    );
    const settings = Object.hasOwn(answer, index) ? answer[index]?.settings : undefined;
    return {
      isPlainIndex: settings !== undefined,
      uuid: settings?.['index.uuid'],
      defaultPipeline: settings?.['index.default_pipeline'],
      finalPipeline: settings?.['index.final_pipeline'],
    };
  } catch (error) {
    if (!hasStatus(error, 403)) return ignoreMissing(error);
    const { indices, aliases, data_streams = [] } = await resolveIndices(cluster, index);
    const isPlainIndex = indices.some(({ name }) => name === index);
    return isPlainIndex || aliases.length + data_streams.length > 0 ? { isPlainIndex } : undefined;
  }
}

export const describeIndirect = (index: string) =>
  `Destination [${index}] is an alias or a data stream. After a rollover a row would be written a second time instead of being updated. Name an index, and put the alias in [dest.aliases]`;

/** Puts the destination behind its aliases. A new index takes over those that move. */
export async function applyAliases(
  cluster: Cluster,
  dest: TransformConfig['dest'],
  isNew: boolean,
) {
  const { index, aliases = [] } = dest;
  const actions = aliases.flatMap(({ alias, move_on_creation }) => [
    ...(isNew && move_on_creation ? [{ remove: { index: '*', alias } }] : []),
    { add: { index, alias } },
  ]);
  if (actions.length > 0) await cluster.request('POST', path`/_aliases`, { body: { actions } });
}

/** The destination, created unless the user has made it. */
export async function prepareDestination(
  cluster: Cluster,
  id: string,
  dest: TransformConfig['dest'],
  plan: () => Promise<Plan>,
): Promise<Destination> {
  let found = await findDestination(cluster, dest.index);
  if (!found) {
    await ensureIndex(cluster, dest.index, await designDestination(cluster, id, await plan()));
    await applyAliases(cluster, dest, true);
    found = await findDestination(cluster, dest.index);
  }
  if (!found) throw new ClusterError(503, `Destination [${dest.index}] was deleted meanwhile`);
  if (!found.isPlainIndex) throw badRequest(describeIndirect(dest.index));
  return found;
}

export async function wasCreatedBy(cluster: Cluster, index: string, id: string): Promise<boolean> {
  const answer = await cluster
    .request<JsonObject>('GET', path`/${index}/_mapping`, {
      query: { filter_path: '*.mappings._meta' },
    })
    .catch(ignoreMissing)
    .catch(ignoreForbidden);
  return valueAt(answer?.[index], 'mappings._meta._transform.transform') === id;
}

export async function deleteDestination(cluster: Cluster, index: string): Promise<void> {
  await cluster.request('DELETE', path`/${index}`).catch(ignoreMissing);
}

/** Without the `maintenance` privilege, rows appear at the index's own next refresh. */
export async function refreshDestination(cluster: Cluster, index: string): Promise<void> {
  await refresh(cluster, index).catch(ignoreForbidden);
}

/** The documents with these ids, as they are now rather than at the last refresh. */
export async function fetchRows(cluster: Cluster, index: string, ids: string[], source = true) {
  const rows = new Map<string, JsonObject>();
  for (const some of chunk(ids, 2000)) {
    const { docs } = await cluster.request<{
      docs: Array<{ _id: string; found?: boolean; _source?: JsonObject; error?: unknown }>;
    }>('POST', path`/${index}/_mget`, {
      body: { ids: some },
      query: { _source: source },
    });
    for (const { _id, found, _source = {}, error } of docs) {
      if (error) throw new ClusterError(503, error, `Rows of [${index}] could not be read: `);
      if (found) rows.set(_id, _source);
    }
  }
  return rows;
}
