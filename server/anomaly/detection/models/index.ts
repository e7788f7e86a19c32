import type { Feature } from '../features';
import type { LocalClock } from '../series';
import type { ModelType } from './model';
import { clockModels, locationModels } from './place_model';
import { populationModels } from './population_model';
import { timeSeriesModels } from './time_series_model';

export type * from './model';
export { populationModels };

export function modelTypeOf(
  { kind, side, period = 0 }: Feature,
  isPopulation: boolean,
  bucketSpanMs: number,
  clock: LocalClock,
): ModelType {
  if (kind === 'point') return locationModels();
  if (kind === 'time') return clockModels(period);
  const options = { bucketSpanMs, kind, side, clock };
  return isPopulation ? populationModels(options) : timeSeriesModels(options);
}
