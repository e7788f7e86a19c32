import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';

const SHARED = process.env.TIDEMARK_SHARED_DIR ?? resolve(__dirname, '../../../shared');

export const sharedPath = (...parts: string[]) => join(SHARED, ...parts);

/** A suite that reads the public data sets beside the checkout, and is skipped without them. */
export function describeWithSharedData(name: string, suite: () => void) {
  if (existsSync(SHARED)) describe(name, suite);
  else it.skip(`${name} (skipped: ${SHARED} is absent)`, () => undefined);
}
