import { isJsonObject, stringifyJson } from '../../../common/json';

/** The finite number that a field value stands for, or NaN. */
export function toNumber(value: unknown): number {
  let number = NaN;
  if (typeof value === 'number') number = value;
  else if (typeof value === 'string') number = Number(value) || (value.trim() ? +value : NaN);
  else if (Array.isArray(value) && value.length === 1) number = toNumber(value[0]);
  else if (typeof value === 'bigint' || typeof value === 'boolean') number = Number(value);
  return Number.isFinite(number) ? number : NaN;
}

export function toText(value: unknown): string {
  if (typeof value === 'string') return value;
  return typeof value === 'object' ? stringifyJson(value) : String(value);
}

/** The distinct values of a field that may have none, one or several. */
export function toTexts(value: unknown): string[] {
  return [
    ...new Set(
      [value]
        .flat(8)
        .filter((one) => one != null)
        .map(toText),
    ),
  ];
}

/** A copy that does not keep alive the chunk of input from which the text was cut. */
export const detach = <T>(text: T): T => JSON.parse(JSON.stringify(text)) as T;

export type Point = [latitude: number, longitude: number];

function coordinatesOf(value: unknown): unknown[] {
  if (Array.isArray(value)) return [value[1], value[0]];
  if (isJsonObject(value)) {
    return value.coordinates ? coordinatesOf(value.coordinates) : [value.lat, value.lon];
  }
  if (typeof value !== 'string') return [];
  const wellKnown = /^\s*POINT\s*\(([^)]*)\)/i.exec(value)?.[1];
  return wellKnown ? coordinatesOf(wellKnown.trim().split(/\s+/)) : value.split(',');
}

/** The valid points in a field value. */
export function toPoints(value: unknown): Point[] {
  if (Array.isArray(value) && typeof value[0] !== 'number') return value.flatMap(toPoints);
  const [latitude = NaN, longitude = NaN] = coordinatesOf(value).map(toNumber);
  return Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180 ? [[latitude, longitude]] : [];
}
