import { hasStatus, messageOf } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import { aggregationTree, flattenTree } from '../../../common/transform/aggregations';
import type { TransformConfig } from '../../../common/transform/config';
import { entriesOf, fieldsIn, holdsFields, typeOf } from '../../../common/transform/mappings';
import type { DestinationMappings } from '../../../common/transform/responses';
import { RejectedWrite } from '../../cluster/bulk';
import type { Cluster } from '../../cluster/cluster';
import { path } from '../../cluster/path';
import { describeTypes } from '../../sources';
import { deducedMappings } from '../rows/misfits';
import type { Plan } from '../rows/plan';
import { designDestination } from './design';
import { canHold } from './merge_fields';

/* A destination is mapped once, for the source as it then is. These keep up with later changes. */

const putMapping = (cluster: Cluster, index: string, body: object) =>
  cluster.request('PUT', path`/${index}/_mapping`, { body });

/** The source field from which a field of the rows takes its type. */
function originOf({ config, groups, fields }: Plan, name: string) {
  if (config.latest) return fields.get(name);
  const last = name.slice(name.lastIndexOf('.') + 1);
  const aggregations = flattenTree(aggregationTree(config.pivot?.aggregations ?? {}));
  const field =
    groups.find((group) => group.name === name)?.options.field ??
    aggregations.find((node) => node.name === name || node.name === last)?.body.field;
  return fields.get(String(field));
}

function describeMismatch(plan: Plan, name: string, actual: JsonObject, wanted: JsonObject) {
  const origin = originOf(plan, name);
  const shown = (one: JsonObject) => `[${typeOf(one)}]${one.format ? ` as [${one.format}]` : ''}`;
  const source =
    origin && origin.types.length > 1
      ? `[${origin.name}] is ${describeTypes(origin)}`
      : `the source now needs ${shown(wanted)}`;
  return `Field [${name}] is ${shown(actual)} in the destination, but ${source}.`;
}

/** What the destination lacks of the wanted mappings, and where it contradicts them. */
function compare(plan: Plan, actual: DestinationMappings, wanted: DestinationMappings) {
  const mapped = fieldsIn(actual);
  // Older destinations have a template for each field of the source instead.
  const awaited = new Set(
    (actual.dynamic_templates ?? []).flatMap(Object.values).map(({ path_match }) => path_match),
  );
  const mismatches: string[] = [];
  function lacking(properties: unknown, prefix: string): Record<string, JsonObject> | undefined {
    const found = entriesOf(properties).flatMap(([part, mapping]): Array<[string, JsonObject]> => {
      const name = prefix + part;
      const there = mapped.get(name);
      if (holdsFields(mapping) && (!there || holdsFields(there))) {
        const children = lacking(mapping.properties, `${name}.`);
        const { properties: _, ...own } = there ?? mapping;
        return children && !(awaited.has(name) && !there)
          ? [[part, { ...own, properties: children }]]
          : [];
      }
      if (!there) return awaited.has(name) ? [] : [[part, mapping]];
      if (!canHold(there, mapping)) mismatches.push(describeMismatch(plan, name, there, mapping));
      return [];
    });
    return found.length > 0 ? Object.fromEntries(found) : undefined;
  }
  return { properties: lacking(wanted.properties, ''), mismatches };
}

/**
 * Maps the fields that the source has gained, before any row can have their types guessed.
 * Gives a sentence for each field that the destination cannot index as the source does.
 */
export async function followSource(cluster: Cluster, id: string, plan: Plan): Promise<string[]> {
  const index = plan.config.dest?.index;
  const actual = await deducedMappings(cluster, plan.config);
  if (!actual || index === undefined) return [];
  const { mappings: wanted } = await designDestination(cluster, id, plan);
  const { properties, mismatches } = compare(plan, actual, wanted);
  // A pipeline may have mapped a field otherwise on purpose.
  const problems = plan.config.dest?.pipeline ? [] : mismatches;
  if (!properties) return problems;
  try {
    await putMapping(cluster, index, { properties });
    return problems;
  } catch (error) {
    if (!hasStatus(error, 400, 403)) throw error;
    return [...problems, `New fields of the source could not be mapped: ${messageOf(error)}.`];
  }
}

/** Has a destination that has run out of fields store further ones unmapped. True if it now does. */
export async function stopMapping(cluster: Cluster, config: TransformConfig, error: unknown) {
  if (!(error instanceof RejectedWrite) || !/Limit of total fields/.test(error.message)) {
    return false;
  }
  const mappings = await deducedMappings(cluster, config);
  if (!mappings || String(mappings.dynamic) === 'false') return false;
  await putMapping(cluster, config.dest.index, { dynamic: false });
  return true;
}

const MISFIT = /failed to parse field \[(.+?)] of type \[(float|long|date)]/;

/**
 * A script's field is typed by its first value, and a later one may be 1e300, "Infinity" or a word.
 * Has a field that has just refused one store them unindexed, and gives its name if it now does.
 */
export async function tolerateMisfits(cluster: Cluster, plan: Plan, error: unknown) {
  const [, name, type] = (error instanceof RejectedWrite && MISFIT.exec(error.message)) || [];
  const { pivot, dest } = plan.config;
  if (!name || !pivot || !dest?.index || plan.mappings.some(([typed]) => typed === name)) return;
  const mappings = await deducedMappings(cluster, plan.config);
  const mapping = mappings && (fieldsIn(mappings).get(name) ?? { type });
  if (!mapping || mapping.ignore_malformed) return;
  const properties = { [name]: { ...mapping, ignore_malformed: true } };
  await putMapping(cluster, dest.index, { properties });
  return name;
}
