import type { Decimal } from './types';

export const COLUMN_TYPES = [
  'date',
  'keyword',
  'text',
  'long',
  'double',
  'boolean',
  'ip',
  'geo_point',
] as const;

export type ColumnType = (typeof COLUMN_TYPES)[number];

/** How one column of a file becomes a field of an index. */
export interface Column {
  /** As the file has it. */
  name: string;
  field: string;
  type: ColumnType;
  timeFormat?: string;
  decimal?: Decimal;
  /** Of numbers that are written with one. They are stored in this. */
  unit?: string;
}

export type FieldDefinition = Pick<Column, 'field' | 'type' | 'timeFormat' | 'unit'>;

/** A key of a field's `meta`. Kibana gives plain `unit` its own meanings, such as minutes for `m`. */
export const UNIT_META = 'tidemark_unit';

const METADATA_FIELDS =
  /^_(id|index|source|type|routing|version|seq_no|primary_term|field_names|ignored|ignored_source|meta|tier|doc_count|nested_path|size|feature|data_stream_timestamp|tsid)(?=$|\.)/;

/** A name without what the cluster refuses: stray spaces and dots. */
export const cleanName = (name: string): string =>
  name
    .split('.')
    .map((part) => part.trim())
    .filter(Boolean)
    .join('.') || 'unnamed';

/** The field for a name at the top of a document, where the cluster keeps some for itself. */
export const topField = (name: string): string =>
  cleanName(name).replace(METADATA_FIELDS, 'original$&');

/** A distinct field for each name. A field cannot both hold values and have fields under it. */
export function fieldsFor(names: string[]): string[] {
  const wanted = names.map(topField);
  const taken = new Set(
    wanted.flatMap((field) => [...field.matchAll(/\./g)].map(({ index }) => field.slice(0, index))),
  );
  const parents = new Set(taken);
  return wanted.map((first) => {
    let field = parents.has(first) ? `${first}_value` : first;
    for (let copy = 2; taken.has(field); copy++) field = `${first}_${copy}`;
    taken.add(field);
    return field;
  });
}

function mappingOf({ type, timeFormat, unit }: FieldDefinition): object {
  if (unit) return { type, meta: { [UNIT_META]: unit } };
  if (type === 'text') return { type, fields: { keyword: { type: 'keyword', ignore_above: 256 } } };
  // Times are stored as ISO 8601, except those of access logs, which more lines may follow.
  return type === 'date' && timeFormat === 'access_log'
    ? { type, format: 'strict_date_optional_time||dd/MMM/yyyy:HH:mm:ss Z||epoch_millis' }
    : { type };
}

export const mappingsOf = (fields: FieldDefinition[]) => ({
  properties: Object.fromEntries(fields.map((field) => [field.field, mappingOf(field)])),
});
