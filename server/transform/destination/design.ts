import escapeRegExp from 'lodash/escapeRegExp';
import { hasStatus } from '../../../common/errors';
import { valueAt } from '../../../common/json';
import type { JsonObject } from '../../../common/json';
import { NUMERIC_TYPES } from '../../../common/sources';
import {
  countFields,
  entriesOf,
  fieldsIn,
  holdsFields,
  isFlat,
  typeOf,
  UNINDEXED,
} from '../../../common/transform/mappings';
import type { DestinationMappings, TransformPreview } from '../../../common/transform/responses';
import type { Cluster } from '../../cluster/cluster';
import { ignoreForbidden } from '../../cluster/errors';
import { path } from '../../cluster/path';
import { loosestSettings, readStorage } from '../../sources';
import { ANY_KEY } from '../rows/bucket_names';
import { SCALAR_TYPES } from '../rows/field_types';
import { SET_ASIDE } from '../rows/misfits';
import type { Plan } from '../rows/plan';
import { latestMappings } from './latest_mappings';

interface Design {
  mappings: DestinationMappings;
  /** By flat name. */
  settings: Record<string, string>;
}

export interface IndexTemplate {
  mappings?: JsonObject;
  settings?: JsonObject;
}

const FIELD_LIMIT = 'index.mapping.total_fields.limit';
const DEPTH_LIMIT = 'index.mapping.depth.limit';
const NESTED_LIMIT = 'index.mapping.nested_fields.limit';
/** What the cluster allows by default. */
const DEFAULTS = { [FIELD_LIMIT]: 1000, [DEPTH_LIMIT]: 20, [NESTED_LIMIT]: 50 };
/** Room for the dots in the keys of buckets. */
const KEYED_DEPTH = 100;

/** What an index template of the user's would set, which a design must not override. */
export async function templateOf(cluster: Cluster, index: string | undefined) {
  if (index === undefined) return {};
  const answer = await cluster
    .request<{ template?: IndexTemplate }>('POST', path`/_index_template/_simulate_index/${index}`)
    .catch((error: unknown) => (hasStatus(error, 400, 404) ? undefined : ignoreForbidden(error)));
  return answer?.template ?? {};
}

/** The kinds of JSON value that the cluster may take a value of this type for. */
function guessesFor(type: string): string[] {
  if (NUMERIC_TYPES.includes(type)) return ['long', 'double'];
  if (type === 'boolean') return ['boolean'];
  if (type.startsWith('date')) return ['date', 'string', 'long'];
  return SCALAR_TYPES.includes(type) || type === 'geo_point' ? ['string', 'date'] : ['object'];
}

function designPivot({ mappings }: Plan, template: IndexTemplate): Design {
  const taken = fieldsIn(template.mappings ?? {});
  const properties = new Map<string, JsonObject>();
  const isKeyed = ([name]: Plan['mappings'][number]) => name.includes(ANY_KEY);
  for (const [name, mapping] of mappings.filter((one) => !isKeyed(one))) {
    if (taken.has(name)) continue;
    const parts = name.split('.');
    for (let depth = 1; depth < parts.length; depth++) {
      properties.set(parts.slice(0, depth).join('.'), { type: 'object' });
    }
    properties.set(name, mapping);
  }
  // The first template that matches wins, and a key may hold dots.
  const keyed = mappings.filter(isKeyed).sort(([a], [b]) => b.length - a.length);
  const templates = keyed.flatMap(([name, mapping]) =>
    guessesFor(typeOf(mapping)).map((match_mapping_type) => ({
      // A plain wildcard does not match a key that starts with `*`, as that of a range may.
      match_pattern: 'regex',
      path_match: `(?s)${name.split(ANY_KEY).map(escapeRegExp).join('.+')}`,
      match_mapping_type,
      mapping,
    })),
  );
  return {
    mappings: {
      properties: Object.fromEntries(properties),
      dynamic_templates:
        templates.length > 0 && !template.mappings?.dynamic_templates
          ? templates.map((one, i) => ({ [`field_${i}`]: one }))
          : undefined,
    },
    settings: keyed.length > 0 ? { [DEPTH_LIMIT]: String(KEYED_DEPTH) } : {},
  };
}

