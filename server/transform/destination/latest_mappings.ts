import { isJsonObject } from '../../../common/json';
import type { JsonObject } from '../../../common/json';
import type { DestinationMappings } from '../../../common/transform/responses';
import type { Cluster } from '../../cluster/cluster';
import { path } from '../../cluster/path';

/** Parameters that decide which values a field accepts. The others may name a missing analyzer. */
const KEPT = [
  'type',
  'format',
  'locale',
  'scaling_factor',
  'dims',
  'ignore_above',
  'ignore_malformed',
  'null_value',
  'enabled',
];

/** Types whose values are not in the documents, or that need more than their mapping. */
const SKIPPED = ['alias', 'join', 'percolator', 'semantic_text', 'passthrough'];

const childrenIn = (properties: unknown) =>
  Object.entries(isJsonObject(properties) ? properties : {}) as Array<[string, JsonObject]>;

function portable(mapping: JsonObject): JsonObject {
  // Each source index may hold its own constant.
  if (mapping.type === 'constant_keyword') return { type: 'keyword' };
  const kept = Object.fromEntries(Object.entries(mapping).filter(([key]) => KEPT.includes(key)));
  const fields = childrenIn(mapping.fields)
    .filter(([, field]) => field.type !== 'token_count')
    .map(([name, field]) => [name, portable(field)]);
  return fields.length > 0 ? { ...kept, fields: Object.fromEntries(fields) } : kept;
}

function* leaves(properties: unknown, prefix = ''): Generator<[string, JsonObject]> {
  for (const [name, mapping] of childrenIn(properties)) {
    const { type = 'object', enabled } = mapping;
    if (SKIPPED.includes(String(type))) continue;
    if (type !== 'object' || enabled === false)
      yield [prefix + name, { type, ...portable(mapping) }];
    yield* leaves(mapping.properties, `${prefix}${name}.`);
  }
}

/** Where the indices disagree, a mapping that takes the values of both. */
function reconcile(older: JsonObject, newer: JsonObject): JsonObject {
  if (older.type === newer.type && newer.type === 'date' && older.format !== newer.format) {
    const formats = [newer, older].flatMap(({ format }) =>
      String(format ?? 'strict_date_optional_time||epoch_millis').split('||'),
    );
    return { ...newer, format: [...new Set(formats)].join('||') };
  }
  if (older.type === newer.type) return newer;
  const allMatch = (family: RegExp) =>
    [older, newer].every(({ type }) => family.test(String(type)));
  if (allMatch(/^(long|integer|short|byte)$/)) return { type: 'long' };
  if (allMatch(/long|integer|short|byte|float|double/)) return { type: 'double' };
  return { type: 'keyword', ignore_above: 8191 };
}

/**
 * The source's mappings as dynamic templates, which map a field when it first appears. A source
 * may declare thousands of fields that its documents never use.
 */
export async function latestTemplates(
  cluster: Cluster,
  indices: string[],
): Promise<DestinationMappings['dynamic_templates']> {
  const byIndex = await cluster.request<Record<string, { mappings: JsonObject }>>(
    'GET',
    path`/${indices}/_mapping`,
  );
  const fields = new Map<string, JsonObject>();
  for (const index of Object.keys(byIndex).sort()) {
    for (const [name, mapping] of leaves(byIndex[index]?.mappings.properties)) {
      const older = fields.get(name);
      fields.set(name, older ? reconcile(older, mapping) : mapping);
    }
  }
  return [...fields].map(([name, mapping], i) => ({
    [`field_${i}`]: { path_match: name, mapping },
  }));
}
