import { isJsonObject, type JsonObject } from '../json';
import { quote } from './bad_rows';
import { cleanCell, isGeoPoint } from './cells';
import { fitsLong } from './column_evidence';
import { cleanName, topField, type Column } from './columns';
import { isMissing, normaliseNumber, parseNumber } from './numbers';
import { ACCESS_LOG_TIME } from './time_evidence';
import { timeParser } from './times';
import type { Decimal, Row } from './types';
import { parseQuantity } from './units';

/** Gives undefined for a value that is not of the column's type. */
type Convert = (value: unknown) => unknown;

const BOOLEANS = new Map([
  ...['true', 'yes', 'y', '1'].map((word) => [word, true] as const),
  ...['false', 'no', 'n', '0'].map((word) => [word, false] as const),
]);

const TYPE_NAMES: Partial<Record<Column['type'], string>> = {
  date: 'a time',
  long: 'a whole number',
  double: 'a number',
  boolean: 'true or false',
};

function toLong(value: unknown, decimal: Decimal): number | bigint | undefined {
  const number = parseNumber(value, decimal);
  if (Number.isSafeInteger(number)) return number;
  const digits = normaliseNumber(String(value), decimal) ?? '';
  return /^-?\d+$/.test(digits) && fitsLong(digits) ? BigInt(digits) : undefined;
}

function toDate({ timeFormat = 'auto' }: Column, timeZone: string | undefined): Convert {
  const parse = timeParser(timeFormat, timeZone);
  return (value) => {
    const time = parse(value);
    if (Number.isNaN(time)) return undefined;
    const isKept = timeFormat === 'access_log' && ACCESS_LOG_TIME.test(String(value));
    return isKept ? value : new Date(time).toISOString();
  };
}

function converterFor(column: Column, timeZone: string | undefined): Convert {
  const { type, unit, decimal = 'point' } = column;
  if (type === 'date') return toDate(column, timeZone);
  if (unit && (type === 'long' || type === 'double')) {
    const fits = type === 'long' ? Number.isSafeInteger : Number.isFinite;
    return (value) => [parseQuantity(value, unit, decimal)].find(fits);
  }
  if (type === 'long') return (value) => toLong(value, decimal);
  if (type === 'boolean') return (value) => BOOLEANS.get(String(value).trim().toLowerCase());
  if (type !== 'double') return (value) => value;
  return (value) => {
    const number = parseNumber(value, decimal);
    return Number.isFinite(number) ? number : undefined;
  };
}

/** Turns rows into documents whose values fit their columns' types. */
export class DocumentBuilder {
  private readonly columns: Array<Column & { convert: Convert }>;
  private readonly byName: Map<string, Column & { convert: Convert }>;
  private problem?: string;
  private lacksRequired = false;

  constructor(
    columns: Column[],
    timeZone?: string,
    private readonly requiredColumn?: string,
  ) {
    this.columns = columns.map((column) => ({
      ...column,
      convert: converterFor(column, timeZone),
    }));
    this.byName = new Map(this.columns.map((column) => [column.name, column]));
  }

  /** Has a column's numbers converted to another unit than its own. */
  storeIn(name: string, unit: string): void {
    const column = this.byName.get(name);
    if (column) column.convert = converterFor({ ...column, type: 'double', unit }, undefined);
  }

  /** The document, or the reason why the row cannot be one. */
  build(row: Row): JsonObject | string {
    this.problem = undefined;
    this.lacksRequired = this.requiredColumn !== undefined;
    const document = Array.isArray(row) ? this.fromCells(row) : this.fromObject(row, '', '');
    if (Object.keys(document).length === 0) this.problem ??= 'the row has no values';
    return this.problem ?? (this.lacksRequired ? `[${this.requiredColumn}] is empty` : document);
  }

  private fromCells(cells: string[]): JsonObject {
    const document: JsonObject = Object.create(null);
    this.columns.forEach(({ name, field }, index) => {
      const value = this.fromLeaf(cleanCell(cells[index]), name);
      if (value != null) document[field] = value;
    });
    return document;
  }

  private fromObject(object: JsonObject, parentPath: string, parentField: string): JsonObject {
    const document: JsonObject = Object.create(null);
    for (const [key, value] of Object.entries(object)) {
      const path = parentPath + key;
      const known = typeof value === 'string' && this.byName.get(path);
      if (known) {
        document[known.field.slice(parentField.length)] = this.fromLeaf(value, path);
        continue;
      }
      const ownKey = parentPath ? cleanName(key) : topField(key);
      const isLeaf = !isJsonObject([value].flat()[0]) || isGeoPoint(value);
      const leafField = isLeaf ? this.byName.get(path)?.field : undefined;
      const converted = this.fromValue(value, path, parentField + ownKey);
      document[leafField?.slice(parentField.length) ?? ownKey] = converted;
    }
    return document;
  }

  private fromValue(value: unknown, path: string, field: string): unknown {
    if (Array.isArray(value)) return value.map((item) => this.fromValue(item, path, field));
    return isJsonObject(value) && !isGeoPoint(value)
      ? this.fromObject(value, `${path}.`, `${field}.`)
      : this.fromLeaf(value, path);
  }

  private fromLeaf(value: unknown, name: string): unknown {
    const column = this.byName.get(name);
    if (value == null || !column) return value;
    if (column.type !== 'keyword' && column.type !== 'text' && isMissing(value)) return null;
    if (name === this.requiredColumn) this.lacksRequired = false;
    const converted = column.convert(value);
    if (converted === undefined) {
      const unit = column.unit ? ` in ${column.unit}` : '';
      this.problem ??= `${quote(value)} in [${name}] is not ${TYPE_NAMES[column.type]}${unit}`;
    }
    return converted;
  }
}
