export { finish } from './sliced';
export { planSummaries } from './summary_plan';
export type * from './types';
