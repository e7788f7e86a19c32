import { normaliseNumber, parseNumber } from './numbers';
import type { Decimal } from './types';

const family = (sizes: Record<string, number>) =>
  new Map(
    Object.entries(sizes).flatMap(([names, size]) =>
      names.split(' ').map((name) => [name, size] as const),
    ),
  );

const NANOSECONDS = family({
  ns: 1,
  'us µs μs': 1e3,
  'ms msec': 1e6,
  's sec secs second seconds': 1e9,
  'm min mins minute minutes': 60e9,
  'h hr hrs hour hours': 3600e9,
  'd day days': 86_400e9,
});

const BYTES = {
  'B byte bytes': 1,
  ...{ 'kB KB kb': 1e3, 'MB mb': 1e6, 'GB gb': 1e9, 'TB tb': 1e12 },
  ...{ 'KiB Ki': 2 ** 10, 'MiB Mi': 2 ** 20, 'GiB Gi': 2 ** 30, 'TiB Ti': 2 ** 40 },
};

/** The units of one family convert into each other. An `m` is what the column's other units make it. */
const FAMILIES = [
  NANOSECONDS,
  family(BYTES),
  family({
    'B/s': 1,
    'kB/s KB/s': 1e3,
    'MB/s': 1e6,
    'GB/s': 1e9,
    'KiB/s': 2 ** 10,
    'MiB/s': 2 ** 20,
  }),
  family({ 'bps bit/s': 1, 'kbps Kbps kbit/s': 1e3, 'Mbps Mbit/s': 1e6, 'Gbps Gbit/s': 1e9 }),
  family({ mm: 1, cm: 10, m: 1e3, km: 1e6 }),
  family({ mg: 1, g: 1e3, kg: 1e6 }),
  family({ mW: 1, W: 1e3, kW: 1e6, MW: 1e9 }),
  family({ Wh: 1, kWh: 1e3, MWh: 1e6 }),
  family({ Hz: 1, kHz: 1e3, MHz: 1e6, GHz: 1e9 }),
  family({ Pa: 1, 'hPa mbar': 100, kPa: 1e3, bar: 1e5 }),
  family({ mV: 1, V: 1e3, kV: 1e6 }),
];

const OTHER_UNITS = /^([%‰]|°[CF]?|℃|dBm?|rpm|ppm|mph|[a-z]+\/[a-z]+)$/;
const QUANTITY = /^([-+−]?[\d.,'’\s]*\d)(\s?)([\p{L}%‰°℃][\p{L}/²³]{0,11})$/u;
/** As Go writes a duration: `1h2m3.5s`. */
const COMPOUND = /^(?=\d+[hm] ?\d)(?:(\d+)h ?)?(?:(\d+)m ?)?(?:(\d+(?:\.\d+)?)s)?$/;
const LONGEST = 40;
/** A column's unit is the commonest of this many, so that reading on cannot change it. */
const DECIDING = 200;

export interface Quantity {
  number: string;
  unit: string;
}

/** Letters right after a number must be a known unit: `12A` and `2xx` are names. */
export function splitUnit(value: unknown): Quantity | undefined {
  if (typeof value !== 'string' || value.length > LONGEST) return undefined;
  const text = value.trim();
  const [compound, hours = 0, minutes = 0, seconds = 0] = COMPOUND.exec(text) ?? [];
  if (compound) return { number: `${3600 * +hours + 60 * +minutes + +seconds}`, unit: 's' };
  const [, number, space, unit = ''] = QUANTITY.exec(text) ?? [];
  if (!number || !(normaliseNumber(number, 'point') ?? normaliseNumber(number, 'comma')))
    return undefined;
  const isKnown = OTHER_UNITS.test(unit) || FAMILIES.some((sizes) => sizes.has(unit));
  return isKnown || (space && !/^[ap]m$/i.test(unit)) ? { number, unit } : undefined;
}

/** NaN where one does not convert into the other. */
export function factor(from: string, to: string): number {
  if (from === to) return 1;
  const sizes = FAMILIES.find((one) => one.has(from) && one.has(to));
  return (sizes?.get(from) ?? NaN) / (sizes?.get(to) ?? NaN);
}

/** Like `parseNumber`, in the given unit. Only zero needs none. */
export function parseQuantity(value: unknown, unit: string, decimal: Decimal): number | undefined {
  const quantity = splitUnit(value);
  if (!quantity) return parseNumber(value, decimal) === 0 ? 0 : parseNumber(value, decimal) && NaN;
  const amount = parseNumber(quantity.number, decimal) ?? NaN;
  return quantity.unit === unit ? amount : +(amount * factor(quantity.unit, unit)).toPrecision(15);
}

/** Gathers the units of a column's values. */
export class UnitEvidence {
  private readonly counts = new Map<string, number>();
  private decided?: string;
  total = 0;

  add({ unit }: Quantity) {
    if (this.counts.size < DECIDING || this.counts.has(unit)) {
      this.counts.set(unit, (this.counts.get(unit) ?? 0) + 1);
    }
    if (++this.total === DECIDING) this.decided = this.unit;
  }

  get isDecided(): boolean {
    return this.decided !== undefined;
  }

  /** The commonest, or the smallest of those. */
  get unit(): string | undefined {
    if (this.decided) return this.decided;
    return [...this.counts].sort(
      ([a, inA], [b, inB]) => inB - inA || factor(a, b) - 1 || 0,
    )[0]?.[0];
  }

  /** How many values are in that unit, or in one that converts into it. */
  get fitting(): number {
    const { unit = '' } = this;
    return [...this.counts].reduce((sum, [one, count]) => sum + (factor(one, unit) ? count : 0), 0);
  }

  get isMixed(): boolean {
    return this.counts.size > 1;
  }
}
