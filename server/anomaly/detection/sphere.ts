import type { Point } from './values';

/** A direction from the centre of a sphere. */
export type Vector = [number, number, number];

const RADIANS_PER_DEGREE = Math.PI / 180;

export function toVector([latitude, longitude]: readonly number[]): Vector {
  const [north, east] = [latitude! * RADIANS_PER_DEGREE, longitude! * RADIANS_PER_DEGREE];
  return [Math.cos(north) * Math.cos(east), Math.cos(north) * Math.sin(east), Math.sin(north)];
}

/** To a millionth of a degree, which is about 10 cm. */
export function toPoint([x, y, z]: Vector): Point {
  const degrees = (radians: number) => Math.round((radians / RADIANS_PER_DEGREE) * 1e6) / 1e6 || 0;
  return [degrees(Math.atan2(z, Math.hypot(x, y))), degrees(Math.atan2(y, x))];
}

/** The straight distance between two unit vectors, which orders pairs as their angle does. */
export const chordBetween = (a: Vector, b: Vector) =>
  Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);

export const angleOfChord = (chord: number) => 2 * Math.asin(Math.min(chord / 2, 1));
