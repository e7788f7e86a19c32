import type { Watches } from './alerts/watching/jobs';
import { anomalyWatch } from './anomaly/watch';
import { rollupWatch } from './rollup/watch';
import { transformWatch } from './transform/watch';

/** Features do not import each other, so alerts are handed this. */
export const WATCHES: Watches = [anomalyWatch, rollupWatch, transformWatch];
