import { isNumericFunction } from '../../../common/anomaly/functions';
import type { ModelForecast } from '../../../common/anomaly/results';
import { SECOND } from '../../../common/duration';
import { badRequest } from '../../../common/errors';
import type { JobState } from './job_state';
import { forecastOf } from './report/bounds';

const FORECASTS_PER_SLICE = 500;

function* forecastBatches({ runners, span, job }: JobState, id: string, times: Iterable<number>) {
  const header = { job_id: job.job_id, forecast_id: id, bucket_span: span / SECOND };
  let batch: ModelForecast[] = [];
  for (const { analyser, setup } of runners) {
    for (const bounds of analyser.forecast?.(times) ?? []) {
      if (batch.push(forecastOf(header, setup.detector, bounds)) < FORECASTS_PER_SLICE) continue;
      yield batch;
      batch = [];
    }
  }
  if (batch.length > 0) yield batch;
}

export function forecast(state: JobState, id: string, duration: number) {
  const { closedUntil: from, counts } = state.gatherer;
  const hasTimeSeries = state.job.analysis_config.detectors.some(
    (detector) => isNumericFunction(detector.function) && !detector.over_field_name,
  );
  if (!hasTimeSeries) {
    throw badRequest(
      'cannot forecast: population, rare, time and lat_long detectors have no time series',
    );
  }
  if (from === undefined || counts.events === 0) {
    throw badRequest('cannot forecast: the job has not analysed any data yet');
  }
  return forecastBatches(state, id, {
    *[Symbol.iterator]() {
      for (let time = from; time < from + duration; time += state.span) yield time;
    },
  });
}
