/** A value for each slot, or NaN. */
export type Curve = (slot: number) => number;

/** Room for a week of hours. */
const scratch = new Float64Array(7 * 24);

export const modulo = (value: number, period: number) =>
  value - Math.floor(value / period) * period;

/** The median of a curve at `count` slots, from `last` backwards in steps of `stride`. */
function medianOf(curve: Curve, last: number, count: number, stride = 1): number {
  let found = 0;
  for (let i = 0; i < count; i++) {
    const value = curve(last - i * stride);
    if (Number.isNaN(value)) continue;
    // Sorting by insertion is the fastest for so few.
    let place = found++;
    for (; place > 0 && scratch[place - 1]! > value; place--) scratch[place] = scratch[place - 1]!;
    scratch[place] = value;
  }
  return found > 0 ? (scratch[(found - 1) >> 1]! + scratch[found >> 1]!) / 2 : NaN;
}

/** Forecasts made from the history before `origin`, for a day of `day` slots. */
export function simpleForecasts(history: Curve, origin: number, day: number): Curve[] {
  const week = 7 * day;
  const level = medianOf(history, origin - 1, week);
  const profile: number[] = [];
  for (let i = 0; i < day; i++) profile.push(medianOf(history, origin - day + i, 7, day));

  const flat: Curve = () => level;
  const usualDay: Curve = (slot) => profile[modulo(slot - origin, day)]!;
  const yesterday: Curve = (slot) => history(origin - day + modulo(slot - origin, day));
  const lastWeek: Curve = (slot) => history(origin - week + modulo(slot - origin, week));
  const weekBefore: Curve = (slot) => history(slot - week);

  /** A shape, moved by how far the latest values lay from what it would have said of them. */
  const moved = (shape: Curve, slots: number, earlier = shape): Curve => {
    const shift = medianOf((slot) => history(slot) - earlier(slot), origin - 1, slots);
    return (slot) => shape(slot) + shift;
  };
  return [
    flat,
    moved(flat, day),
    usualDay,
    moved(usualDay, day),
    moved(usualDay, Math.ceil(day / 4)),
    yesterday,
    lastWeek,
    moved(lastWeek, day, weekBefore),
  ];
}
