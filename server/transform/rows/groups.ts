import { isIP } from 'node:net';
import toFinite from 'lodash/toFinite';
import { INTEGER_TYPES, NUMERIC_TYPES } from '../../../common/sources';
import type { TransformDraft } from '../../../common/transform/config';
import { describeGroup } from '../../../common/transform/group_by';
import type { GroupOptions, GroupType } from '../../../common/transform/group_by';
import type { SourceFields } from '../../sources';
import { asDouble } from './doubles';
import { isDateType, plainTypeOf, withinType, writtenDate } from './field_types';
import { tileShape } from './geo';

export type KeyPart = string | number | bigint | boolean | null;

/** An entity: one part for each group, in the order of the plan's groups. */
export type Key = KeyPart[];

export interface Group {
  name: string;
  type: GroupType;
  options: GroupOptions;
  /** Undefined unless the key is a field's own value, so that a query can find its documents. */
  source?: { field: string; types: string[]; isRuntime: boolean };
  /** The type in the destination, if it can be deduced. */
  mapping?: string;
  toValue(part: KeyPart): unknown;
}

/** Histograms lead, as in Elasticsearch: their documents tend to lie together on disk. */
const ORDER: GroupType[] = ['date_histogram', 'histogram', 'terms', 'geotile_grid'];

function mappingOf(type: GroupType, options: GroupOptions, fields: SourceFields) {
  if (type === 'geotile_grid') return 'geo_shape';
  if (type === 'date_histogram') return 'date';
  const sourceType = options.script ? undefined : plainTypeOf(fields, options.field);
  if (type === 'terms') return options.script ? 'keyword' : sourceType;
  if (isDateType(sourceType)) return 'date';
  // A bucket may start between two whole numbers, or below the least that a small type holds.
  if (!INTEGER_TYPES.includes(sourceType ?? '') || !Number.isInteger(Number(options.interval))) {
    return 'double';
  }
  return sourceType === 'long' ? 'long' : 'integer';
}

function valueWriter(type: GroupType, mapping: string | undefined, datesAsMillis: boolean) {
  const isFloating = ['double', 'float', 'half_float'].includes(mapping ?? '');
  const writesDates = isDateType(mapping) && !datesAsMillis;
  return (part: KeyPart) => {
    if (type === 'geotile_grid' && part !== null) return tileShape(String(part));
    // The bucket of the very largest doubles starts at "Infinity".
    if (isFloating && typeof part === 'string') return toFinite(part);
    if (typeof part !== 'number' && typeof part !== 'bigint') return part;
    if (writesDates) return writtenDate(part);
    if (typeof part === 'bigint') return part;
    return isFloating ? asDouble(part) : withinType(mapping, part);
  };
}

function groupsIn({ pivot, latest }: TransformDraft) {
  if (pivot) {
    return Object.entries(pivot.group_by)
      .map(([name, group]) => ({ name, ...describeGroup(group) }))
      .sort((a, b) => ORDER.indexOf(a.type) - ORDER.indexOf(b.type));
  }
  return (latest?.unique_key ?? []).map((field) => ({
    name: field,
    type: 'terms' as const,
    options: { field, missing_bucket: true } as GroupOptions,
  }));
}

export function planGroups(config: TransformDraft, fields: SourceFields): Group[] {
  const { source, settings } = config;
  return groupsIn(config).map(({ name, type, options }) => {
    const field = options.script ? undefined : fields.get(options.field ?? '');
    const mapping = mappingOf(type, options, fields);
    return {
      name,
      type,
      options,
      source: field && {
        field: field.name,
        types: field.types,
        isRuntime: Object.hasOwn(source.runtime_mappings ?? {}, field.name),
      },
      mapping,
      toValue: valueWriter(type, mapping, settings?.dates_as_epoch_millis === true),
    };
  });
}

/** Whether the group could have given this part, so that a query for it will not be refused. */
export function fits({ type, source }: Group, part: KeyPart): boolean {
  if (part === null || !source) return true;
  if (type === 'geotile_grid') return /^\d+\/\d+\/\d+$/.test(String(part));
  if (type !== 'terms') return typeof part === 'number';
  if (source.types.includes('ip')) return isIP(String(part)) !== 0;
  if (source.types.includes('boolean')) return typeof part === 'boolean';
  const isNumeric = source.types.some((one) => NUMERIC_TYPES.includes(one) || isDateType(one));
  return isNumeric === (typeof part !== 'string');
}
