/**
 * Anomaly detection as a pure computation: `createEngine`, `add` rows, `advance` to get results.
 * `Engine` in `types.ts` documents the interface.
 */
export { CounterRates, rowFieldsOf, type CounterSample } from './counter_rates';
export { createEngine, restoreEngine } from './engine';
export { measureSamples, type Sample } from './gather/samples';
export { estimateModelBytes } from './memory_estimate';
export { PeakTracker, renormalizationWindowOf, renormalized } from './renormalization';
export { unsupportedOptions } from './setup';
export { finish } from './sliced';
export { planSummaries } from './summary_plan';
export type * from './types';
export { toNumber, toPoints } from './values';
