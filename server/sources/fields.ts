import { createHash } from 'node:crypto';
import type { estypes } from '@elastic/elasticsearch';
import { FREE_KEY_TYPES, hasType, TEXT_TYPES } from '../../common/sources';
import type { SourceField } from '../../common/sources';
import type { Cluster, QueryParams } from '../cluster/cluster';
import { isMissingIndex } from '../cluster/errors';
import { resolveIndices, waitForShards } from '../cluster/indices';
import { path } from '../cluster/path';
import type { Indices } from '../cluster/search';

/** Keeps a request line well under the cluster's 4 kB. */
const LONGEST_FIELD_LIST = 2000;

export interface FieldOptions {
  runtimeMappings?: Record<string, unknown>;
  /** A search's `expand_wildcards` and `ignore_unavailable`. */
  indicesOptions?: QueryParams;
  /** Asks for these fields alone, which is cheap enough for every step of a job. */
  only?: string[];
  /** Leaves out the indices in which this query cannot match, such as those before a time. */
  indexFilter?: object;
}

type Capability = estypes.FieldCapsFieldCapability;
type Capabilities = Pick<estypes.FieldCapsResponse, 'indices' | 'fields'>;

/** `a.b.c` gives `a` and `a.b`. */
function prefixesOf(name: string): string[] {
  const parts = name.split('.');
  return parts.slice(1).map((_, i) => parts.slice(0, i + 1).join('.'));
}

const isDataType = ({ type, metadata_field }: Capability) =>
  !metadata_field && !type.startsWith('_') && !['object', 'nested', 'unmapped'].includes(type);

function describe(name: string, variants: Capability[], { fields }: Capabilities): SourceField {
  const nested = prefixesOf(name)
    .filter((prefix) => fields[prefix]?.nested)
    .pop();
  const metric = (['counter', 'gauge'] as const).find((kind) =>
    variants.some(({ time_series_metric }) => time_series_metric === kind),
  );
  const lastIndexOf = ({ indices = [] }: Capability) => [indices].flat().sort().at(-1) ?? '';
  return {
    name,
    types: variants.map(({ type }) => type),
    aggregatable: variants.every(({ aggregatable }) => aggregatable),
    ...(variants.length > 1 && {
      indexByType: Object.fromEntries(variants.map((one) => [one.type, lastIndexOf(one)])),
    }),
    ...(nested && { nested }),
    ...(metric && { metric }),
    ...(variants.some((one) => one.time_series_dimension) && { dimension: true }),
  };
}

/**
 * The fields that hold data in the indices behind a pattern, by name. An alias, a runtime field
 * of a mapping and a child of a passthrough object each stand under their own name and real type.
 */
export class SourceFields extends Map<string, SourceField> {
  /** The indices that the pattern stands for now, sorted. */
  readonly indices: string[];
  /** Whether any of them is a time-series index, so that `_tsid` names a document's series. */
  readonly hasTimeSeries: boolean;
  private readonly variants = new Map<string, Capability[]>();

  constructor(
    capabilities: Capabilities = { indices: [], fields: {} },
    runtimeMappings: Record<string, unknown> = {},
    readonly pattern: Indices = [],
  ) {
    super();
    this.indices = [capabilities.indices].flat().sort();
    this.hasTimeSeries = '_tsid' in capabilities.fields;
    for (const [name, byType] of Object.entries(capabilities.fields)) {
      const variants = Object.values(byType).filter(isDataType);
      if (variants.length === 0 || name === '_doc_count') continue;
      this.set(name, describe(name, variants, capabilities));
      this.variants.set(name, variants);
    }
    for (const [name, mapping] of Object.entries(runtimeMappings)) {
      const { type, fields: parts } = (mapping ?? {}) as { type?: unknown; fields?: object };
      this.addRuntime(name, type);
      for (const [part, one] of Object.entries(parts ?? {})) {
        this.addRuntime(`${name}.${part}`, one?.type);
      }
    }
  }

