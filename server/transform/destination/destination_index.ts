import { badRequest, hasStatus } from '../../../common/errors';
import { valueAt } from '../../../common/json';
import type { JsonObject } from '../../../common/json';
import type { TransformConfig } from '../../../common/transform/config';
import type { TransformPreview } from '../../../common/transform/responses';
import type { Cluster } from '../../cluster/cluster';
import { ClusterError, ignoreMissing } from '../../cluster/errors';
import { ensureIndex, refresh, resolveIndices } from '../../cluster/indices';
import { path } from '../../cluster/path';
import { latestTemplates } from './latest_mappings';
import { ignoreForbidden } from '../rows/ignore_forbidden';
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

/** What an index template of the user's would map, which deduced mappings must not override. */
async function templateProperties(cluster: Cluster, index: string | undefined) {
  if (index === undefined) return undefined;
  const answer = await cluster
    .request<JsonObject>('POST', path`/_index_template/_simulate_index/${index}`)
    .catch((error: unknown) => (hasStatus(error, 400, 404) ? undefined : ignoreForbidden(error)));
  return valueAt(answer, 'template.mappings');
}

function deduceProperties({ mappings }: Plan, template: unknown) {
  const properties = new Map<string, JsonObject>();
  for (const [name, mapping] of mappings) {
    const parts = name.split('.');
    if (valueAt(template, parts.map((part) => `properties.${part}`).join('.'))) continue;
    for (let depth = 1; depth < parts.length; depth++) {
      properties.set(parts.slice(0, depth).join('.'), { type: 'object' });
    }
    properties.set(name, mapping);
  }
  return Object.fromEntries(properties);
}

/** The index that the transform would create. */
export async function designDestination(
  cluster: Cluster,
  id: string,
  plan: Plan,
): Promise<TransformPreview['generated_dest_index']> {
  const { source, dest, latest, settings } = plan.config;
  const deduces = settings?.deduce_mappings !== false;
  const template = deduces ? await templateProperties(cluster, dest?.index) : undefined;
  const keepsTemplates = valueAt(template, 'dynamic_templates') !== undefined;
  return {
    mappings: {
      _meta: {
        created_by: 'transform',
        _transform: { transform: id, runner: 'tidemark', creation_date_in_millis: Date.now() },
      },
      properties: deduces ? deduceProperties(plan, template) : {},
      dynamic_templates:
        deduces && latest && !keepsTemplates
          ? await latestTemplates(cluster, source.index).catch(ignoreForbidden)
          : undefined,
    },
    settings: { index: { number_of_shards: '1', auto_expand_replicas: '0-1' } },
    aliases: Object.fromEntries((dest?.aliases ?? []).map(({ alias }) => [alias, {}])),
  };
}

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
  const batch = 2000;
  for (let start = 0; start < ids.length; start += batch) {
    const { docs } = await cluster.request<{
      docs: Array<{ _id: string; found?: boolean; _source?: JsonObject; error?: unknown }>;
    }>('POST', path`/${index}/_mget`, {
      body: { ids: ids.slice(start, start + batch) },
      query: { _source: source },
    });
    for (const { _id, found, _source = {}, error } of docs) {
      if (error) throw new ClusterError(503, error, `Rows of [${index}] could not be read: `);
      if (found) rows.set(_id, _source);
    }
  }
  return rows;
}
