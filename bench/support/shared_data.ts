import { resolve } from 'node:path';

/** The public data sets and tools beside the checkout. */
export const SHARED = process.env.TIDEMARK_SHARED_DIR ?? resolve(__dirname, '../../../shared');

/** The command that the shared scorers run. */
export const DETECT = `"${process.execPath}" "${resolve(__dirname, '../../bin/tidemark.js')}" detect --job {job} {csv}`;