  private addRuntime(name: string, type: unknown) {
    const runtime = this.has(name) ? 'shadows' : 'new';
    this.set(name, { name, types: [String(type)], aggregatable: true, runtime });
  }

  /** Changes when an index comes or goes, or when one of these fields is mapped anew. */
  get signature(): string {
    const fields = [...this.keys()].sort().map((name) => {
      const { types = [], aggregatable, nested, metric } = this.get(name) ?? {};
      return [name, [...types].sort(), aggregatable, nested, metric];
    });
    const hash = createHash('sha256').update(JSON.stringify([this.indices, fields]));
    return hash.digest('base64url').slice(0, 16);
  }

  /** As `get`, and also knows `_index` and the keys of a flattened object. */
  find(name: string): SourceField | undefined {
    if (name === '_index') return { name, types: ['_index'], aggregatable: true };
    if (this.has(name)) return this.get(name);
    const holder = this.ancestorsOf(name).find((field) => hasType(field, FREE_KEY_TYPES));
    return holder && { ...holder, name };
  }

  /** The text of which this is a multi-field, as `message` is for `message.keyword`. */
  textBehind(name: string): SourceField | undefined {
    const parent = this.ancestorsOf(name).pop();
    return parent && hasType(parent, TEXT_TYPES) ? parent : undefined;
  }

  /** The intervals, such as `1h`, to which any of the indices were downsampled. */
  downsampledTo(timeField: string): string[] {
    return this.metaOf(timeField, 'fixed_interval');
  }

  /** The values that the indices give a key of the field's `meta`. */
  metaOf(name: string, key: string): string[] {
    return this.variants.get(name)?.flatMap(({ meta }) => meta?.[key] ?? []) ?? [];
  }

  private ancestorsOf(name: string): SourceField[] {
    return prefixesOf(name).flatMap((prefix) => this.get(prefix) ?? []);
  }
}

function fieldList(only: string[] | undefined): string {
  if (!only || only.some((name) => name.includes(','))) return '*';
  const list = [...new Set(['_tsid', ...only, ...only.flatMap(prefixesOf)])].join(',');
  return new URLSearchParams({ list }).toString().length > LONGEST_FIELD_LIST ? '*' : list;
}

/** The named indices that exist, for a job that was told to ignore the others. */
async function availableIndices(cluster: Cluster, names: string[]): Promise<string[]> {
  const resolved = await Promise.all(names.map((name) => resolveIndices(cluster, name)));
  return names.filter((name, i) => {
    return name.startsWith('-') || Object.values(resolved[i] ?? {}).flat().length > 0;
  });
}

/** One request, which takes only the `read` privilege. A missing index is the cluster's 404. */
export async function readFields(
  cluster: Cluster,
  indices: Indices,
  { runtimeMappings, indicesOptions = {}, only, indexFilter }: FieldOptions = {},
): Promise<SourceFields> {
  const query = { expand_wildcards: indicesOptions.expand_wildcards, fields: fieldList(only) };
  const body = indexFilter && { index_filter: indexFilter };
  async function read(names: Indices): Promise<Capabilities> {
    const ask = () =>
      cluster.request<Capabilities>(body ? 'POST' : 'GET', path`/${names}/_field_caps`, {
        query,
        body,
      });
    const answer = await ask();
    // An index whose shards are starting is left out, on OpenSearch without a word.
    const isWhole = answer.indices.length > 0 && !('failures' in answer);
    return isWhole ? answer : waitForShards(cluster, names).then(ask);
  }
  const capabilities = await read(indices).catch(async (error: unknown) => {
    if (!indicesOptions.ignore_unavailable || !isMissingIndex(error)) throw error;
    const available = await availableIndices(cluster, [indices].flat());
    return available.length > 0 ? read(available) : undefined;
  });
  return new SourceFields(capabilities, runtimeMappings, indices);
}
