export const MEGABYTE = 2 ** 20;

export const inMegabytes = (bytes: number) =>
  `${(Math.ceil((10 * bytes) / MEGABYTE) / 10).toLocaleString('en')} MB`;

/** The bytes in a size such as `512mb`, or NaN. A bare number is megabytes. */
export function parseBytes(size: string | number): number {
  const [, amount, prefix] = /^(\d+(?:\.\d+)?)\s*(?:([kmgtp])b?|b)$/i.exec(`${size}`.trim()) ?? [];
  if (amount === undefined) return /^\d+$/.test(`${size}`) ? Number(size) * MEGABYTE : NaN;
  return Number(amount) * 1024 ** (prefix ? 'kmgtp'.indexOf(prefix.toLowerCase()) + 1 : 0);
}
