import type { Detector } from '../../../../common/anomaly/job_config';
import type { ModelForecast, ModelPlot } from '../../../../common/anomaly/results';
import { splitFieldsFor, type Bounds } from '../analysers/analyser';

type Header = Pick<ModelPlot, 'job_id' | 'bucket_span'>;

export function plotOf(header: Header, detector: Detector, bounds: Bounds): ModelPlot {
  const plot: ModelPlot = {
    result_type: 'model_plot',
    job_id: header.job_id,
    timestamp: bounds.time,
    bucket_span: header.bucket_span,
    detector_index: detector.detector_index,
    model_feature: bounds.label,
    model_lower: bounds.expectation.lower,
    model_upper: bounds.expectation.upper,
    model_median: bounds.expectation.typical,
  };
  if (bounds.actual !== undefined) plot.actual = bounds.actual;
  return Object.assign(plot, splitFieldsFor(detector, bounds.path));
}

export function forecastOf(
  header: Header & { forecast_id: string },
  detector: Detector,
  bounds: Bounds,
): ModelForecast {
  const forecast: ModelForecast = {
    result_type: 'model_forecast',
    job_id: header.job_id,
    forecast_id: header.forecast_id,
    timestamp: bounds.time,
    bucket_span: header.bucket_span,
    detector_index: detector.detector_index,
    model_feature: bounds.label,
    forecast_lower: bounds.expectation.lower,
    forecast_upper: bounds.expectation.upper,
    forecast_prediction: bounds.expectation.typical,
  };
  return Object.assign(forecast, splitFieldsFor(detector, bounds.path));
}
