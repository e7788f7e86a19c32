import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';

const SHARED = process.env.TIDEMARK_SHARED_DIR ?? resolve(__dirname, '../../../shared');

export const sharedPath = (...parts: string[]) => join(SHARED, ...parts);

const READ_BY_TESTS = ['nab', 'weblogs', 'elastic-results'].map((name) => sharedPath('data', name));

/** A suite that reads the data sets. A folder that was filled for the benchmarks lacks some. */
export function describeWithSharedData(name: string, suite: () => void) {
  const absent = READ_BY_TESTS.find((folder) => !existsSync(folder));
  if (absent) it.skip(`${name} (skipped: ${absent} is absent)`, () => undefined);
  else describe(name, suite);
}
