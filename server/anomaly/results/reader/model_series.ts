import type { Entity, SeriesPoint } from '../../../../common/anomaly/explorer';
import type { Detector } from '../../../../common/anomaly/job_config';
import { allOf } from '../../../cluster/search';
import { during, exists, noneOf, ofSeries, ofType, term } from './clauses';
import type { Clause } from './clauses';
import type { PointGrid } from './point_grid';
import type { Metric, ResultsSearch } from './results_search';

/** What a job stored of its model: the bounds it had, and those it forecasts. */

const avg = (field: string) => ({ avg: { field } });

/** Elasticsearch plots bounds of zero until it has a model. */
const HAS_MODEL = noneOf(allOf(term('model_lower', 0), term('model_upper', 0)));

/** `metric` models the mean, the minimum and the maximum. The line is the mean. */
const ofMainFeature = (detector: Detector): Clause =>
  detector.function === 'metric' ? { wildcard: { model_feature: '*mean*' } } : undefined;

interface Plot {
  own: { actual: Metric };
  model: { lower: Metric; upper: Metric };
}

/** The points that have a model plot. With `only`, just the buckets that start at those times. */
export async function readModelPlot(
  results: ResultsSearch,
  detector: Detector,
  entities: Entity[],
  grid: PointGrid,
  only?: number[],
): Promise<Map<number, SeriesPoint>> {
  // The bounds of a population belong to none of its members.
  const member = entities.filter(({ field }) => field === detector.over_field_name);
  const group = entities.filter((entity) => !member.includes(entity));
  const when = only ? { terms: { timestamp: only.map(String) } } : during(grid);
  const plots = [ofType('model_plot'), when, ofMainFeature(detector), ...ofSeries(detector, group)];
  const own = allOf(exists('actual'), ...ofSeries(detector, member));
  const found = await results.perPoint<Plot>(plots, grid, {
    own: { filter: own, aggs: { actual: avg('actual') } },
    model: { filter: HAS_MODEL, aggs: { lower: avg('model_lower'), upper: avg('model_upper') } },
  });
  const points = found.map(({ key, own, model }) => ({
    time: key,
    actual: own.actual.value,
    lower: model.lower.value ?? undefined,
    upper: model.upper.value ?? undefined,
  }));
  return new Map(points.map((point) => [point.time, point]));
}

export async function readForecast(
  results: ResultsSearch,
  detector: Detector,
  entities: Entity[],
  grid: PointGrid,
  forecastId: string,
): Promise<SeriesPoint[]> {
  const aggs = {
    prediction: avg('forecast_prediction'),
    lower: avg('forecast_lower'),
    upper: avg('forecast_upper'),
  };
  const ofForecast = [ofType('model_forecast'), term('forecast_id', forecastId), during(grid)];
  const clauses = [...ofForecast, ofMainFeature(detector), ...ofSeries(detector, entities)];
  const found = await results.perPoint<Record<keyof typeof aggs, Metric>>(clauses, grid, aggs);
  return found.map(({ key, prediction, lower, upper }) => ({
    time: key,
    actual: prediction.value,
    lower: lower.value ?? undefined,
    upper: upper.value ?? undefined,
  }));
}
