import { multiBucketImpact } from '../../../../common/anomaly/multi_bucket';
import type { Value } from '../features';
import { SeriesModel, type SeriesOptions } from '../series';
import type { Model, ModelType } from './model';

class TimeSeriesModel implements Model {
  constructor(private readonly series: SeriesModel) {}

  get sizeBytes() {
    return this.series.sizeBytes;
  }

  assess(time: number, value: Value) {
    const { probability, typical, condition, isAmiss } = this.series.assess(time, value[0]!);
    return { probability, typical: [typical], condition, isAmiss };
  }

  explain(time: number, value: Value) {
    const { singleBucketProbability, multiBucketProbability } = this.series.assess(time, value[0]!);
    return {
      multi_bucket_impact: multiBucketImpact(singleBucketProbability, multiBucketProbability),
      anomaly_score_explanation: this.series.explain(time, value[0]!),
    };
  }

  learn(time: number, value: Value) {
    return this.series.learn(time, value[0]!);
  }

  expect(time: number) {
    return this.series.forecast(time);
  }

  save() {
    return this.series.save();
  }
}

export const timeSeriesModels = (options: SeriesOptions): ModelType => ({
  maxBytes: 16 * 1024,
  create: (saved) =>
    new TimeSeriesModel(
      typeof saved === 'string' ? SeriesModel.restore(options, saved) : new SeriesModel(options),
    ),
});
