/** An index, alias or data stream that a job can read. */
export interface SourceName {
  name: string;
  kind: 'index' | 'alias' | 'data_stream';
}

export interface SourceField {
  name: string;
  /** Several where the indices disagree. */
  types: string[];
  aggregatable: boolean;
}

export const DATE_TYPES = ['date', 'date_nanos'];
export const KEYWORD_TYPES = ['keyword', 'constant_keyword', 'wildcard'];
export const NUMERIC_TYPES = [
  'long',
  'integer',
  'short',
  'byte',
  'unsigned_long',
  'double',
  'float',
  'half_float',
  'scaled_float',
];

export const hasType = (field: SourceField, types: string[]) =>
  field.types.every((type) => types.includes(type));
