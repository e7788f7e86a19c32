import type { SensitivityStep } from '../../../common/anomaly/drafts';
import type { AnomalyRecord } from '../../../common/anomaly/results';
import {
  convertScore,
  DEFAULT_SENSITIVITY,
  type Sensitivity,
} from '../../../common/anomaly/sensitivity';
import { SEVERITY_THRESHOLDS } from '../../../common/anomaly/severity';
import { PeakTracker, renormalizationWindowOf, renormalized } from '../detection';
import type { BucketResults, EngineJob, Renormalization } from '../detection';

/** Follows a job's results, and gives the scores that it would have at another sensitivity. */
export class OtherSensitivity {
  private readonly peaks: PeakTracker;
  private readonly renormalizations: Renormalization[] = [];

  constructor(
    private readonly job: EngineJob,
    private readonly sensitivity: Sensitivity,
  ) {
    this.peaks = new PeakTracker(renormalizationWindowOf(job));
  }

  add({ bucket, records }: BucketResults): void {
    if (bucket.is_interim || records.length === 0) return;
    const worst = records.reduce((most, record) => Math.max(most, this.initialScoreOf(record)), 0);
    const renormalization = this.peaks.observe({ ...bucket, initial_anomaly_score: worst });
    if (renormalization) this.renormalizations.push(renormalization);
  }

  summarize(records: readonly AnomalyRecord[]): SensitivityStep {
    const record_scores = records.map((record) => {
      const score = this.initialScoreOf(record);
      const converted = { ...record, record_score: score, initial_record_score: score };
      return renormalized(converted, this.renormalizations).record_score;
    });
    const major_count = record_scores.filter((score) => score >= SEVERITY_THRESHOLDS.major).length;
    return { sensitivity: this.sensitivity, major_count, record_scores };
  }

  private initialScoreOf({ initial_record_score, anomaly_score_explanation }: AnomalyRecord) {
    const own = this.job.sensitivity ?? DEFAULT_SENSITIVITY;
    const isRepeat = anomaly_score_explanation?.quietened;
    return convertScore(initial_record_score, own, this.sensitivity, isRepeat);
  }
}