function without(properties: unknown, taken: Map<string, JsonObject>, prefix = '') {
  const kept = entriesOf(properties).flatMap(([name, mapping]): Array<[string, JsonObject]> => {
    const theirs = taken.get(prefix + name);
    if (!theirs) return [[name, mapping]];
    if (!holdsFields(theirs) || !holdsFields(mapping)) return [];
    const children = without(mapping.properties, taken, `${prefix}${name}.`);
    return [[name, { type: theirs.type, properties: children }]];
  });
  return Object.fromEntries(kept);
}

async function designLatest(
  cluster: Cluster,
  { config: { source, dest } }: Plan,
  { mappings: theirs = {} }: IndexTemplate,
): Promise<Design> {
  const indices = await readStorage(cluster, source.index);
  const settings = loosestSettings(indices ?? []);
  if (!indices || theirs.dynamic_templates) return { mappings: { properties: {} }, settings };
  const hasPipeline = dest?.pipeline !== undefined;
  const own = latestMappings(indices, hasPipeline || theirs.dynamic !== undefined);
  const mappings: DestinationMappings = {
    ...own,
    properties: without(own.properties, fieldsIn(theirs)),
  };
  // What a pipeline makes of a row is its author's to answer for.
  if (hasPipeline) return { mappings, settings };
  if (mappings.dynamic === undefined && !isFlat(own)) {
    mappings.dynamic_templates = [{ [SET_ASIDE]: { path_match: SET_ASIDE, mapping: UNINDEXED } }];
  }
  // A later index of the source may give a field another type, which health then reports.
  return { mappings, settings: { ...settings, 'index.mapping.ignore_malformed': 'true' } };
}

/** The design's settings, with limits that leave room to grow beyond its mappings. */
function withRoom({ mappings, settings }: Design, template: IndexTemplate) {
  const fields = [...fieldsIn(mappings)];
  const used = {
    [FIELD_LIMIT]: countFields(mappings) + countFields(template.mappings ?? {}),
    [DEPTH_LIMIT]: fields.reduce((most, [name]) => Math.max(most, name.split('.').length), 0),
    [NESTED_LIMIT]: fields.filter(([, { type }]) => type === 'nested').length,
  };
  const roomy = new Map(Object.entries(settings));
  for (const [name, usual] of Object.entries(DEFAULTS)) {
    const taken = used[name as keyof typeof used];
    const theirs = Number(valueAt(template.settings, name) ?? 0);
    const wanted = Math.max(Number(settings[name] ?? 0), taken > usual / 2 ? taken + usual : 0);
    if (wanted > Math.max(theirs, usual)) roomy.set(name, String(wanted));
    else roomy.delete(name);
  }
  return [...roomy].map(([name, value]) => [name.replace(/^index\./, ''), value]);
}

async function deduce(cluster: Cluster, plan: Plan) {
  const { dest, latest, settings } = plan.config;
  if (settings?.deduce_mappings === false) return { mappings: { properties: {} }, settings: {} };
  const template = await templateOf(cluster, dest?.index);
  const design = latest ? await designLatest(cluster, plan, template) : designPivot(plan, template);
  return { mappings: design.mappings, settings: Object.fromEntries(withRoom(design, template)) };
}

/** The index that the transform would create. */
export async function designDestination(
  cluster: Cluster,
  id: string,
  plan: Plan,
): Promise<TransformPreview['generated_dest_index']> {
  const { mappings, settings } = await deduce(cluster, plan);
  return {
    mappings: {
      _meta: {
        created_by: 'transform',
        _transform: { transform: id, runner: 'tidemark', creation_date_in_millis: Date.now() },
      },
      ...mappings,
    },
    settings: { index: { number_of_shards: '1', auto_expand_replicas: '0-1', ...settings } },
    aliases: Object.fromEntries((plan.config.dest?.aliases ?? []).map(({ alias }) => [alias, {}])),
  };
}
