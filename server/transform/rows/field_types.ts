import { DATE_TYPES, KEYWORD_TYPES, NUMERIC_TYPES } from '../../../common/sources';
import type { SourceField } from '../../../common/sources';

export type SourceFields = Map<string, SourceField>;

export const INTEGER_TYPES = ['long', 'integer', 'short', 'byte'];

/** Types that need parameters or describe a time series, and the plain type that holds their values. */
const STAND_INS = new Map([
  ['scaled_float', 'double'],
  ['aggregate_metric_double', 'double'],
  ['histogram', 'double'],
  ['token_count', 'integer'],
  ['constant_keyword', 'keyword'],
  ['wildcard', 'keyword'],
  ['text', 'keyword'],
  ['flattened', 'keyword'],
  ['flat_object', 'keyword'],
]);

/** A type without parameters that can hold any value of the field, in whichever index. */
export function plainTypeOf(fields: SourceFields, name: unknown): string | undefined {
  const types = typeof name === 'string' ? fields.get(name)?.types : undefined;
  if (!types) return undefined;
  const [first = 'keyword', ...others] = types.map((type) => STAND_INS.get(type) ?? type);
  if (others.every((type) => type === first)) return first;
  const allIn = (family: string[]) => types.every((type) => family.includes(type));
  if (allIn(INTEGER_TYPES)) return 'long';
  if (allIn(NUMERIC_TYPES)) return 'double';
  if (allIn(DATE_TYPES)) return 'date';
  return allIn(KEYWORD_TYPES) ? 'keyword' : undefined;
}

export const isDateType = (type: string | undefined) => DATE_TYPES.includes(type ?? '');

export const isoDate = (millis: number) => new Date(millis).toISOString();
